"""The runner: the commands, which run notebooks in clean kernels and put their results in place."""

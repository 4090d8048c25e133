"""The last job: an account of what was read and what was not, for the user to check."""

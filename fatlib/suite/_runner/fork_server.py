"""Kernels that start as forks of one process, which has loaded the slow libraries already.

Loading them takes longer than most notebooks need for their own work. Each fork is still a clean
kernel: the server has run no notebook, and has loaded nothing of fatlib.

Jupyter starts this file as a small stand-in for each kernel. The stand-in asks the server for a
fork, and then the two end together. Without an answer, it becomes an ordinary kernel itself.
"""

import json
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

ORDINARY = [sys.executable, "-m", "ipykernel_launcher"]
# Run as a script, this file would put its neighbours before the standard library.
_RUN_THIS_FILE = f"import runpy; runpy.run_path({__file__!r}, run_name='__main__')"
_LIBRARIES = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "pandas",
    "scipy.stats",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
)


@contextmanager
def serving(
    address: str, environment: Mapping[str, str], scripts: Sequence[Path] = ()
) -> Iterator[list[str]]:
    """Run the server at this socket's path. Yields the command that starts a kernel through it.

    The server first runs the ``scripts``. The project's tests use that to load more in advance.
    """
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()  # so that a request can wait while the server loads
        server = subprocess.Popen(
            [sys.executable, "-c", _RUN_THIS_FILE, "serve", str(listener.fileno()), *scripts],
            # A kernel sets this before it loads matplotlib, which reads it only once.
            env={"MPLBACKEND": "module://matplotlib_inline.backend_inline", **environment},
            cwd=Path(address).parent,
            pass_fds=[listener.fileno()],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    with server:
        try:
            yield [sys.executable, "-I", "-S", __file__, "stand-in", address]
        finally:
            server.kill()


def _stand_in(address: str, arguments: list[str]) -> None:
    request = {"arguments": arguments, "folder": str(Path.cwd()), "environment": dict(os.environ)}
    parent = os.getppid()
    with socket.socket(socket.AF_UNIX) as line, suppress(OSError):
        line.connect(address)
        socket.send_fds(line, [b"?"], [0, 1, 2])
        line.sendall(json.dumps(request).encode() + b"\n")
        if line.recv(1):
            # The line closes when the kernel ends. A new parent means that the command was killed.
            while os.getppid() == parent and not select.select([line], [], [], 1)[0]:
                pass
            return
    os.execv(sys.executable, [*ORDINARY, *arguments])


def _serve(listener: socket.socket, scripts: list[str]) -> None:
    import gc
    import runpy

    gc.disable()
    for name in _LIBRARIES:
        __import__(name)
    for script in scripts:
        runpy.run_path(script)
    gc.freeze()  # no fork need search the libraries for garbage
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the forks
    # Standard input ends when the command does, even if it is killed.
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        line, _ = listener.accept()
        if os.fork() == 0:
            listener.close()
            try:
                _supervise(line)
            finally:
                os._exit(0)
        line.close()


def _supervise(line: socket.socket) -> None:
    """Fork the kernel. End it and all that it started as soon as it or its stand-in ends."""
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _, streams, *_ = socket.recv_fds(line, 1, 3)
    with line.makefile("rb") as file:
        request = json.loads(file.readline())
    if (kernel := os.fork()) == 0:
        line.close()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        _run_kernel(**request)
        return

    def end_all_after_the_stand_in() -> None:
        with suppress(OSError):
            line.sendall(b"!")
            line.recv(1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=end_all_after_the_stand_in, daemon=True).start()
    os.waitpid(kernel, 0)
    os.killpg(0, signal.SIGKILL)


def _run_kernel(arguments: list[str], folder: str, environment: dict[str, str]) -> None:
    import numpy as np
    from ipykernel.kernelapp import launch_new_instance

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    np.random.seed()  # noqa: NPY002 - or every fork would draw the same unseeded numbers
    sys.path.remove("")  # IPython puts the notebook's folder back, after the standard library
    sys.argv = ["ipykernel_launcher", *arguments]
    launch_new_instance(parent_handle=os.getppid())


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        _serve(socket.socket(fileno=int(sys.argv[2])), sys.argv[3:])
    else:
        _stand_in(sys.argv[2], sys.argv[3:])

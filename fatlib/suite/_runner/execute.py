"""Running notebooks through papermill, in parallel, each in a clean kernel of this Python."""

import copy
import logging
import os
import sys
import tempfile
import threading
import time
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from fatlib.suite._ledger.workspace import HOME_VARIABLE, OUT_VARIABLE, Workspace
from fatlib.suite._runner import fork_server
from fatlib.suite._runner.isolation import isolated

_START_ATTEMPTS = 3  # without IPC, parallel kernels can race for a port
_LONGEST_SOCKET_PATH = 90


@dataclass(frozen=True)
class Job:
    notebook: Path
    parameters: dict[str, Any]
    out: Path  # the notebook saves its figures and tables here


@dataclass(frozen=True)
class Outcome:
    job: Job
    executed: Any  # the notebook, or None if it failed
    seconds: float
    failure: str = ""  # where and why
    bad_input: str = ""  # the message, if the failure was an InputError


def workers() -> int:
    """One a core, and no more than a laptop's memory is glad of."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 6)


def execute(jobs: list[Job], workspace: Workspace) -> Generator[Outcome, None, None]:
    """Yield each job's outcome as it ends. Closing the generator ends every kernel."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # we report failures ourselves
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with _launcher(len(jobs)) as command, progress, ThreadPoolExecutor(workers()) as pool:
        kernels = _Kernels(command)
        try:
            pending = {pool.submit(_run, job, workspace, kernels, progress) for job in jobs}
            while pending:  # a timeout lets Ctrl-C through on Windows
                done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                for outcome in (future.result() for future in done):
                    state = "failed" if outcome.failure else "done"
                    line = f"{outcome.job.notebook.stem}: {state} in {outcome.seconds:.1f} s"
                    console.print(line, markup=False, highlight=False)
                    yield outcome
        finally:
            kernels.stop()


@contextmanager
def _launcher(count: int) -> Iterator[list[str]]:
    """The command that starts a kernel. Forks pay only if some notebooks must wait their turn."""
    with tempfile.TemporaryDirectory(prefix="fatlib-", ignore_cleanup_errors=True) as scratch:
        # On macOS, a process that has loaded these libraries cannot be forked safely.
        can_fork = sys.platform == "linux" and len(os.fsencode(scratch)) < _LONGEST_SOCKET_PATH
        if can_fork and count > workers():
            environment = isolated(os.environ, Path(scratch))
            with fork_server.serving(str(Path(scratch, "s")), environment) as command:
                yield command
        else:
            yield fork_server.ORDINARY


class _Kernels:
    """The running kernels, so that an interrupt can end them all."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self.stopped = threading.Event()
        self._processes: list[Any] = []

    def add(self, process: Any) -> None:
        self._processes.append(process)
        if self.stopped.is_set():
            process.kill()

    def stop(self) -> None:
        self.stopped.set()
        for process in self._processes:
            process.kill()

    def manager(self, job: Job, workspace: Workspace, scratch: Path) -> type[AsyncKernelManager]:
        places = {HOME_VARIABLE: str(workspace.root), OUT_VARIABLE: str(job.out)}
        env = isolated(os.environ, scratch) | places
        argv = [*self._command, "-f", "{connection_file}"]
        add = self.add

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                return KernelSpec(argv=argv, language="python", display_name="fatlib")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                self.connection_file = str(scratch / "kernel.json")
                if os.name == "posix" and len(os.fsencode(scratch)) < _LONGEST_SOCKET_PATH:
                    self.transport, self.ip = "ipc", str(scratch / "k")
                with (scratch / "log").open("wb") as log:
                    place = {"env": env, "cwd": str(job.notebook.parent), "stderr": log}
                    await super().start_kernel(**options | place)
                add(getattr(self.provisioner, "process"))  # noqa: B009

        return Manager


def _run(job: Job, workspace: Workspace, kernels: _Kernels, progress: Progress) -> Outcome:
    start = time.perf_counter()
    task = progress.add_task(job.notebook.stem)
    try:
        source = nbformat.reads(job.notebook.read_text(encoding="utf-8-sig"), as_version=4)
        code = [cell for cell in source.cells if cell.cell_type == "code" and cell.source.strip()]
    except Exception as error:  # nbformat has many ways to refuse a file
        cause = str(error).partition("\n")[0]
        return Outcome(
            job, None, 0, f"{job.notebook.name} is damaged: {cause}. Correct or restore it."
        )
    if not code:
        return Outcome(job, None, 0, f"{job.notebook.name} holds no code. Write it, or remove it.")
    progress.update(task, total=len(code) + bool(job.parameters))
    reached: list[Any] = []

    def on_cell(cell: Any, **_: Any) -> None:
        reached.append(cell)
        progress.advance(task)

    problem = "interrupted"
    for _ in range(_START_ATTEMPTS):
        if reached or kernels.stopped.is_set():
            break
        with tempfile.TemporaryDirectory(prefix="fatlib-", ignore_cleanup_errors=True) as scratch:
            try:
                # Given a notebook and no paths, papermill has no braces to trip over.
                executed = papermill.execute_notebook(
                    copy.deepcopy(source),
                    None,
                    job.parameters,
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    kernel_manager_class=kernels.manager(job, workspace, Path(scratch)),
                    shutdown_kernel="immediate",
                    on_cell_execute=on_cell,
                )
            except Exception as error:
                log = Path(scratch, "log")
                tail = log.read_text("utf-8", "replace")[-500:] if log.exists() else ""
                problem = f"{type(error).__name__}: {error} {tail}".strip()
            else:
                # papermill takes sys.exit(0) for success, so look at the cells ourselves.
                if not any(output.output_type == "error" for output in reached[-1].outputs):
                    return Outcome(job, _tidy(executed, source), time.perf_counter() - start)
    return Outcome(job, None, time.perf_counter() - start, *_explain(job, reached, problem))


def _explain(job: Job, reached: list[Any], problem: str) -> tuple[str, str]:
    if not reached:
        return f"{job.notebook.name} could not start: {problem}", ""
    cell, bad_input = reached[-1], ""
    for output in cell.outputs:
        if output.output_type == "error":
            problem = f"{output.ename}: {output.evalue}"
            bad_input = output.evalue if output.ename == "InputError" else ""
    lines = "".join(f"    {line}\n" for line in cell.source.splitlines()[:4])
    return f"{job.notebook.name} failed in code cell {len(reached)}:\n{lines}  {problem}", bad_input


def _tidy(notebook: Any, source: Any) -> Any:
    """Drop the times, versions and random ids that would make two runs differ."""
    own = {k: v for k, v in source.metadata.items() if k not in ("papermill", "widgets")}
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    } | own
    for cell in notebook.cells:
        for name in ("papermill", "execution"):
            cell.metadata.pop(name, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        elif "injected-parameters" in cell.metadata.tags and "id" in cell:
            cell.id = "injected-parameters"
    return notebook


def notebook_text(notebook: Any) -> str:
    return str(nbformat.writes(nbformat.from_dict(notebook))) + "\n"

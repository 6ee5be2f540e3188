"""Running tasks in other processes, so that one that fails or crashes costs only itself."""

import contextlib
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from .. import progress
from ..dependencies import extra_advice, repair_advice, runtime_advice
from ..errors import OptionError, ProsodyError, access_advice

Task = TypeVar("Task")
Value = TypeVar("Value")
_SECONDS_BETWEEN_REPORTS = 0.2
_CRASH = "its analysis crashed or ran out of memory. Open it in Praat and save it again, or use fewer --jobs."


@dataclass(frozen=True)
class Failure:
    """A task that raised an error or crashed, with the reason in plain words."""

    message: str


def explain(error: Exception) -> str:
    """Any error in plain words."""
    if isinstance(error, ProsodyError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The memory ran out. Analyse a part with --start-time and --end-time, or use fewer --jobs."
    if isinstance(error, OSError):
        advice = access_advice(error, "Check the disk and access.")
        return f"{error.filename or 'A file'} cannot be used: {error.strerror or error}. {advice}"
    if isinstance(error, ImportError):
        # NumPy's is a page long, and ends with the cause.
        cause = str(error).strip().rpartition("\n")[2]
        return (
            f"The installation is damaged: a library does not load ({cause}). {runtime_advice(cause)}{repair_advice()}"
        )
    return f"praat-prosody has a fault ({type(error).__name__}: {error}). Please report it, with the recording."


def guarded(function: Callable[[Task], Value], task: Task) -> Value | Failure:
    """`function(task)`, or the `Failure` if it raises an error."""
    try:
        return function(task)
    except Exception as error:
        return Failure(explain(error))


def run_each(
    function: Callable[[Task], Value], tasks: Sequence[Task], *, jobs: int | None = None, scheduler: str | None = None
) -> Iterator[tuple[int, Value | Failure]]:
    """Each task's index and result, as they finish. A single task runs here, which saves starting a process."""
    if scheduler is not None and tasks:
        results = _on_cluster(function, tasks, scheduler)
    elif len(tasks) > 1:
        results = _in_processes(function, tasks, jobs)
    else:
        yield from enumerate(guarded(function, task) for task in progress.each(tasks))
        return
    from tqdm import tqdm

    # On macOS, and from Python 3.14 on, the bar's lock starts a Python too.
    with _away_from(Path.cwd()):
        bar = tqdm(results, total=len(tasks), unit=" recordings", leave=False, disable=None)
    with contextlib.closing(results):  # type: ignore[type-var]
        yield from bar


def _in_processes(
    function: Callable[[Task], Value], tasks: Sequence[Task], jobs: int | None
) -> Iterator[tuple[int, Value | Failure]]:
    """Run the tasks in worker processes. Each is a pool of one, so a dead worker names the task that killed it."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

    from joblib import cpu_count
    from joblib.externals.loky import ProcessPoolExecutor

    def new_pool() -> Any:
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        with _away_from(folder):
            return ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(), folder), env=threads)

    folder, reports = Path.cwd(), dict[int, progress.Report]()
    waiting, running = deque(range(len(tasks))), dict[Future[Any], tuple[int, Any]]()
    idle = [new_pool() for _ in range(min(jobs or cpu_count(), len(tasks)))]
    try:
        while waiting or running:
            while waiting and idle:
                try:
                    with _interrupts_held(), _away_from(folder):
                        future = idle[-1].submit(_reporting, function, tasks[waiting[0]], progress.file_for(waiting[0]))
                        running[future] = waiting.popleft(), idle.pop()
                except BrokenExecutor:
                    idle[-1] = new_pool()
            _report(reports, [index for index, _ in running.values()], len(waiting), len(tasks))
            for future in wait(running, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).done:
                index, pool = running.pop(future)
                crashed = future.exception() is not None
                if crashed:
                    pool.shutdown(kill_workers=True)
                idle.append(new_pool() if crashed else pool)
                yield index, Failure(_CRASH) if crashed else future.result()
    finally:
        for pool in [*idle, *(pool for _, pool in running.values())]:
            pool.shutdown(kill_workers=True)


def _reporting(function: Callable[[Task], Value], task: Task, file: Path | None) -> Value | Failure:
    with progress.report_to(file):
        result = guarded(function, task)
    if file:
        # A later pass over the corpus must not find it.
        with contextlib.suppress(OSError):
            file.write_bytes(b"")
    return result


def _report(reports: dict[int, progress.Report], running: Sequence[int], waiting: int, total: int) -> None:
    """The finished tasks count, and so does the finished part of the others. `reports` has the last of each."""
    for index in running:
        reports[index] = progress.read_report(progress.file_for(index)) or reports.get(index, progress.Report())
    finished = total - waiting - len(running)
    done = finished + sum(reports[index].done for index in running)
    progress.reach(done / total, f"{finished} of {total} recordings are done", reports[min(running)].doing)


@contextlib.contextmanager
def _away_from(folder: Path) -> Iterator[None]:
    """Leave `folder` for a while: a starting Python looks for modules there, and the user may have a random.py."""
    os.chdir(sys.base_prefix)
    try:
        yield
    finally:
        os.chdir(folder)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that starts in this block inherits the hold, so Ctrl-C cannot hit it before `_serve` has run."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int, folder: Path) -> None:
    """In a worker: work in the parent's folder, leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        if sys.platform == "win32":
            # There an orphan keeps its parent's number, and a launcher may stand between the two.
            import psutil

            with contextlib.suppress(psutil.NoSuchProcess):
                psutil.Process(parent).wait()
        else:
            while os.getppid() == parent:
                time.sleep(0.1)
        os._exit(1)

    os.chdir(folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(
    function: Callable[[Task], Value], tasks: Sequence[Task], address: str
) -> Iterator[tuple[int, Value | Failure]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise OptionError(f"--scheduler needs Dask. {extra_advice('cluster')}") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as cause:
        raise OptionError(f'--scheduler "{address}" does not answer ({cause}). Check the address.') from None
    with client:
        indices = {client.submit(guarded, function, task, pure=False): i for i, task in enumerate(tasks)}
        for future in as_completed(list(indices), loop=client.loop):
            yield indices.pop(future), future.result() if future.status == "finished" else Failure(_CRASH)

"""What the plugin starts: `python -m praat_prosody.bridge.supervisor PREFIX`.

It runs `worker.py` in a process of its own. So it can show progress while the analysis is busy, stop it at any moment,
say why it crashed, and clear up when Praat is killed. Praat waits meanwhile, so that no object or tier can change
between the request and the reply.

It imports no third-party library to start, so that it works when those are broken.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

from ..dependencies import repair_advice
from .exchange import Exchange

# Most commands are done before a window would be of use.
SECONDS_BEFORE_WINDOW = 2.0
_POLL_SECONDS = 0.1
_SECONDS_BETWEEN_REFRESHES = 600
_STOPPED = (
    "You stopped the analysis. Your objects are as they were. In a folder, the finished results are kept. The same "
    'command with "Skip finished recordings" does the rest.'
)

# On Windows these stand between Praat and this process: an environment's launcher, and in some Praats a shell.
_LAUNCHERS = ("python", "cmd.exe")


class PraatProcess:
    """The Praat that has started this process."""

    def __init__(self) -> None:
        self._parent = None if sys.platform == "win32" else os.getppid()
        self._process: Any = None

    def find(self) -> None:
        """Look for Praat among this process's ancestors, which takes too long to do for short commands.

        If that fails, Praat counts as running, and as having windows.
        """
        with contextlib.suppress(Exception):
            import psutil

            ancestors = psutil.Process().parents()
            self._process = next(
                process
                for process in ancestors
                if process.pid == self._parent or not process.name().lower().startswith(_LAUNCHERS)
            )

    def is_gone(self) -> bool:
        """Whether Praat has ended."""
        # Only on Windows does an orphan keep its parent's number.
        if self._parent is not None:
            return os.getppid() != self._parent
        return self._process is not None and not self._process.is_running()

    def is_batch_run(self) -> bool:
        """Whether Praat was started with --run, and so has no windows. False before `find`."""
        with contextlib.suppress(Exception):
            return "--run" in self._process.cmdline()
        return False


class Worker:
    """The process that does the work. Its temporary files, and what it prints, go into the work folder."""

    def __init__(self, exchange: Exchange) -> None:
        exchange.work_folder.mkdir()
        self._log = exchange.work_folder / "log"
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-X", "utf8", "-m", f"{__package__}.worker", exchange.prefix],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(exchange.work_folder)),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        # Waiting with a timeout would poll, and so make every command a little slower.
        self._waiter = threading.Thread(target=self._process.wait, daemon=True)
        self._waiter.start()

    def ends_within(self, seconds: float) -> bool:
        """Wait for at most this long, and return whether the process has ended."""
        self._waiter.join(seconds)
        return not self._waiter.is_alive()

    def stop(self) -> None:
        """Kill the process. That is safe: results are written atomically, and a batch's workers end with it."""
        if self._waiter.is_alive():
            self._process.kill()
            self._waiter.join()

    def failure_message(self) -> str:
        """Why the process ended without a reply, with the last lines that it printed."""
        status = self._process.returncode
        if status == -getattr(signal, "SIGKILL", 9):
            return (
                "The system ended the analysis, most likely for lack of memory. Close other programs, or choose a "
                "shorter time range."
            )
        printed = self._log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-4:]
        cause = (signal.strsignal(-status) if status < 0 else None) or f"exit status {status}"
        return "\n".join(
            [
                f"Python stopped without an answer ({cause}).",
                *printed,
                f"If that happens with any sound: {repair_advice()}",
            ]
        )


def supervise(exchange: Exchange) -> None:
    """Run the worker, and see that Praat gets a reply. If Praat is gone by then, remove the files instead."""
    praat, worker = PraatProcess(), Worker(exchange)
    try:
        exchange.remove_abandoned()
        was_stopped = not worker.ends_within(SECONDS_BEFORE_WINDOW) and _watch(worker, praat, exchange)
    finally:
        worker.stop()
    if praat.is_gone():
        exchange.remove()
    elif not exchange.reply.exists():
        exchange.remove("out")
        exchange.write_reply([_STOPPED if was_stopped else worker.failure_message()])


def _watch(worker: Worker, praat: PraatProcess, exchange: Exchange) -> bool:
    """Wait until the work is done or Praat is gone, or until the user stops it, which gives True."""
    from .progress_window import ProgressWindow

    praat.find()
    refreshed = time.monotonic()

    def is_over(seconds: float) -> bool:
        nonlocal refreshed
        if time.monotonic() - refreshed > _SECONDS_BETWEEN_REFRESHES:
            exchange.keep_fresh()
            refreshed = time.monotonic()
        return worker.ends_within(seconds) or praat.is_gone()

    window = None if praat.is_batch_run() else ProgressWindow.opened(exchange.progress, SECONDS_BEFORE_WINDOW)
    if window:
        return window.show_until(lambda: is_over(0))
    while not is_over(_POLL_SECONDS):
        pass
    return False


def main(prefix: str) -> None:
    """Supervise the request whose files start with `prefix`, and remove its work folder afterwards."""
    exchange = Exchange(prefix)
    # Closing the terminal, logging out or Ctrl-C ends Praat too, so nobody else is left to clear up.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        supervise(exchange)
    except KeyboardInterrupt:
        exchange.remove()
    except OSError as cause:
        folder = Path(prefix).parent
        exchange.write_reply([f"The analysis could not start: {cause}. Check that {folder} has room and is yours."])
    finally:
        exchange.remove("work")


if __name__ == "__main__":
    main(sys.argv[1])

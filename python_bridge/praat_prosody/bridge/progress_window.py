"""A small window with a progress bar and a Stop button. A Praat script can show neither."""

import time
from collections.abc import Callable
from pathlib import Path

from ..progress import Report, read_report

TITLE = "Prosody is working"
_POLL_MILLISECONDS = 100
_WIDTH = 420
# Before that, the time that is left would be a wild guess.
_LEAST_FOR_A_FORECAST = 0.1


def describe_time(done: float, seconds: float) -> str:
    """The line under the bar, given the share that is `done` and the seconds so far."""
    text = f"{done:.0%} after {_in_words(seconds)}"
    if done < _LEAST_FOR_A_FORECAST:
        return text
    return f"{text}; about {_in_words(max(seconds * (1 - done) / done, 1))} to go"


def _in_words(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


class ProgressWindow:
    """Shows the progress that the worker reports in `file`."""

    @classmethod
    def opened(cls, file: Path, seconds_so_far: float) -> "ProgressWindow | None":
        """Open the window; None if there is no tkinter or no screen. The analysis goes on all the same."""
        try:
            return cls(file, seconds_so_far)
        except Exception:
            return None

    def __init__(self, file: Path, seconds_so_far: float) -> None:
        import tkinter
        from tkinter import ttk

        self._file = file
        self._started = time.monotonic() - seconds_so_far
        self._report = Report(doing="Starting")
        self._was_stopped = False
        self._root = root = tkinter.Tk(className="Prosody")
        root.withdraw()
        frame = ttk.Frame(root, padding=16)
        self._subject, self._doing, self._time = (ttk.Label(frame, wraplength=_WIDTH) for _ in range(3))
        self._bar = ttk.Progressbar(frame, length=_WIDTH, maximum=1.0)
        for widget in (self._subject, self._doing, self._bar, self._time):
            widget.pack(fill="x", pady=3)
        ttk.Button(frame, text="Stop", command=self._stop).pack(anchor="e", pady=(8, 0))
        frame.pack()
        root.title(TITLE)
        root.resizable(False, False)
        root.attributes("-topmost", True)
        root.protocol("WM_DELETE_WINDOW", self._stop)
        root.bind("<Escape>", lambda event: self._stop())
        root.geometry(f"+{(root.winfo_screenwidth() - _WIDTH) // 2}+{root.winfo_screenheight() // 3}")
        root.deiconify()

    def show_until(self, is_over: Callable[[], bool]) -> bool:
        """Keep the window up to date until `is_over()`. Return True if the user stopped it before that."""

        def poll() -> None:
            if is_over():
                self._root.quit()
            else:
                self._root.after(_POLL_MILLISECONDS, poll)
                self._refresh()

        self._root.after(0, poll)
        self._root.mainloop()
        self._root.destroy()
        return self._was_stopped

    def _refresh(self) -> None:
        self._report = report = read_report(self._file) or self._report
        self._subject["text"], self._doing["text"], self._bar["value"] = report.subject, report.doing, report.done
        self._time["text"] = describe_time(report.done, time.monotonic() - self._started)
        # The task bar shows it too.
        self._root.title(f"{TITLE}: {report.done:.0%}")

    def _stop(self) -> None:
        self._was_stopped = True
        self._root.quit()

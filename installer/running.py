"""Running programs, and telling the user how far the installation is."""

from __future__ import annotations

import contextlib
import os
import subprocess
from pathlib import Path
from typing import Callable, Mapping, NamedTuple, Sequence

from .places import installation_folder

LOG = "install.log"
_MESSAGES = "messages.txt"
_log_folder: Path | None = None
# What the user's own set-up would otherwise mix into our environment, or redirect away from it.
_NOT_PASSED_ON = ("PYTHONPATH", "PYTHONHOME", "PIP_TARGET", "PIP_PREFIX", "PIP_USER", "__PYVENV_LAUNCHER__")


class InstallError(Exception):
    """The message names the cause and the remedy."""


class Finished(NamedTuple):
    """A program's exit status, and all that it printed."""

    status: int
    output: str

    @property
    def last_lines(self) -> str:
        """The end of the output, indented for a message."""
        return "\n".join(f"    {line}" for line in self.output.strip().splitlines()[-4:])


def begin_log() -> None:
    """From here on, what is said and run is also kept in the installation's folder."""
    global _log_folder
    installation_folder().mkdir(parents=True, exist_ok=True)
    for name in (LOG, _MESSAGES):
        (installation_folder() / name).write_bytes(b"")
    _log_folder = installation_folder()


def _append(name: str, text: str) -> None:
    if _log_folder:
        with contextlib.suppress(OSError), (_log_folder / name).open("a", encoding="utf-8", errors="replace") as file:
            file.write(text + "\n")


def say(text: str) -> None:
    """Write to the terminal, to the file that install.praat shows, and to the log."""
    print(text, flush=True)
    _append(_MESSAGES, text)
    _append(LOG, text)


def run(
    command: Sequence[str | Path],
    *,
    on_line: Callable[[str], None] | None = None,
    cwd: Path | None = None,
    variables: Mapping[str, str] | None = None,
) -> Finished:
    """Run a program, and give each line of its output to the log and to `on_line`.

    A program that cannot start has failed like any other.
    """
    _append(LOG, f"$ {' '.join(map(str, command))}")
    environment = {name: value for name, value in os.environ.items() if name not in _NOT_PASSED_ON}
    environment.update(variables or {}, PYTHONIOENCODING="utf-8", PYTHONUNBUFFERED="1")
    lines = []
    try:
        with subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=environment,
            cwd=cwd,
        ) as process:
            for line in process.stdout or ():
                lines.append(line.rstrip())
                _append(LOG, lines[-1])
                if on_line:
                    on_line(lines[-1])
    except OSError as cause:
        return Finished(1, f"{command[0]} does not start: {cause.strerror or cause}")
    return Finished(process.returncode, "\n".join(lines))

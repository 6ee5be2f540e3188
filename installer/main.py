"""The commands of quickstart.py."""

from __future__ import annotations

import io
import subprocess
import sys
from typing import Sequence

from .checkout import develop
from .environment import EXTRAS
from .permanent import install
from .places import PROJECT, installation_folder
from .running import LOG, InstallError, begin_log, say

_INTERRUPTED = 130


def main(arguments: Sequence[str], usage: str) -> int | str:
    """Run a command of quickstart.py. Gives the exit status, or `usage` if the arguments are wrong."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", ())
    if command not in ("", "install", "test") or (command == "install" and not set(rest) <= set(EXTRAS)):
        return usage
    try:
        if command == "test":
            say("Preparing .venv for the tests. The first time, this takes a few minutes.")
            python = develop(PROJECT, ["test"]).python
            return subprocess.call(
                [str(python), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *rest], cwd=PROJECT
            )
        begin_log()
        python = install(PROJECT, rest).python
        if command == "install":
            return 0
        say("Analysing the example into the folder results.")
        example = ["analyse", "examples", "-o", "results", "--plot"]
        return subprocess.call([str(python), "-I", "-m", "praat_prosody", *example], cwd=PROJECT)
    except InstallError as error:
        say(f"\nNOT INSTALLED. {error}")
    except OSError as error:
        say(f"\nNOT INSTALLED. {_explain(error)}")
    except KeyboardInterrupt:
        say("\nInterrupted. Run the same again to finish.")
        return _INTERRUPTED
    if command != "test" and (installation_folder() / LOG).exists():
        say(f"All details are in {installation_folder() / LOG}")
    return 1


def _explain(error: OSError) -> str:
    text = f"{error.filename or 'A file'} cannot be used: {error.strerror or error}. "
    if sys.platform == "darwin" and isinstance(error, PermissionError):
        text += "In System Settings > Privacy & Security > Files & Folders, allow Praat or Terminal that folder. "
    return (
        text + "Check that the disk has room, that the folder is yours and that no analysis runs; then install again."
    )

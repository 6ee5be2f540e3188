"""Where an installation lives. start.sh, start.cmd and install.praat know the same folder."""

from __future__ import annotations

import os
from pathlib import Path

IS_WINDOWS = os.name == "nt"
PROJECT = Path(__file__).resolve().parents[1]


def installation_folder() -> Path:
    """The folder of the user's installation, the same on all systems.

    The Microsoft Store's Python would hide from Praat what it writes below AppData.
    """
    return Path.home() / ".local" / "share" / "praat-prosody"


def program_in(environment: Path, name: str) -> Path:
    """The path of the program `name` in a virtual environment."""
    return environment / "Scripts" / f"{name}.exe" if IS_WINDOWS else environment / "bin" / name


def helper_script(name: str) -> list[str]:
    """The command line of one of the shell scripts in this folder."""
    path = Path(__file__).resolve().with_name(name)
    return [str(path.with_suffix(".cmd"))] if IS_WINDOWS else ["/bin/sh", str(path.with_suffix(".sh"))]

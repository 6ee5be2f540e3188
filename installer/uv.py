"""Getting a Python through uv, into our own folder. Nothing else on the computer changes."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from .places import IS_WINDOWS, helper_script, installation_folder
from .pythons import RECOMMENDED, Python, downloaded_pythons, examine
from .running import run, say


def python_request(platform: str = sys.platform) -> str:
    """uv's name for the Python to download. Windows on ARM gets x64, since Parselmouth has wheels only for that."""
    return f"cpython-{RECOMMENDED}-windows-x86_64-none" if platform == "win32" else f"cpython-{RECOMMENDED}"


def download_python() -> Python | None:
    """Download the recommended Python. None, after saying why, if that fails."""
    say(f"  Downloading Python {RECOMMENDED} through uv, for praat-prosody alone ...")
    uv = _find_uv() or _download_uv()
    if uv is None:
        say("  uv could not be downloaded.")
        return None
    into = ["--install-dir", str(installation_folder() / "python"), "--no-bin", "--no-registry"]
    finished = run([uv, "python", "install", "--no-config", "--no-cache", "--reinstall", *into, python_request()])
    for python in map(examine, downloaded_pythons()):
        if python and not python.flaw:
            return python
    say(f"  That did not succeed:\n{finished.last_lines}")
    return None


def _find_uv() -> Path | None:
    """Our uv, or the user's if it knows the flags that keep it out of their other Pythons."""
    name, folder = "uv.exe" if IS_WINDOWS else "uv", installation_folder() / "uv"
    for path in (*folder.rglob(name), shutil.which("uv")):
        if path and "--no-registry" in run([path, "python", "install", "--help"]).output:
            return Path(path)
    return None


def _download_uv() -> Path | None:
    """Get uv with pip, which knows the user's proxy and mirror; or without pip, from its makers' releases."""
    folder = installation_folder() / "uv"
    pip = [sys.executable, "-m", "pip", "install", "--upgrade", "--only-binary", ":all:", "--target", str(folder), "uv"]
    if run(pip).status:
        run([*helper_script("get_uv"), folder])
    return _find_uv()

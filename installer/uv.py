"""Getting a Python through uv, into our own folder. Nothing else on the computer changes."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from .places import IS_WINDOWS, helper_script, installation_folder
from .pythons import Python, downloaded_pythons, examine, recommended
from .running import run, say

# Older releases of uv know the second name.
_SYSTEM_CERTIFICATES = {"UV_SYSTEM_CERTS": "1", "UV_NATIVE_TLS": "1"}


def python_request(platform: str = sys.platform) -> str:
    """uv's name for the Python to download. Windows on ARM gets x64, since Parselmouth has wheels only for that."""
    return f"cpython-{recommended()}" + ("-windows-x86_64-none" if platform == "win32" else "")


def download_python() -> Python | None:
    """Download the recommended Python. None, after saying why, if that fails."""
    say(f"  Downloading Python {recommended()} through uv, for praat-prosody alone ...")
    uv = _find_uv() or _download_uv()
    if uv is None:
        say("  uv could not be downloaded.")
        return None
    into = ["--install-dir", str(installation_folder() / "python"), "--no-bin", "--no-registry"]
    command = [str(uv), "python", "install", "--no-config", "--no-cache", "--reinstall", *into, python_request()]
    finished = run(command)
    if finished.status:
        say("  Trying again with this computer's own certificates, which a proxy may need ...")
        finished = run(command, variables=_SYSTEM_CERTIFICATES)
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

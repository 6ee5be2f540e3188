"""Finding the Pythons on this computer, and telling which of them need nothing compiled."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

from .places import IS_WINDOWS, installation_folder
from .running import run

# Those for which Parselmouth has wheels. setup.cfg has the same range.
OLDEST, NEWEST = (3, 10), (3, 14)
# scikit-learn has no wheels for an earlier macOS. For this one, ONNX Runtime has them only up to this Python.
OLDEST_MACOS, NEWEST_ON_OLDEST_MACOS = 12, (3, 12)
# A release of each Python that we recommend. The latest releases lose their installers, but these pages keep theirs.
_RELEASE_PAGES = {
    "3.12": "https://www.python.org/downloads/release/python-31210/",
    "3.13": "https://www.python.org/downloads/release/python-3137/",
}

# It runs in any Python 3.
_PROBE = """
import json, sys, sysconfig
def has(name):
    try:
        __import__(name)
    except Exception:
        return False
    return True
print("\\n" + json.dumps({
    "version": sys.version_info[:2], "platform": sysconfig.get_platform(), "home": sys.base_prefix,
    "is_64_bit": sys.maxsize > 2**32, "missing": [name for name in ("ssl", "ensurepip", "tkinter") if not has(name)],
    "is_standard": sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED"),
}))
"""


class Python(NamedTuple):
    """What `examine` found out about one Python. `missing` lists those of ssl, ensurepip and tkinter that it lacks."""

    path: Path
    version: tuple[int, ...]
    platform: str
    home: str
    is_64_bit: bool
    missing: list[str]
    is_standard: bool

    def __str__(self) -> str:
        return f"Python {self.version[0]}.{self.version[1]} ({self.path})"

    @property
    def has_tkinter(self) -> bool:
        """Whether it can show the progress window."""
        return "tkinter" not in self.missing

    @property
    def flaw(self) -> str:
        """Why it is of no use; empty if it is suitable."""
        if self.version < OLDEST:
            return "it is too old"
        if self.version > NEWEST:
            return "it is too new for Parselmouth"
        if self.platform == "win-arm64":
            return "Parselmouth is not made for the ARM edition; the x64 edition runs on this computer too"
        if not self.is_64_bit:
            return "it is a 32-bit edition"
        if not self.is_standard:
            return "it is a free-threaded or other special edition"
        if "WindowsApps" in self.home:
            return "it is from the Microsoft Store, which hides its files from Praat"
        if "ssl" in self.missing:
            return "it lacks ssl, and so cannot download"
        if "ensurepip" in self.missing:
            return "it cannot make an environment (on Debian or Ubuntu: sudo apt install python3-venv)"
        return ""


def examine(path: Path) -> Python | None:
    """Run the Python at `path` to learn what it is. None if it does not run."""
    finished = run([path, "-I", "-c", _PROBE])
    try:
        facts = json.loads(finished.output.splitlines()[-1])
        return Python(path, tuple(facts.pop("version")), **facts)
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


def installed_pythons() -> Iterator[Python]:
    """The Pythons on this computer, each once, beginning with the one that runs this."""
    paths, homes = set(), set()
    for path in _candidates():
        if os.path.realpath(path) not in paths:
            paths.add(os.path.realpath(path))
            python = examine(path)
            if python and (python.home, python.version) not in homes:
                homes.add((python.home, python.version))
                yield python


def downloaded_pythons() -> list[Path]:
    """The paths of the Pythons that uv has put into our folder."""
    return sorted(
        (installation_folder() / "python").glob("cpython-*/python.exe" if IS_WINDOWS else "cpython-*/bin/python3")
    )


def _candidates() -> Iterator[Path]:
    yield Path(getattr(sys, "_base_executable", None) or sys.executable)
    yield from downloaded_pythons()
    versions = [f"3.{minor}" for minor in range(NEWEST[1], OLDEST[1] - 1, -1)]
    on_path = [shutil.which(f"python{version}") for version in [*versions, "3", ""]]
    # On a Mac without Apple's developer tools, this one only offers to install them.
    yield from (Path(path) for path in on_path if path and (sys.platform, path) != ("darwin", "/usr/bin/python3"))
    if IS_WINDOWS:
        yield from map(Path, re.findall(r"(?m)[A-Za-z]:\\.*\.exe", run(["py", "-0p"]).output))
    # Praat, like any desktop program, has a short PATH.
    for folder, pattern in _usual_places():
        yield from sorted(folder.glob(pattern), reverse=True)


def _usual_places() -> list[tuple[Path, str]]:
    home = Path.home()
    if IS_WINDOWS:
        return [
            (home / "AppData/Local/Programs/Python", "Python3*/python.exe"),
            (home / "AppData/Local/Python", "pythoncore-*/python.exe"),
            (Path(os.environ.get("PROGRAMFILES", "C:/Program Files")), "Python3*/python.exe"),
        ]
    return [
        (Path("/Library/Frameworks/Python.framework/Versions"), "3.*/bin/python3"),
        (Path("/opt/homebrew/bin"), "python3.1?"),
        (Path("/usr/local/bin"), "python3.1?"),
        (home / ".local/bin", "python3.1?"),
        (home / ".pyenv/versions", "3.1*/bin/python3"),
    ]


def macos_version() -> int | None:
    """The number of this macOS, or None on other systems. A Python that was built for macOS 10 cannot tell it."""
    if sys.platform != "darwin":
        return None
    told = run(["/usr/bin/sw_vers", "-productVersion"], variables={"SYSTEM_VERSION_COMPAT": "0"}).output
    major = told.partition(".")[0]
    return int(major) if major.isdigit() else None


def recommended() -> str:
    """The version of Python to get for this system."""
    return "{}.{}".format(*NEWEST_ON_OLDEST_MACOS) if macos_version() == OLDEST_MACOS else "3.13"


def what_to_download(platform: str = sys.platform) -> str:
    """The advice on how to get a suitable Python for this system."""
    installers = {"win32": '"Windows installer (64-bit)", also on an ARM computer', "darwin": "the macOS installer"}
    if platform in installers:
        return (
            f"Open {_RELEASE_PAGES[recommended()]}, and download {installers[platform]}. "
            "Run that file, and then install again."
        )
    return (
        f"Install a Python from {OLDEST[0]}.{OLDEST[1]} to {NEWEST[0]}.{NEWEST[1]} (on Debian or Ubuntu: "
        "sudo apt install python3-venv python3-tk), and then install again."
    )

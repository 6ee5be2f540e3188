"""Set praat-prosody up in a private environment, .venv, with nothing but Python 3.10 or later.

python3 quickstart.py          install it and the Praat plugin, and analyse the example
python3 quickstart.py test     run the tests; further arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PROGRAMS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def python(*arguments: str) -> None:
    if status := subprocess.run([PYTHON, *arguments], cwd=ROOT).returncode:
        sys.exit(status)


def install(requirement: str) -> None:
    if not PYTHON.exists() or subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode:
        try:
            venv.create(ROOT / ".venv", with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit("This Python cannot make an environment. On Debian or Ubuntu, run: sudo apt install python3-venv")
    print("Installing into .venv; the first time takes a few minutes.", flush=True)
    python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement)


def install_media() -> None:
    """PyAV has no wheel for some systems, and everything else works without it."""
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary", "av"]
    if subprocess.run([*pip, "--editable", ".[media]"], cwd=ROOT).returncode:
        print("The extra media could not be installed, so convert m4a, mp4 and the like to WAV first.", flush=True)


def main(arguments: list) -> None:
    if sys.version_info < (3, 10):  # noqa: UP036 - this script is the first thing that an old Python meets
        sys.exit("praat-prosody needs Python 3.10 or later, from python.org.")
    if arguments[:1] == ["test"]:
        install(".[test]")
        install_media()
        python("-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:])
    elif arguments:
        sys.exit(__doc__)
    else:
        install(".")
        install_media()
        python("-m", "praat_prosody", "install")
        python("-m", "praat_prosody", "analyse", "examples", "-o", "results", "--plot")
        print(f"The command is {PROGRAMS / 'praat-prosody'}. Praat uses this folder, so keep it where it is.")


if __name__ == "__main__":
    main(sys.argv[1:])

"""Explaining a Python environment in which the package cannot run."""

import importlib
import importlib.util
import sys
from pathlib import Path

from .errors import ProsodyError

# PowerShell does not run a path that stands between quotes.
TERMINAL = "a Command Prompt" if sys.platform == "win32" else "a terminal"
# The plugin knows this error by its words, and offers to install the extra.
WHISPER_IS_MISSING = (
    "This needs Whisper, which is not installed. Whisper runs on this computer, and no recording leaves it."
)


def runtime_advice(failure: str) -> str:
    """The likely cure if Windows could not load a library, to stand before other advice; else nothing.

    Parselmouth, ONNX Runtime and eSpeak need MSVCP140.dll, which neither Windows nor Python brings.
    """
    if "DLL load failed" not in failure and "one of its dependencies" not in failure:
        return ""
    return (
        "It needs Microsoft's Visual C++ Redistributable: download https://aka.ms/vs/17/release/vc_redist.x64.exe and "
        "run it. If that does not help: "
    )


def _as_word(path: str | Path) -> str:
    """The path as one word of a command line: in quotes if it needs them."""
    return f'"{path}"' if set(str(path)) & set(" &()'") else str(path)


def python_command(arguments: str) -> str:
    """A command line that names this very Python, since neither it nor its commands need be on the user's PATH."""
    return f"{_as_word(sys.executable)} {arguments}"


def pip_command(arguments: str) -> str:
    """A command line for this Python's pip."""
    return python_command(f"-m pip {arguments}")


def kept_installer() -> Path | None:
    """The install.praat that the installer keeps beside this environment; None if it was made another way."""
    script = Path(sys.prefix).parent / "source" / "install.praat"
    return script if Path(sys.prefix).name == "environment" and script.is_file() else None


def repair_advice() -> str:
    """How to repair this installation: from Praat's menu if the installer made it, and else with pip."""
    if kept_installer():
        return "In Praat, choose New > Prosody > Repair the installation."
    return f"Open {TERMINAL} in the folder of praat-prosody, and run:\n{pip_command('install --force-reinstall .')}"


def extra_advice(extra: str) -> str:
    """How to add one of the extras of setup.cfg to this installation."""
    if installer := kept_installer():
        quickstart = _as_word(installer.with_name("quickstart.py"))
        return f"In {TERMINAL}, run:\n{python_command(f'{quickstart} install {extra}')}"
    install = pip_command(f'install ".[{extra}]"')
    return f"Open {TERMINAL} in the folder of praat-prosody, and run:\n{install}"


def require_parselmouth() -> None:
    """Raise a `ProsodyError` with the remedy, unless Praat's Parselmouth can be imported.

    That is "praat-parselmouth" on PyPI. An unrelated "parselmouth" there hides it once installed.
    """
    try:
        if hasattr(importlib.import_module("parselmouth"), "PRAAT_VERSION"):
            return
        failure = ""
    except Exception as cause:  # the unrelated package is for Python 2, and fails in several ways
        failure = f"{type(cause).__name__}: {cause}"
    spec = importlib.util.find_spec("parselmouth")
    install = pip_command("install --force-reinstall praat-parselmouth")
    if spec is None:
        raise ProsodyError(f"The package praat-parselmouth is not installed. In {TERMINAL}, run:\n{install}")
    if spec.origin and not spec.origin.endswith(".py"):
        runtime = runtime_advice(failure)
        raise ProsodyError(
            f"The package praat-parselmouth does not load ({failure}). {runtime}In {TERMINAL}, run:\n{install}"
        )
    place = next(iter(spec.submodule_search_locations or ()), spec.origin)
    raise ProsodyError(
        f'An unrelated package named "parselmouth" ({place}) hides praat-parselmouth, which the analyses need. '
        f"In {TERMINAL}, run:\n{pip_command('uninstall parselmouth')}\n{install}\n"
        "If that file or folder is your own, rename it instead."
    )

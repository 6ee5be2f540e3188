"""Explaining a Python environment in which the package cannot run."""

import importlib
import importlib.util
import sys

from .errors import ProsodyError


def pip_command(arguments: str) -> str:
    """For this very Python: the `pip` on a user's PATH is often another's."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip {arguments}"


def require_parselmouth() -> None:
    """Praat's Parselmouth is "praat-parselmouth" on PyPI. An unrelated "parselmouth" there hides it once installed."""
    try:
        if hasattr(importlib.import_module("parselmouth"), "PRAAT_VERSION"):
            return
        failure = ""
    except Exception as cause:  # the unrelated package is for Python 2, and fails in several ways
        failure = f"{type(cause).__name__}: {cause}"
    spec, install = importlib.util.find_spec("parselmouth"), pip_command("install --force-reinstall praat-parselmouth")
    if spec is None:
        raise ProsodyError(f"The package praat-parselmouth is not installed. In a terminal, run:\n{install}")
    if spec.origin and not spec.origin.endswith(".py"):
        raise ProsodyError(f"The package praat-parselmouth does not load ({failure}). In a terminal, run:\n{install}")
    place = next(iter(spec.submodule_search_locations or ()), spec.origin)
    raise ProsodyError(
        f'An unrelated package named "parselmouth" ({place}) hides praat-parselmouth, which the analyses need. '
        f"In a terminal, run:\n{pip_command('uninstall parselmouth')}\n{install}\n"
        "If that file or folder is your own, rename it instead."
    )

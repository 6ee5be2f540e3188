"""Installing the extra whisper when a menu command first needs it, and the user has agreed in Praat."""

import contextlib
import importlib
import importlib.metadata
import subprocess
import sys
from collections.abc import Sequence

from .. import progress
from ..dependencies import WHISPER_IS_MISSING, extra_advice
from ..errors import ProsodyError


def should_offer(errors: Sequence[str]) -> bool:
    """Whether a command has failed for lack of the extra, in a Praat that has windows in which to ask."""
    return any(WHISPER_IS_MISSING in error for error in errors) and not _is_batch_run()


def _is_batch_run() -> bool:
    import psutil

    with contextlib.suppress(psutil.Error):
        praats = (process for process in psutil.Process().parents() if "--run" in process.cmdline())
        return next(praats, None) is not None
    return False


def install_whisper() -> None:
    """Add the extra's packages to this Python, from wheels alone."""
    progress.stage(0.0, 0.0, "Installing Whisper")
    requirements = (line.partition(";") for line in importlib.metadata.requires("praat-prosody") or ())
    wanted = [package.strip() for package, _, marker in requirements if "whisper" in marker]
    flags = ["--only-binary", ":all:", "--no-input", "--disable-pip-version-check", "--quiet"]
    finished = subprocess.run(
        [sys.executable, "-I", "-X", "utf8", "-m", "pip", "install", *flags, *wanted],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if finished.returncode:
        said = finished.stderr.strip().rpartition("\n")[2]
        raise ProsodyError(
            f"Whisper could not be installed ({said}). Check the internet connection, and choose the command again. "
            f"Or install it yourself. {extra_advice('whisper')}"
        )
    importlib.invalidate_caches()

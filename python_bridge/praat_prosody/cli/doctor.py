"""`praat-prosody doctor`: checking the libraries, the models and the installed plugin."""

import importlib
import importlib.util
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import parselmouth
import soundfile

from ..batch.summary import versions
from ..batch.workers import Failure, guarded
from ..dependencies import TERMINAL, python_command, repair_advice
from ..errors import ProsodyError
from ..formats.audio.media import probe_media
from ..formats.source import Source
from ..formats.tiers import Grid, Tier
from ..options import Options
from ..pipeline import option_files, run_analyses
from ..pipeline.alignment import align_recording
from ..prepare.alignment.text.languages import language_list
from ..prepare.options import AlignOptions
from ..speech.loading import Labelling
from ..version import VERSION
from .flags import Parser
from .plugin import (
    INTERPRETER_FILE,
    PLUGIN,
    files_to_install,
    is_ours,
    path_warning,
    plugin_files,
    praat_folders,
    window_warning,
)
from .settings import as_words, read_settings, with_settings

_REMEDY = f"In {TERMINAL}, run: {python_command('-m praat_prosody install')}"
# Those that the checks below do not import anyway.
_LIBRARIES = ("joblib", "matplotlib.figure", "psutil", "scipy.optimize", "sklearn.ensemble", "tgt", "tqdm")


def run(arguments: Sequence[str]) -> int:
    """Print a line for each check, and return the exit status: 1 if any failed."""
    Parser(prog="praat-prosody doctor", description="Check the installation.").parse(arguments)
    print(", ".join(f"{name} {version}" for name, version in versions().items()))
    checks = _environment_checks() | {"Settings": lambda: as_words(read_settings()) or "none"}
    if importlib.util.find_spec("av"):
        checks["Phone and video recordings"] = _check_media
    checks |= {
        f"Plugin for {name}": partial(_check_plugin, folder / PLUGIN) for name, folder in praat_folders().items()
    }
    failures = _run_checks(checks)
    for warning in filter(None, (path_warning(sys.executable), window_warning(), *_aligner_warnings())):
        print(f"warning  {warning}")
    print(f"note     Praat: {_praat_version()}")
    for extra, module in {
        "cluster": "distributed",
        "japanese": "ja_ginza",
        "media": "av",
        "whisper": "tiktoken",
    }.items():
        print(f"note     Extra {extra}: {'installed' if importlib.util.find_spec(module) else 'not installed'}")
    print(f"{failures} problem(s) found." if failures else "All is well.")
    return 1 if failures else 0


def check_environment() -> int:
    """Run the checks that are not about the plugin, and return the number of problems.

    The installer calls this before it points Praat at a Python.
    """
    for warning in _aligner_warnings():
        print(f"warning  {warning}")
    # The installer gives advice of its own, since it removes an environment that fails.
    return _run_checks(_environment_checks(), leaving_out=repair_advice())


def _environment_checks() -> dict[str, Callable[[], str]]:
    return {"Libraries": _check_libraries, "Analysis": _check_analysis, "Aligner": _check_aligner}


def _run_checks(checks: dict[str, Callable[[], str]], *, leaving_out: str = "") -> int:
    """Print each check's result, without the text `leaving_out`, and return how many failed."""
    failures = 0
    for name, check in checks.items():
        result = guarded(lambda function: function(), check)
        if isinstance(result, Failure):
            failures += 1
            print(f"PROBLEM  {name}: {result.message.replace(leaving_out, '')}")
        else:
            print(f"ok       {name}: {result}")
    return failures


def _check_libraries() -> str:
    for name in _LIBRARIES:
        importlib.import_module(name)
    return "all load"


def _aligner_warnings() -> Iterator[str]:
    """A warning if eSpeak or rjieba does not load. They need a more recent system than the rest, which works alone."""
    try:
        language_list()
    except ProsodyError as error:
        yield str(error).replace("\n", " ")
    try:
        importlib.import_module("rjieba")
    except ImportError as cause:
        yield f"rjieba does not load ({cause}), so Chinese text is aligned only if it has spaces between its words."


def _check_analysis() -> str:
    """Analyse a made-up voice with one accent, which needs every compiled library and shipped model."""
    option_files(Options())
    times = np.arange(16_000) / 16_000
    phase = 2 * np.pi * np.cumsum(120 + 50 * np.exp(-(((times - 0.5) / 0.12) ** 2))) / 16_000
    sound = parselmouth.Sound(sum(np.sin(k * phase) / k for k in range(1, 12)) / 4, 16_000)
    result = run_analyses(Source(sound), Options())
    if not result.measures.get("accent_commands"):
        raise ProsodyError(f"the test sound's accent was not found. {repair_advice()}")
    return "a test sound was analysed"


def _check_aligner() -> str:
    """Align a word with noise, which needs both acoustic models; and eSpeak, if that loads."""
    try:
        language, how = "en", f"; {len(language_list())} languages"
    except ProsodyError:
        language, how = "spelling", " by its spelling"
    sound = parselmouth.Sound(np.random.default_rng(0).normal(0, 0.1, 16_000), 16_000)
    words = Grid(0, 1, (Tier.of_intervals("words", [(0, 1, "test")]).fitted(0, 1),))
    align_recording(Source(sound), AlignOptions(language=language, keep_word_times=True), Labelling(words, "A test"))
    return f"a test word was aligned{how}"


def _check_media() -> str:
    """Read a test sound through PyAV. Its releases differ much, and one that loads may yet fail to read."""
    with tempfile.TemporaryDirectory() as folder:
        path, samples = Path(folder) / "test.wav", np.full(1600, 0.5)
        soundfile.write(path, samples, 16_000)
        if not np.array_equal(np.concatenate(list(probe_media(path).blocks())).ravel(), samples):
            raise ProsodyError(f"a test sound was read wrongly. {repair_advice()}")
    return "a test sound was read"


def _check_plugin(folder: Path) -> str:
    """Check that the plugin in `folder` has this release's scripts, and that its Python has this release."""
    if not is_ours(folder):
        raise ProsodyError(f"not installed in {folder}. {_REMEDY}")
    installed = {name: with_settings(name.as_posix(), content, {}) for name, content in plugin_files(folder).items()}
    if not files_to_install({}).items() <= installed.items():
        raise ProsodyError(f"the scripts in {folder} are not those of this release. {_REMEDY}")
    interpreter = (folder / INTERPRETER_FILE).read_text(encoding="utf-8").strip()
    if VERSION not in _output_of([interpreter, "-I", "-m", "praat_prosody", "--version"]):
        raise ProsodyError(f"its Python, {interpreter}, is gone or lacks this release. {_REMEDY}")
    return f"{folder}, using {interpreter}"


def _praat_version() -> str:
    praat = shutil.which("praat")
    return (praat and _output_of([praat, "--version"])) or "not on the PATH, which matters only for batch scripts"


def _output_of(command: list[str]) -> str:
    """What a command prints; empty if it cannot start or takes over a minute."""
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60).stdout.strip()
    except (OSError, subprocess.TimeoutExpired):
        return ""

"""`praat-prosody uninstall`."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from ..dependencies import require_parselmouth
from ..errors import ProsodyError
from .flags import Parser
from .plugin import INTERPRETER_FILE, PLUGIN, is_ours, plugin_files, plugin_source, praat_folders


def run(arguments: Sequence[str]) -> int:
    Parser(prog="praat-prosody uninstall", description="Take the Prosody menu out of Praat.").parse(arguments)
    targets = [folder / PLUGIN for folder in praat_folders().values() if is_ours(folder / PLUGIN)]
    names = list(plugin_files(plugin_source()))
    for target in targets:
        for path in (target / name for name in [*names, Path(INTERPRETER_FILE)]):
            path.unlink(missing_ok=True)
        for folder in sorted({(target / name).parent for name in names}, reverse=True):
            with contextlib.suppress(OSError):
                folder.rmdir()
        print(f"Removed the plugin from {target}" + (", but kept your own files there." if target.exists() else ""))
    if not targets:
        print("The plugin was not installed.")
    try:
        require_parselmouth()
    except ProsodyError as problem:  # it may be why the user gave up
        print(f"Notice: {problem}")
    return 0

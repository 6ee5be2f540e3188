"""`praat-prosody uninstall`: taking the plugin out of Praat."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from ..dependencies import kept_installer, require_parselmouth
from ..errors import ProsodyError
from .flags import Parser
from .plugin import INSTALLER_FILE, INTERPRETER_FILE, NO_WINDOW_FILE, our_plugins, plugin_files, plugin_source
from .settings import settings_path


def run(arguments: Sequence[str]) -> int:
    """Remove the plugin's own files, say what remains, and return the exit status."""
    Parser(prog="praat-prosody uninstall", description="Take the Prosody menu out of Praat.").parse(arguments)
    targets = our_plugins()
    names = list(plugin_files(plugin_source()))
    for target in targets:
        for name in [*names, *map(Path, (INTERPRETER_FILE, INSTALLER_FILE, NO_WINDOW_FILE))]:
            (target / name).unlink(missing_ok=True)
        for folder in sorted({(target / name).parent for name in names}, reverse=True):
            with contextlib.suppress(OSError):
                folder.rmdir()
        print(f"Removed the plugin from {target}" + (", but kept your own files there." if target.exists() else ""))
    if not targets:
        print("The plugin was not installed.")
    if installer := kept_installer():
        print(f"To remove the program too, delete the folder {installer.parents[1]}")
        print(f"and the file praat-prosody in {Path.home() / '.local' / 'bin'}")
    if settings_path().exists():
        print(f"Your settings are kept in {settings_path()}")
    try:
        require_parselmouth()
    except ProsodyError as problem:  # it may be why the user gave up
        print(f"Notice: {problem}")
    return 0

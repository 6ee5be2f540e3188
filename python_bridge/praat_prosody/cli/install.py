"""`praat-prosody install`: putting the plugin into Praat's preferences folders."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..dependencies import kept_installer
from ..errors import FormatError, OutputError
from ..formats.atomic import write_atomically
from .flags import Parser
from .plugin import (
    INSTALLER_FILE,
    INTERPRETER_FILE,
    NO_WINDOW_FILE,
    PLUGIN,
    files_to_install,
    is_ours,
    path_warning,
    praat_folders,
    window_warning,
)
from .settings import read_settings


def run(arguments: Sequence[str]) -> int:
    """Write the plugin's scripts and the path of this Python for Praat 6 and 7, and return the exit status."""
    Parser(prog="praat-prosody install", description="Put the Prosody menu into Praat 6 and 7.").parse(arguments)
    targets = {name: path / PLUGIN for name, path in praat_folders().items()}
    for target in targets.values():
        if (target / "setup.praat").exists() and not is_ours(target):
            raise OutputError(
                f"{target} holds another plugin of the same name. Rename that folder, then install again."
            )
    try:
        files = files_to_install(read_settings())
    except FormatError as problem:
        print(f"Notice: {problem}")
        files = files_to_install({})
    # A desktop program's PATH has no Python. The path is not resolved: a link is what selects the environment.
    interpreter = str(Path(sys.executable).absolute())
    notes = {INTERPRETER_FILE: interpreter, INSTALLER_FILE: kept_installer(), NO_WINDOW_FILE: window_warning()}
    for version, target in targets.items():
        for file, note in notes.items():
            if note:
                write_atomically(target / file, str(note))
            else:
                (target / file).unlink(missing_ok=True)
        for name, content in files.items():
            write_atomically(target / name, content)
        print(f"Installed for {version}: {target}")
    for warning in filter(None, (path_warning(interpreter), window_warning())):
        print(f"Warning: {warning}")
    print("Restart Praat, select a Sound, and look for the Prosody menu.")
    return 0

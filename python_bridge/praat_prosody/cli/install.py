"""`praat-prosody install`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import OutputError
from ..formats.atomic import write_atomically
from .flags import Parser
from .plugin import INTERPRETER_FILE, PLUGIN, is_ours, plugin_files, plugin_source, praat_folders


def run(arguments: Sequence[str]) -> int:
    Parser(prog="praat-prosody install", description="Put the Prosody menu into Praat 6 and 7.").parse(arguments)
    files, targets = plugin_files(plugin_source()), {name: path / PLUGIN for name, path in praat_folders().items()}
    for target in targets.values():
        if (target / "setup.praat").exists() and not is_ours(target):
            raise OutputError(
                f"{target} holds another plugin of the same name. Rename that folder, then install again."
            )
    for version, target in targets.items():
        # A desktop program's PATH has no Python. The path is not resolved: a link is what selects the environment.
        write_atomically(target / INTERPRETER_FILE, str(Path(sys.executable).absolute()))
        for name, content in files.items():
            write_atomically(target / name, content)
        print(f"Installed for {version}: {target}")
    print("Restart Praat, select a Sound, and look for the Prosody menu.")
    return 0

"""Where the plugin's files are, and where Praat looks for them."""

import os
import sys
from pathlib import Path

from ..errors import ProsodyError

PLUGIN = "plugin_prosody"
INTERPRETER_FILE = "interpreter.txt"


def plugin_source() -> Path:
    """Inside the package once it is installed; at the top of the checkout in an editable install."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / PLUGIN, package.parents[1] / PLUGIN):
        if (folder / "setup.praat").is_file():
            return folder
    raise ProsodyError(f"The plugin's scripts are missing from {package}. Install praat-prosody again.")


def praat_folders(platform: str = sys.platform) -> dict[str, Path]:
    """The preferences folder of each major version."""
    home = Path.home()
    if platform == "darwin":
        return {
            "Praat 6": home / "Library/Preferences/Praat Prefs",
            "Praat 7": home / "Library/Application Support/Praat",
        }
    if platform == "win32":
        return {"Praat 6": home / "Praat", "Praat 7": home / "AppData/Roaming/Praat"}
    return {
        "Praat 6": home / ".praat-dir",
        "Praat 7": Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config", "praat"),
    }


def plugin_files(folder: Path) -> dict[Path, bytes]:
    return {p.relative_to(folder): p.read_bytes() for p in sorted(folder.rglob("*")) if p.suffix in (".praat", ".man")}


def is_ours(folder: Path) -> bool:
    return (folder / INTERPRETER_FILE).is_file()

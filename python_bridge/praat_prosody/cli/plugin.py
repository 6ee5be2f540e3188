"""Where the plugin's files are, and where Praat looks for them."""

import importlib
import os
import re
import sys
from pathlib import Path

from ..errors import ProsodyError
from ..formats.atomic import write_atomically
from .settings import Settings, with_settings

PLUGIN = "plugin_prosody"
INTERPRETER_FILE = "interpreter.txt"
# Names the script that Repair the installation runs, if the installer has kept one.
INSTALLER_FILE = "installer.txt"
# Is there only if the Python cannot show the progress window.
NO_WINDOW_FILE = "no-window.txt"


def plugin_source() -> Path:
    """The folder of the plugin's scripts: in the package, or at the top of an editable install's checkout."""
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
    """The content of each script and manual page in a folder, by its relative path."""
    return {p.relative_to(folder): p.read_bytes() for p in sorted(folder.rglob("*")) if p.suffix in (".praat", ".man")}


def is_ours(folder: Path) -> bool:
    """Whether `praat-prosody install` wrote this plugin folder."""
    return (folder / INTERPRETER_FILE).is_file()


def our_plugins() -> list[Path]:
    """The folders in which the plugin is installed."""
    return [folder / PLUGIN for folder in praat_folders().values() if is_ours(folder / PLUGIN)]


def files_to_install(settings: Settings) -> dict[Path, bytes]:
    """The plugin's files by their relative path, with these settings in the forms."""
    files = plugin_files(plugin_source())
    return {name: with_settings(name.as_posix(), content, settings) for name, content in files.items()}


def show_settings_in_forms(settings: Settings) -> None:
    """Write the settings into the installed forms. Praat reads a form each time, so it needs no restart."""
    names = plugin_files(plugin_source())
    for folder in our_plugins():
        for name, script in plugin_files(folder).items():
            if name in names and (changed := with_settings(name.as_posix(), script, settings)) != script:
                write_atomically(folder / name, changed)


def window_warning() -> str:
    """A warning if this Python cannot show the progress window; otherwise empty."""
    try:
        importlib.import_module("tkinter")
    except ImportError:
        return (
            "This Python lacks tkinter, so a long analysis shows no progress and cannot be stopped. Debian and Ubuntu "
            "have it as python3-tk, and Homebrew as python-tk."
        )
    return ""


def path_warning(interpreter: str, platform: str = sys.platform) -> str:
    """A warning if, on Windows, the path of Python or of the home folder has a sign that cmd misreads; otherwise empty.

    Some Praats start Python through cmd, and quote a path only if it has a space.
    """
    paths = [path for path in (interpreter, str(Path.home())) if re.search(r"[&()^%]", path)]
    if platform != "win32" or not paths:
        return ""
    return (
        f"{paths[0]} has one of the signs & ( ) ^ %, and Praat 6.3.17 to 6.4.43 may then fail to start Python. "
        "Use Praat 6.4.44 or later, from www.praat.org."
    )

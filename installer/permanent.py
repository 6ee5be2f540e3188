"""Installing for a user, so that the downloaded folder can be moved or deleted afterwards."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path
from typing import Sequence

from .checkout import offer_command
from .choosing import provide
from .environment import EXTRAS, Environment
from .places import installation_folder
from .running import InstallError, run, say

# What an installation is repaired from, and what its user may want after the download is gone.
_KEPT = (
    *("setup.cfg", "setup.py", "pyproject.toml", "MANIFEST.in", "README.md", "LICENSE", "CITATION.cff"),
    *("python_bridge", "plugin_prosody", "installer", "quickstart.py", "install.praat"),
    *("docs", "examples", "praat_scripts"),
)
_NOT_COPIED = shutil.ignore_patterns("__pycache__", "*.egg-info", "prosody-results")


def install(project: Path, extras: Sequence[str]) -> Environment:
    """Install or upgrade from the folder `project`: packages, extras, plugin and command. Earlier extras stay."""
    folder = installation_folder()
    environment, kept = Environment(folder / "environment"), folder / "source"
    wanted = {"media", *extras, *environment.extras, *Environment(project / ".venv").extras}

    say("[1/3] Python and the packages. The first time, this takes a few minutes.")
    # pip leaves files in the folder that it builds from, and would use them again in a later release.
    with tempfile.TemporaryDirectory(prefix="praat-prosody-") as temporary:
        _copy(project, Path(temporary))
        provide(environment, lambda: environment.install(Path(temporary)), lambda: _check(environment))
        say("[2/3] The extras: " + ", ".join(extra for extra in EXTRAS if extra in wanted))
        for extra in (extra for extra in EXTRAS if extra in wanted):
            _install_extra(environment, Path(temporary), extra, is_required=extra in extras)

    say("[3/3] The Praat plugin.")
    is_repair = kept.exists() and project.samefile(kept)
    if not is_repair:
        _copy(project, kept)
    finished = run([environment.python, "-I", "-X", "utf8", "-m", "praat_prosody", "install"])
    if finished.status:
        raise InstallError(finished.output)
    command = _offer_in_home(environment)
    if not is_repair:
        try:
            offer_command(project, environment)
        except (InstallError, OSError) as error:
            say(f"  The command could not be put into {project / '.venv'} too: {error}")
    say(finished.output)
    say(f"In a terminal, the command is {command}")
    say(f"The downloaded folder can be moved or deleted. The manual and the example are also in {kept}")
    return environment


def _check(environment: Environment) -> None:
    say("  Checking with a test sound ...")
    environment.check()


def _install_extra(environment: Environment, project: Path, extra: str, *, is_required: bool) -> None:
    """Install one extra. A failure is only reported, as a warning if the user asked for that extra."""
    try:
        environment.install(project, [extra])
    except InstallError as error:
        remedy = "Convert m4a, mp4 and the like to WAV first." if extra == "media" else "All else works without it."
        say(f"  {'WARNING: the' if is_required else 'The'} extra {extra} was left out: {error}\n  {remedy}")


def _copy(project: Path, target: Path) -> None:
    """Copy the `_KEPT` files. Code is replaced whole; other folders keep what the user has saved in them."""
    target.mkdir(parents=True, exist_ok=True)
    for name in _KEPT:
        if name in ("python_bridge", "plugin_prosody", "installer"):
            shutil.rmtree(target / name, ignore_errors=True)
        if (project / name).is_dir():
            for folder, folders, files in os.walk(project / name):
                folders[:] = set(folders) - _NOT_COPIED(folder, folders)
                place = target / Path(folder).relative_to(project)
                place.mkdir(parents=True, exist_ok=True)
                for file in files:
                    shutil.copyfile(Path(folder, file), place / file)
        elif (project / name).exists():
            shutil.copyfile(project / name, target / name)


def _offer_in_home(environment: Environment) -> Path:
    """Put the command into ~/.local/bin, unless another installation has its own there. Gives the path to use."""
    target = Path.home() / ".local" / "bin" / environment.command.name
    try:
        if target.is_symlink() or (target.exists() and os.fsencode(environment.folder) not in target.read_bytes()):
            return environment.command
        target.parent.mkdir(exist_ok=True)
        shutil.copy(environment.command, target)
    except OSError:
        return environment.command
    return target

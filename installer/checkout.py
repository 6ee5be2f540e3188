"""The folder .venv in the project's folder: the tests' environment, or a way to the installed command."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Sequence

from .choosing import provide
from .environment import Environment
from .pythons import examine
from .running import InstallError, run, say


def _link_of(venv: Environment) -> Path:
    """The file by which .venv sees the installed packages."""
    return (venv.package_folder or venv.folder) / "praat-prosody-installed.pth"


def develop(project: Path, extras: Sequence[str]) -> Environment:
    """Make .venv run the code in the project's folder itself. The user's installation stays as it is."""
    venv = Environment(project / ".venv")
    _link_of(venv).unlink(missing_ok=True)
    provide(venv, lambda: venv.install(project, extras, editable=True))
    try:
        venv.install(project, ["media"], editable=True)
    except InstallError as error:
        say(f"  The extra media was left out: {error}")
    return venv


def offer_command(project: Path, installed: Environment) -> None:
    """Make .venv/bin/praat-prosody work, and .venv/bin/python import the package. A .venv that works is kept."""
    venv = Environment(project / ".venv")
    python = examine(installed.python)
    present = None if venv.flaw else examine(venv.python)
    if python is None:
        raise InstallError(f"{installed.python} does not start.")
    if present and not _link_of(venv).exists():
        say(f"  Bringing {venv.folder} up to date too.")
        venv.install(project, editable=True)
        # macOS may hide the .pth file by which an editable install is found.
        if run([venv.command, "--version"]).status:
            shutil.copy(installed.command, venv.command)
    elif present and present.version == python.version:
        _link(venv, installed)
    else:
        with venv.made_anew(python):
            _link(venv, installed)


def _link(venv: Environment, installed: Environment) -> None:
    # A launcher names its venv Python, so a copy runs the installed package even where the .pth file is hidden.
    shutil.copy(installed.command, venv.command)
    _link_of(venv).write_text(f"import site; site.addsitedir({str(installed.package_folder)!a})\n", encoding="ascii")

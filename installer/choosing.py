"""Keeping an environment that works, and else building one with the best Python to be had."""

from __future__ import annotations

import platform
from typing import Callable, Iterator

from .environment import Environment, NoWheelError
from .pythons import OLDEST_MACOS, Python, installed_pythons, macos_version, what_to_download
from .running import InstallError, say
from .uv import download_python


def suitable_pythons() -> Iterator[Python]:
    """The Pythons to try, the best first. One is downloaded only when those before it have not served."""
    without_tkinter = []
    for python in installed_pythons():
        if python.flaw:
            say(f"  Passing over {python}: {python.flaw}.")
        elif python.has_tkinter:
            yield python
        else:
            say(f"  {python} lacks tkinter, which shows the progress of a long analysis. Looking further.")
            without_tkinter.append(python)
    downloaded = download_python()
    if downloaded:
        yield downloaded
    yield from without_tkinter


def provide(environment: Environment, fill: Callable[[], None], check: Callable[[], None] = lambda: None) -> None:
    """Install into `environment` by `fill`, and test it by `check`. If it has a flaw, it is made anew first.

    Each suitable Python is tried until one has all wheels. After a failure the old environment is back in its place.
    """
    if environment.folder.exists():
        flaw = environment.flaw or _flaw_after_filling(environment, fill, check)
        if not flaw:
            return
        say(f"  {environment.folder} is made anew, since {flaw}.")
    refusal = None
    for python in suitable_pythons():
        say(f"  Using {python}.")
        try:
            with environment.made_anew(python):
                fill()
                check()
            return
        except NoWheelError as error:
            say(f"  {error}.")
            refusal = error
    if (macos_version() or OLDEST_MACOS) < OLDEST_MACOS:
        raise InstallError(f"This Mac has macOS {macos_version()}. Upgrade it to macOS {OLDEST_MACOS} or later.")
    if refusal and platform.system() == "Linux" and platform.machine() != "x86_64":
        raise InstallError(
            f'{refusal} ({platform.machine()}), and nothing is compiled unasked. See "In an environment of your own" '
            "in docs/installing.md."
        )
    raise InstallError(f"{refusal or 'No suitable Python was found'}. {what_to_download()}")


def _flaw_after_filling(environment: Environment, fill: Callable[[], None], check: Callable[[], None]) -> str:
    """Update the environment, and say why it must be made anew; empty if it works.

    A lost connection or a full disk is raised, since a new environment would not help.
    """
    say(f"  Bringing {environment.folder} up to date.")
    try:
        fill()
    except NoWheelError as error:
        return str(error)
    try:
        check()
    except InstallError:
        return "its packages are damaged"
    return ""

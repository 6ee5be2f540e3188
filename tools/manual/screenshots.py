"""Take the manual's screenshots: real Praat 7 on a virtual screen, clicked through as the tutorial says.

python -m tools.manual.screenshots PRAAT

PRAAT starts Praat 7; tools/fetch_praat_7.sh unpacks one. It needs Linux with what `.ci/run` installs.
"""

import importlib
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from PIL import ImageGrab

from praat_prosody import analyse_corpus

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "docs" / "pictures"
OBJECTS, EDITOR = "Praat Objects", "TextGrid austen_prosody"
Box = tuple[int, int, int, int]
# No chart of IPA letters, and labels small enough to be read whole.
_PREFERENCES = "TextGridEditor.showSelectionViewer: no\nTextGridArea.fontSize: 12\n"
# Praat would wait for ever for a sound server.
_PREFERENCES += "Audio.outputSoundSystem: ALSA via PortAudio\n"


def _window_box(desktop: Any, title: str) -> Box:
    window = next(child for child in desktop.root.children if child.is_showing and title in child.name)
    left, top, width, height = window.box
    return left, top, left + width, top + height


def _around(*boxes: Box) -> Box:
    """The smallest box that holds all these. A box is its left, top, right and bottom in pixels."""
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _menu_box(menu: Any) -> Box:
    boxes = [item.box for item in menu.children if item.is_showing]
    return _around(*((left, top, left + width, top + height) for left, top, width, height in boxes))


def _save(desktop: Any, name: str, box: Box) -> None:
    time.sleep(1)  # for the window to be painted
    picture = ImageGrab.grab(xdisplay=desktop.env["DISPLAY"]).crop(box)
    picture.save(PICTURES / f"{name}.png", optimize=True)


def _save_window(desktop: Any, name: str, title: str) -> None:
    desktop.window(title)
    _save(desktop, name, _window_box(desktop, title))


def _resize(desktop: Any, title: str, width: int, height: int) -> None:
    window = desktop.window(title)
    desktop.xdotool("windowmove", "--sync", window, 0, 0)
    desktop.xdotool("windowsize", "--sync", window, width, height)


def analysing(desktop: Any, consent: str) -> None:
    """Analyse the example; save the menu, the form, and Praat's question for consent, whose title is `consent`."""
    files = (ROOT / "examples" / f"austen.{suffix}" for suffix in ("wav", "TextGrid"))
    desktop.send(*(f'Read from file: "{path}"' for path in files), "select all")
    desktop.xdotool("windowminimize", desktop.window("Praat Picture"))
    _resize(desktop, OBJECTS, 640, 950)
    menu = desktop.open_menu(OBJECTS, "Prosody")
    _save(desktop, "menu", _around(_window_box(desktop, OBJECTS), _menu_box(menu)))
    desktop.xdotool("key", "Escape")

    desktop.choose(OBJECTS, "Prosody", "Analyse...")
    _save_window(desktop, "form", "Prosody: Analyse")
    desktop.press("Prosody: Analyse", "OK")
    _save_window(desktop, "consent", consent)
    desktop.consent_if_asked()
    desktop.wait_until_idle()


def editing(desktop: Any) -> None:
    """Save the editor with the example's result."""
    desktop.send("selectObject: 1", 'plusObject: "TextGrid austen_prosody"', "View & Edit")
    _resize(desktop, EDITOR, 1300, 900)
    desktop.send('editor: "TextGrid austen_prosody"', "Zoom: 0.15, 3.3", "Move cursor to: 0.15", "endeditor")
    _save_window(desktop, "editor", EDITOR)


def other_forms(desktop: Any) -> None:
    """Save the forms for an experiment and for the settings."""
    for name, command, title in (
        ("experiment", "Analyse an experiment...", "an experiment"),
        ("settings", "Settings...", "Settings"),
    ):
        desktop.choose(OBJECTS, "New", "Prosody", command)
        _save_window(desktop, name, title)
        desktop.press(title, "Cancel")


def reviewing(desktop: Any, praat: Any) -> None:
    """Save the review's window and the figure of the walk-through's experiment."""
    praat.run(ROOT / "examples" / "make_practice_files.praat", praat.home / "practice")
    folder = praat.home / "practice" / "experiment"
    analyse_corpus(
        folder, folder / "prosody-results", only="measures", language="en", name_fields="speaker_condition_item"
    )
    for command in ("Draw contours by condition", "Review a folder"):
        desktop.choose(OBJECTS, "New", "Prosody", f"{command}...")
        desktop.field(command, "Results").set_text(str(folder))
        if command.startswith("Draw"):
            desktop.confirm(command)
            desktop.send(f'Save as 300-dpi PNG file: "{PICTURES / "conditions.png"}"')
    desktop.press(command, "OK")
    desktop.wait_for_window("Prosody: Review$")
    _save_window(desktop, "review", "Pause: Prosody: Review")


def main(program: str) -> None:
    """Take all screenshots, in a temporary home folder. `program` starts Praat."""
    # The tests know how to work Praat's windows.
    sys.path.insert(0, str(ROOT / "tests"))
    windows, programs = importlib.import_module("desktop"), importlib.import_module("programs")
    with tempfile.TemporaryDirectory(prefix="home-") as temporary:
        # The question for consent shows a path in this folder.
        praat = programs.Praat(Path(temporary), str(Path(program).absolute()))
        praat.install()
        (praat.plugin.parent / "Preferences.txt").write_text(_PREFERENCES)
        with windows.Desktop.started(praat, Path(temporary)) as desktop:
            analysing(desktop, windows.CONSENT)
            other_forms(desktop)
            editing(desktop)
            reviewing(desktop, praat)


if __name__ == "__main__":
    main(sys.argv[1])

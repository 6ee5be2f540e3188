"""Clicking through real Praat under Xvfb."""

import psutil
import pytest
from matplotlib.image import imread

from desktop import CONSENT, Desktop
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from programs import SEVEN, quoted, wait_for
from synthetic import EXAMPLE, EXAMPLE_GRID

EDITOR = "2. TextGrid austen"
OBJECTS = "Praat Objects"
ALIGN, NEXT_DOUBT, RESTORE = "Prosody: Align interval...", "Prosody: Next doubtful label", "Prosody: Restore tiers"
ANALYSE, REFIT = "Prosody: Analyse selection...", "Prosody: Refit Fujisaki commands..."
OTHER_READING = "Prosody: Other Fujisaki reading..."
DRAW, PLAY = "Prosody: Draw selection...", "Prosody: Play resynthesis..."


@pytest.fixture
def desktop(own_praat, tmp_path):
    with Desktop.started(own_praat, tmp_path) as desktop:
        desktop.send(f"Read from file: {quoted(EXAMPLE)}", f"Read from file: {quoted(EXAMPLE_GRID)}", "select all")
        yield desktop
        # For whoever wants to know why a test has failed.
        desktop.screenshot(tmp_path / "last.png")
    assert own_praat.stray_files() == []
    # Each test uses several commands.
    assert desktop.consents <= 1


def saved(desktop, *selecting):
    desktop.send(*selecting, f"Save as text file: {quoted(desktop.folder / 'seen.TextGrid')}")
    return read_textgrid(desktop.folder / "seen.TextGrid")


def count_objects(desktop):
    desktop.send("select all", f"writeFile: {quoted(desktop.folder / 'count')}, numberOfSelected ()")
    return int((desktop.folder / "count").read_text())


def test_from_the_menu_to_the_new_tiers_and_to_the_manual(desktop, example_result):
    desktop.choose(OBJECTS, "Prosody", "Analyse...")
    desktop.confirm("Prosody: Analyse")
    assert saved(desktop) == from_parselmouth(example_result.textgrid)
    assert count_objects(desktop) == 3
    assert desktop.consents == desktop.praat.is_7

    desktop.choose(OBJECTS, "New", "Prosody", "Prosody help")
    assert desktop.window("Manual|Prosody$")


def test_the_editor_analyses_refits_draws_and_plays_its_selection(desktop):
    def run(item, form, start, end):
        desktop.send("editor: 2", f"Select: {start}, {end}", "endeditor")
        desktop.choose(EDITOR, "Tier", item)
        desktop.confirm(form)
        return {tier.name: tier for tier in saved(desktop, "selectObject: 2").tiers}

    desktop.send("View & Edit")
    tiers = run(ANALYSE, "Analyse selection", 0, 2.22)
    assert tuple(tiers.values())[:3] == read_textgrid(EXAMPLE_GRID).tiers
    assert [mark.start for mark in tiers["pbi"].marks] == [0.59, 0.7, 0.86, 1.22, 1.74, 2.22]

    tiers = run(ANALYSE, "Analyse selection", 2.4, 5.3)
    assert tiers["pbi"].marks[-1].start == 5.09
    assert "pbi-2" not in tiers

    desktop.send("selectObject: 2", "at = Get interval at time: 6, 1.45", 'Set interval text: 6, at, "Aa=0.1"')
    tiers = run(REFIT, "Refit Fujisaki", 0, 2.22)
    before, after = (
        next(m.text for m in tiers[n].marks if m.end > 1.45) for n in ("fujisaki-accent", "fujisaki-accent-2")
    )
    assert before == "Aa=0.1"
    assert float(after[3:]) > 0.4

    earlier, tiers = tiers, run(OTHER_READING, "Other Fujisaki reading", 2.4, 5.3)
    assert tiers["fujisaki-accent-2"] == earlier["fujisaki-accent-2"]
    assert tiers["fujisaki-accent-3"].labelled

    assert run(DRAW, "Draw selection", 1, 3) == run(PLAY, "Play resynthesis", 1.2, 1.8) == tiers
    desktop.send(f"Save as 300-dpi PNG file: {quoted(desktop.folder / 'picture.png')}")
    assert (imread(desktop.folder / "picture.png")[..., 0] < 0.5).mean() > 0.01
    assert len(set((desktop.folder / "played").read_bytes())) > 100
    assert count_objects(desktop) == 2


def test_an_editor_without_sound_says_so_and_leaves_nothing_behind(desktop):
    desktop.send("selectObject: 2", "View & Edit alone")
    desktop.choose(EDITOR, "Tier", ANALYSE)
    desktop.press("Analyse selection", "OK")
    assert "This window has no sound" in desktop.read_message()
    assert saved(desktop, "selectObject: 2") == read_textgrid(EXAMPLE_GRID)
    assert count_objects(desktop) == 2


def test_the_editor_restores_the_tiers_and_goes_from_doubt_to_doubt(desktop):
    def choose(item):
        desktop.choose(EDITOR, "Tier", item)
        desktop.wait_until_idle()

    def place():
        file = desktop.folder / "place"
        lines = ("editor: 2", "info$ = Editor info", "time = Get cursor", "endeditor")
        desktop.send(*lines, f'writeFile: {quoted(file)}, time, " ", extractNumber (info$, "Selected tier:")')
        return tuple(map(float, file.read_text().split()))

    desktop.send("View & Edit", "editor: 2", "Select: 0, 2.22", "endeditor")
    desktop.choose(EDITOR, "Tier", ANALYSE)
    desktop.confirm("Analyse selection")
    assert len(saved(desktop, "selectObject: 2").tiers) == 11
    choose(RESTORE)
    assert saved(desktop, "selectObject: 2") == read_textgrid(EXAMPLE_GRID)

    # The first of these labels is no longer as the doubt has it.
    doubts = {0.4: "words [lest] is odd", 3.0: "tones [H*] is odd; words [selfish] is odd"}
    points = (f"Insert point: 4, {time}, {quoted(text)}" for time, text in doubts.items())
    desktop.send('Insert point tier: 4, "prosody-doubts"', *points, "editor: 2", "Move cursor to: 4", "endeditor")
    desktop.send("editor: 2", "Select next tier", "endeditor")
    choose(NEXT_DOUBT)
    assert place() == (3.0, 1)


def test_the_editor_aligns_one_interval_after_another_and_takes_that_back(desktop):
    def run(*selecting):
        desktop.send("editor: 3", *selecting, "endeditor")
        desktop.choose("3. TextGrid talk", "Tier", ALIGN)
        desktop.confirm("Align interval")
        return saved(desktop, "selectObject: 3")

    texts = ("Unless to be rather cold hearted", "and rather selfish is to be ill disposed")
    labels = (f"Set interval text: 1, {number}, {quoted(text)}" for number, text in enumerate(texts, 1))
    desktop.send(
        'Create TextGrid: 0, 5.3, "talk", ""', "Insert boundary: 1, 2.22", *labels, "plusObject: 1", "View & Edit"
    )
    first, second = run("Move cursor to: 4"), run("Select: 0, 2.22")
    assert [tier.name for tier in second.tiers][:5] == ["talk", "words", "syllables", "phones", "alignment-confidence"]
    assert [mark.text for mark in first.tiers[1].labelled] == texts[1].split()
    assert [mark.text for mark in second.tiers[1].labelled] == " ".join(texts).split()

    desktop.choose("3. TextGrid talk", "Tier", RESTORE)
    desktop.wait_until_idle()
    assert saved(desktop, "selectObject: 3").tiers[:5] == first.tiers[:5]
    assert count_objects(desktop) == 3


def test_settings_reach_the_menus_and_their_reports_but_no_script(desktop):
    desktop.choose(OBJECTS, "Prosody", "Settings...")
    desktop.field("Prosody: Settings", "Alpha and beta (1/s)").set_text("2.25")
    desktop.field("Prosody: Settings", "Tone tier").set_text("none")
    desktop.confirm("Prosody: Settings")

    desktop.choose(OBJECTS, "Prosody", "Fujisaki commands...")
    desktop.confirm("Prosody: Fujisaki")
    report = desktop.info()
    assert "alpha 2.25" in report and "Settings: alpha = 2.25, tones tier = none" in report
    assert 'tone "tones"' not in report

    desktop.choose(OBJECTS, "New", "Prosody", "Settings...")
    assert desktop.field("Prosody: Settings", "Tone tier").text == "none"
    desktop.press("Prosody: Settings", "Cancel")

    desktop.send("selectObject: 1, 2", desktop.praat.call("fujisaki", 0, 0, 0, 0, "search", 1, "no", ""))
    report = desktop.info()
    assert 'tone "tones"' in report and "alpha 2.25" not in report and "Settings" not in report


def test_a_long_analysis_shows_its_progress_and_can_be_stopped(desktop, hour_of_speech):
    def percentage():
        titles = [desktop.xdotool("getwindowname", window) for window in desktop.find("Prosody is working: ")]
        return next((int(title.split()[-1][:-1]) for title in titles if title), 0)

    desktop.send(f"Open long sound file: {quoted(hour_of_speech)}")
    desktop.choose(OBJECTS, "Prosody", "Analyse...")
    desktop.press("Prosody: Analyse", "OK")
    first = wait_for(lambda: desktop.consent_if_asked() or percentage(), "the progress window")
    wait_for(lambda: percentage() > first, "the bar to move")
    processes = psutil.Process(desktop.process.pid).children(recursive=True)
    pythons = [process for process in processes if process.status() != "zombie" and "python" in process.name()]

    desktop.window("Prosody is working")
    desktop.xdotool("key", "Escape")
    assert "You stopped the analysis" in desktop.read_message()
    assert len(pythons) == 2
    assert not any(process.is_running() for process in pythons)
    assert count_objects(desktop) == 3


@pytest.mark.parametrize("program", [SEVEN], ids=["Praat 7"])
def test_refusing_consent_changes_nothing_and_is_asked_again(desktop):
    desktop.choose(OBJECTS, "Prosody", "Analyse...")
    desktop.press("Prosody: Analyse", "OK")
    desktop.press(CONSENT, "CANCEL.*")
    assert "interrupted" in desktop.read_message()
    assert count_objects(desktop) == 2
    desktop.confirm("Prosody: Analyse")
    assert (desktop.consents, count_objects(desktop)) == (1, 3)

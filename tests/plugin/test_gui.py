"""Clicking through real Praat under Xvfb."""

import pytest
from matplotlib.image import imread

from desktop import NEW_MENU, TIER_MENU, Desktop
from praat_prosody.formats.textgrid import from_parselmouth, read_textgrid
from programs import Praat, quoted
from synthetic import EXAMPLE, EXAMPLE_GRID

EDITOR = "2. TextGrid austen"
ALIGN, NEXT_DOUBT, RESTORE, ANALYSE, REFIT, DRAW, PLAY = 7, 6, 5, 4, 3, 2, 1


@pytest.fixture
def desktop(tmp_path):
    praat = Praat.installed(tmp_path)
    with Desktop.started(praat, tmp_path) as desktop:
        desktop.send(f"Read from file: {quoted(EXAMPLE)}", f"Read from file: {quoted(EXAMPLE_GRID)}", "select all")
        yield desktop
    assert praat.stray_files() == []


def saved(desktop, *selecting):
    desktop.send(*selecting, f"Save as text file: {quoted(desktop.folder / 'seen.TextGrid')}")
    return read_textgrid(desktop.folder / "seen.TextGrid")


def count_objects(desktop):
    desktop.send("select all", f"writeFile: {quoted(desktop.folder / 'count')}, numberOfSelected ()")
    return int((desktop.folder / "count").read_text())


def test_from_the_menu_to_the_new_tiers_and_to_the_manual(desktop, example_result):
    desktop.choose_prosody(1)
    desktop.confirm("Prosody: Analyse")
    assert saved(desktop) == from_parselmouth(example_result.textgrid)
    assert count_objects(desktop) == 3

    desktop.choose_last("Praat Objects", NEW_MENU, 1, "Right", "End")
    assert desktop.window("Manual|Prosody$")


def test_the_editor_analyses_refits_draws_and_plays_its_selection(desktop):
    def run(item, form, start, end):
        desktop.send("editor: 2", f"Select: {start}, {end}", "endeditor")
        desktop.choose_last(EDITOR, TIER_MENU, item)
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

    assert run(DRAW, "Draw selection", 1, 3) == run(PLAY, "Play resynthesis", 1.2, 1.8) == tiers
    desktop.send(f"Save as 300-dpi PNG file: {quoted(desktop.folder / 'picture.png')}")
    assert (imread(desktop.folder / "picture.png")[..., 0] < 0.5).mean() > 0.01
    assert len(set((desktop.folder / "played").read_bytes())) > 100
    assert count_objects(desktop) == 2


def test_an_editor_without_sound_says_so_and_leaves_nothing_behind(desktop):
    desktop.send("selectObject: 2", "View & Edit alone")
    desktop.choose_last(EDITOR, TIER_MENU, ANALYSE)
    desktop.wait_for_message(desktop.click_ok("Analyse selection"))
    assert saved(desktop, "selectObject: 2") == read_textgrid(EXAMPLE_GRID)
    assert count_objects(desktop) == 2


def test_the_editor_restores_the_tiers_and_goes_from_doubt_to_doubt(desktop):
    def choose(item):
        desktop.choose_last(EDITOR, TIER_MENU, item)
        desktop.wait_until_idle()

    def place():
        file = desktop.folder / "place"
        lines = ("editor: 2", "info$ = Editor info", "time = Get cursor", "endeditor")
        desktop.send(*lines, f'writeFile: {quoted(file)}, time, " ", extractNumber (info$, "Selected tier:")')
        return tuple(map(float, file.read_text().split()))

    desktop.send("View & Edit", "editor: 2", "Select: 0, 2.22", "endeditor")
    desktop.choose_last(EDITOR, TIER_MENU, ANALYSE)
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
        desktop.choose_last("3. TextGrid talk", TIER_MENU, ALIGN)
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

    desktop.choose_last("3. TextGrid talk", TIER_MENU, RESTORE)
    desktop.wait_until_idle()
    assert saved(desktop, "selectObject: 3").tiers[:5] == first.tiers[:5]
    assert count_objects(desktop) == 3

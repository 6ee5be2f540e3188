"""Prominence, tones, measures and stimuli, through the installed scripts in real Praat."""

import pytest

from correcting import rows_in
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from programs import quoted
from synthetic import EXAMPLE, EXAMPLE_GRID

BOTH = (
    f"sound = Read from file: {quoted(EXAMPLE)}",
    f"grid = Read from file: {quoted(EXAMPLE_GRID)}",
    "plusObject: sound",
)
TWO = (*BOTH, "selectObject: sound", 'b = Copy: "b"', "selectObject: grid", 'Copy: "b"', "plusObject: sound, grid, b")
INPUTS, WHOLE, SAVE = ["Sound austen", "TextGrid austen"], (0, 0, 0, 0), 'Save as text file: "result.TextGrid"'
# Each form's fields in their order, which scripts rely on, without the last: further options.
FORMS = {
    "prominence": (*WHOLE, "", "yes"),
    "tones": (*WHOLE, "ToDI", "yes"),
    "measures": (*WHOLE, "", 10, "one per Sound", "yes"),
    "draw_contours": (*WHOLE, "", 10, "one per Sound", "label", "yes"),
    "stimuli": (*WHOLE, "accent", 3, "amplitude", 0.2, 0.6, 3, "."),
}


@pytest.mark.parametrize("name", FORMS)
def test_an_error_leaves_nothing_behind(praat, script, tmp_path, name):
    fields = [tmp_path if field == "." else field for field in FORMS[name]]
    outcome = script(*BOTH, "nocheck " + praat.call(name, *fields, "--alhpa 2"))
    assert outcome.objects == INPUTS


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("prominence", {"only": "prominence"}),
        ("tones", {"only": "fujisaki,tones", "tones_dialect": "todi", "seed_from_auto_tones": True}),
    ],
)
def test_the_menu_gives_the_tiers_of_the_api_and_then_their_table(praat, script, tmp_path, name, options):
    then = ("plusObject: sound", praat.call("tables", *WHOLE, ""))
    outcome = script(*BOTH, praat.call(name, *FORMS[name], ""), SAVE, *then)
    expected = analyse(EXAMPLE, EXAMPLE_GRID, **options).textgrid
    assert read_textgrid(tmp_path / "result.TextGrid") == from_parselmouth(expected)
    assert outcome.selected[-1] == f"Table austen_{name}"


def test_measures_of_several_sounds_share_their_tables(praat, script):
    query = ('selectObject: "Table speakers"', 'appendInfoLine: "recordings ", object [selected (), 1, "recordings"]')
    outcome = script(
        *TWO, praat.call("measures", *WHOLE, "phones", 5, "all Sounds are of one speaker", "no", ""), *query
    )
    assert outcome.objects[4:] == [f"Table {name}" for name in ("intervals", "contours", "speakers", "mean-contours")]
    assert "recordings 2" in outcome.info


def test_measures_can_write_the_syllables(praat, script):
    outcome = script(*BOTH, praat.call("measures", *FORMS["measures"], ""))
    assert outcome.selected[:2] == ["TextGrid austen_prosody", "Table austen_intervals"]


@pytest.mark.parametrize(
    ("name", "fields", "text"),
    [
        ("draw_contours", FORMS["draw_contours"], "rather (2)"),
        ("draw", (*WHOLE, "Prominence", "yes"), "prominence"),
        ("draw", (*WHOLE, "Automatic tones", "yes"), "H*"),
        ("draw", (*WHOLE, "Measures", "yes"), "mean Hz"),
    ],
)
def test_each_has_a_drawing(praat, script, tmp_path, name, fields, text):
    outcome = script(*BOTH, praat.call(name, *fields, ""), 'Save as praat picture file: "drawn.prapic"')
    assert outcome.objects == INPUTS
    assert text.encode() in (tmp_path / "drawn.prapic").read_bytes()


def test_stimuli_are_saved_with_their_table(praat, script, tmp_path):
    outcome = script(*BOTH, praat.call("stimuli", *FORMS["stimuli"][:-1], tmp_path, ""))
    assert outcome.selected == ["Table austen_stimuli"]
    rows = rows_in(tmp_path / "austen-accent3-amplitude.csv")
    assert [row["amplitude"] for row in rows] == ["0.2", "0.4", "0.6"]
    assert all((tmp_path / row["file"]).is_file() for row in rows)

"""The commands for selected objects, through the installed scripts in real Praat."""

import re

import numpy as np
import parselmouth
import pytest

from correcting import rows_in, save_dialogue
from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from praat_prosody.option_fields import fields_of
from praat_prosody.options import Options
from programs import quoted
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT

SOUND, GRID = f"sound = Read from file: {quoted(EXAMPLE)}", f"grid = Read from file: {quoted(EXAMPLE_GRID)}"
BOTH = (SOUND, GRID, "selectObject: sound, grid")
INPUTS = ["Sound austen", "TextGrid austen"]
SAVE = 'Save as text file: "result.TextGrid"'
WHOLE = (0, 0, 0, 0)
# Each form's fields in their order, which scripts rely on, without the last: further options.
FORMS = {
    "analyse": WHOLE,
    "boundaries": (*WHOLE, "cues", 0.5),
    "fujisaki": (*WHOLE, "search", 1.0, "no"),
    "breaks": (*WHOLE, "trees", ""),
    "ipo": (*WHOLE, "network", "german"),
    "refit": WHOLE,
    "dialogue": (0, 0),
    "train_selected": ("breaks", "", "unused.json"),
    "tables": WHOLE,
    "pitch_tiers": WHOLE,
    "draw": (*WHOLE, "Fujisaki model", "yes"),
    "resynthesise": (*WHOLE, "Fujisaki model", "no"),
    "save_pac": ("unused.PAC",),
    "compare": ("words", "phones", "auto"),
}


def test_the_menu_the_command_and_the_api_give_the_same_tiers(praat, script, command, example_result, tmp_path):
    outcome = script(*BOTH, praat.call("analyse", *WHOLE, ""), SAVE)
    command("analyse", EXAMPLE, "-o", tmp_path / "out")

    assert outcome.selected == ["TextGrid austen_prosody"]
    assert outcome.objects == [*INPUTS, "TextGrid austen_prosody"]
    assert 'word "words"' in outcome.info
    from_api = from_parselmouth(example_result.textgrid)
    assert (
        read_textgrid(tmp_path / "result.TextGrid") == from_api == read_textgrid(tmp_path / "out" / "austen.TextGrid")
    )


@pytest.mark.parametrize("name", ["boundaries", "fujisaki", "breaks", "ipo"])
def test_each_analysis_has_its_own_command_and_leaves_the_users_textgrid(praat, script, tmp_path, name):
    script(*BOTH, praat.call(name, *FORMS[name], ""), SAVE, "selectObject: grid", 'Save as text file: "own.TextGrid"')

    expected = analyse(EXAMPLE, EXAMPLE_GRID, only=name).textgrid
    assert read_textgrid(tmp_path / "result.TextGrid") == from_parselmouth(expected)
    assert read_textgrid(tmp_path / "own.TextGrid") == read_textgrid(EXAMPLE_GRID)


def test_a_sound_alone_gets_three_analyses_and_a_notice(praat, script):
    outcome = script(SOUND, praat.call("analyse", *WHOLE, ""))
    assert outcome.selected == ["TextGrid austen_prosody"]
    assert "Break indices were left out" in outcome.info


@pytest.mark.parametrize("name", FORMS)
def test_an_error_is_in_plain_words_and_leaves_nothing_behind(praat, script, name):
    call = praat.call(name, *FORMS[name], "--alhpa 2")
    assert '"--alhpa" is no option' in script(*BOTH, call).error
    assert script(*BOTH, "nocheck " + call).objects == INPUTS


def test_breaks_without_words_name_the_sound(praat, script):
    error = script(SOUND, praat.call("breaks", *FORMS["breaks"], "")).error
    assert 'The Sound "austen" has no TextGrid, and so no word tier' in error


def test_a_long_sound_is_analysed_in_its_time_range(praat, script, tmp_path):
    opening = f"sound = Open long sound file: {quoted(EXAMPLE)}"
    script(opening, GRID, "selectObject: sound, grid", praat.call("analyse", 2.22, 3.6, 0, 0, ""), SAVE)
    expected = analyse(EXAMPLE, EXAMPLE_GRID, start_time=2.22, end_time=3.6).textgrid
    grid = read_textgrid(tmp_path / "result.TextGrid")
    assert grid == from_parselmouth(expected)
    assert [mark.start for mark in grid.latest("pbi", is_interval=False).marks] == [2.39, 2.78, 3.59]


@pytest.mark.parametrize("conversion", ["", "pitch = Down to PitchTier"])
def test_a_corrected_pitch_replaces_the_tracker(praat, script, conversion):
    pitch = ("selectObject: sound", "pitch = To Pitch: 0, 60, 250", 'Formula: "self * 1.3"', conversion)
    outcome = script(*BOTH, *pitch, "selectObject: sound, grid, pitch", praat.call("fujisaki", *FORMS["fujisaki"], ""))
    assert 80 < float(re.search(r"Fb ([\d.]+) Hz", outcome.info)[1]) < 95


def test_several_sounds_each_get_the_textgrid_of_their_name(praat, script):
    second = (f"other = Read from file: {quoted(EXAMPLE)}", 'Rename: "другой"', "selectObject: sound, grid, other")
    outcome = script(*BOTH, *second, praat.call("analyse", *WHOLE, ""))
    assert outcome.selected == ["TextGrid austen_prosody", "TextGrid другой_prosody"]
    assert outcome.info.count("Break indices were left out") == 1


def test_a_long_analysis_says_how_long_it_will_take(praat, script):
    silence = 'Create Sound from formula: "long", 1, 0, 130, 8000, "0"'
    outcome = script(silence, praat.call("analyse", *WHOLE, ""))
    assert "2 minutes of sound takes about" in outcome.info
    assert outcome.objects == ["Sound long", "TextGrid long_prosody"]


def test_a_part_keeps_its_times(praat, script, tmp_path):
    script(SOUND, 'Extract part: 1, 4, "rectangular", 1, "yes"', praat.call("analyse", *WHOLE, ""), SAVE)
    grid = read_textgrid(tmp_path / "result.TextGrid")
    assert (grid.start, grid.end) == (1, 4)
    assert any(a < 2.9 < b for a, b, _ in grid.latest("fujisaki-accent", is_interval=True).labelled)


def test_tables_show_the_users_corrections(praat, script, tmp_path):
    edit = ('Set point text: 8, 1, "2"', "plusObject: sound")
    saving = ('selectObject: "Table austen_breaks"', 'appendInfoLine: "first: ", object$ [selected (), 1, "index"]')
    outcome = script(*BOTH, praat.call("analyse", *WHOLE, ""), *edit, praat.call("tables", *WHOLE, ""), *saving)
    assert outcome.objects[3:] == [f"Table austen_{name}" for name in ("boundaries", "commands", "breaks", "movements")]
    assert "first: 2" in outcome.info


def test_edited_commands_are_refitted_into_new_tiers(praat, script, tmp_path, example_result):
    edit = ('Set point text: 4, 1, "Ap=0.9"', "plusObject: sound")
    script(*BOTH, praat.call("fujisaki", *FORMS["fujisaki"], ""), *edit, praat.call("refit", *WHOLE, ""), SAVE)
    tiers = {tier.name: tier for tier in read_textgrid(tmp_path / "result.TextGrid").tiers}
    assert tiers["fujisaki-phrase"].marks[0].text == "Ap=0.9"
    fitted = example_result.tables["commands"][0]["amplitude"]
    assert float(tiers["fujisaki-phrase-2"].marks[0].text.split()[0][3:]) == pytest.approx(fitted, abs=0.1)


def test_the_model_and_its_components_become_pitch_tiers_and_a_pac_file(praat, script, tmp_path, example_result):
    outcome = script(*BOTH, praat.call("save_pac", tmp_path / "a.PAC", ""), praat.call("pitch_tiers", *WHOLE, ""))
    assert outcome.selected == [f"PitchTier austen_{n}" for n in ("fujisaki", "phrase-component", "accent-component")]
    assert read_pac(tmp_path / "a.PAC").base_frequency == pytest.approx(example_result.measures["base_frequency_hz"])


@pytest.mark.parametrize("contour", ["Fujisaki model", "Close copy", "Standardised IPO contour"])
def test_a_resynthesis_follows_its_pitch_tier(praat, script, tmp_path, contour):
    keep = (
        'copy = selected ("Sound")',
        'tier = selected ("PitchTier")',
        "selectObject: copy",
        'Save as WAV file: "copy.wav"',
    )
    query = ("selectObject: tier", "value = Get value at time: 1.0", 'appendInfoLine: "hertz ", value')
    outcome = script(*BOTH, praat.call("resynthesise", *WHOLE, contour, "no", ""), *keep, *query)

    assert [name.split()[0] for name in outcome.objects] == ["Sound", "TextGrid", "PitchTier", "Sound"]
    heard = parselmouth.Sound(str(tmp_path / "copy.wav")).to_pitch().get_value_at_time(1.0)
    assert heard == pytest.approx(float(re.search(r"hertz ([\d.]+)", outcome.info)[1]), rel=0.02)


@pytest.mark.parametrize("view", ["Fujisaki model", "Phrasing", "IPO movements"])
def test_each_view_is_drawn_in_the_pictures_selection(praat, script, tmp_path, view):
    from matplotlib.image import imread

    drawing = (praat.call("draw", *WHOLE, view, "yes", ""), 'Save as 300-dpi PNG file: "view.png"')
    outcome = script(*BOTH, "Select outer viewport: 0, 8, 0, 4", *drawing)

    assert outcome.objects == outcome.selected == INPUTS
    pixels = imread(tmp_path / "view.png")[..., :3]
    assert pixels.shape[:2] == pytest.approx((1200, 2400), abs=2)
    assert np.mean(np.ptp(pixels, axis=2) > 0.4) > 0.001


def test_one_menu_choice_analyses_a_dialogue_and_its_tables_say_who_spoke(praat, script, tmp_path):
    save_dialogue(tmp_path / "talk.wav")
    opening = ('sound = Read from file: "talk.wav"', 'Read from file: "talk.TextGrid"', "plusObject: sound")
    saving = ('selectObject: "Table talk_breaks"', 'Save as comma-separated file: "breaks.csv"')
    calls = (praat.call("dialogue", 0, 0, ""), "plusObject: sound", praat.call("tables", *WHOLE, ""))
    outcome = script(*opening, *calls, *saving)
    assert "The results of Bob are in the tiers phrase-boundary-2" in outcome.info
    assert [row["speaker"] for row in rows_in(tmp_path / "breaks.csv")] == ["Ann"] * 8 + ["Bob"] * 6


def test_a_model_is_trained_on_the_selection_and_used_on_the_rest(praat, script, labelled_corpus, tmp_path):
    def opening(*names):
        return [
            f"Read from file: {quoted(labelled_corpus / name)}" for n in names for name in (f"{n}.wav", f"{n}.TextGrid")
        ]

    model = tmp_path / "my model.json"
    training = praat.call("train_selected", "breaks", "", model, "--method kang-lda --folds 0 --jobs 1")
    using = (*opening("s1_7"), "plusObject: selected () - 1", praat.call("apply_model", *WHOLE, model, ""), SAVE)
    outcome = script(*opening("s0_0", "s1_1", "s0_2", "s1_3"), "select all", training, *using)
    assert "of 4 recording(s)" in outcome.info and "Method for breaks: kang-lda" in outcome.info
    assert read_textgrid(tmp_path / "result.TextGrid").tiers[2].name == "pbi"
    assert "is no model" in script(*BOTH, praat.call("apply_model", *WHOLE, EXAMPLE_GRID, "")).error


def test_two_tiers_of_a_textgrid_are_compared(praat, script):
    outcome = script(GRID, 'Duplicate tier: 3, 4, "copy"', praat.call("compare", "tones", "copy", "auto", ""))
    assert re.search(r"kappa +1\.0", outcome.info)


def test_the_forms_offer_the_declared_choices_with_the_default_first():
    flags = {declared.flag: declared for declared in fields_of(Options).values()}
    for path in (ROOT / "plugin_prosody").glob("*.praat"):
        text = path.read_text(encoding="utf-8")
        for flag in re.findall(r'@option: "(--\w+-method)", method\$', text):
            offered = re.findall(r"option (\S+)", re.search(r"optionmenu Method 1\n((?: +option .*\n)+)", text)[1])
            assert offered[0] == flags[flag].default
            from_given_commands = ("refit", "render", "other-reading")
            assert offered == [choice for choice in flags[flag].choices if choice not in from_given_commands]
        for flag, field in re.findall(r'@option: "(--[\w-]+)", string\$ \((sensitivity|command_price)\)', text):
            assert float(re.search(rf"(?i) {field}\S* ([\d.]+)", text)[1]) == flags[flag].default
        assert "form " not in text or "    sentence Further_options\nendform" in text


def test_a_doubt_about_the_recording_is_shown_in_the_info_window(praat, script):
    noise = 'Formula: "self + randomGauss (0, 0.15)"'
    outcome = script(SOUND, "Scale peak: 0.9", noise, praat.call("analyse", *WHOLE, ""))
    assert "Noise makes" in outcome.info


def test_every_number_in_a_form_is_accepted_as_it_stands():
    """Praat takes a remark after a number only if it starts with "(=". A script's own values would not show that."""
    for path in (ROOT / "plugin_prosody").glob("*.praat"):
        for default in re.findall(
            r"(?m)^ +(?:real|positive|natural|integer) \S+ (.*)", path.read_text(encoding="utf-8")
        ):
            assert re.fullmatch(r"-?[\d.]+( \(= .*\))?", default), path.name

"""Prosody > Settings in real Praat. A menu gives a form's defaults, which these tests read from the installed form."""

import json
import re
import shutil

import pytest

from correcting import save_dialogue
from programs import quoted
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT

STORED = ROOT / "tests" / "stored"
BOTH = (f"Read from file: {quoted(EXAMPLE)}", f"Read from file: {quoted(EXAMPLE_GRID)}", "select all")
WHOLE = (0, 0, 0, 0)
# The form's fields in their order, which scripts rely on.
FIELDS = ("words", "syllables", "phones", "tones", "speaker", "channel", "fb", "alpha", "beta", "model", "second_model")


@pytest.fixture
def praat(own_praat):
    return own_praat


def settings(praat, further="", forget="no", **values):
    return praat.call("settings", *(values.get(field, "") for field in FIELDS), forget, further)


def default_of(praat, name, field="Further_options"):
    content = (praat.plugin / f"{name}.praat").read_bytes()
    text = content.decode("utf-16" if content.startswith(b"\xff\xfe") else "utf-8")
    return re.search(rf"(?m)^ +\w+ {re.escape(field)} ?(.*)$", text)[1].strip()


def from_menu(praat, name, *fields, typed=""):
    return praat.call(name, *fields, f"{default_of(praat, name)} {typed}")


def flat(text):
    return " ".join(text.split())


def settings_file(praat):
    return praat.home / ".config" / "praat-prosody" / "settings.json"


def test_a_tier_a_model_and_constants_are_used_and_reported(praat, script, tmp_path):
    model = shutil.copy(STORED / "breaks-kang-2.json", tmp_path / "Zoë's [own] model.json")
    assert script(settings(praat, words='my "Wörter"', fb="60", alpha="2", model=model)).error == ""
    renamed = (*BOTH, "selectObject: 2", 'Set tier name: 1, "my ""Wörter"""', "select all")

    report = flat(script(*renamed, from_menu(praat, "analyse", *WHOLE)).info)
    assert "Fb 60.0 Hz, alpha 2.00" in report and "Method for breaks: kang" in report
    assert 'Settings: words tier = my "Wörter", alpha = 2, base frequency = 60, breaks model = ' in report
    assert default_of(praat, "settings", "Model_file") == str(model)
    assert default_of(praat, "compare") == default_of(praat, "run_command") == ""

    report = flat(script(*renamed, from_menu(praat, "breaks", *WHOLE, "kang", "1", typed="--alpha 3")).info)
    assert re.search(
        "Settings: base frequency = 60 Settings that this command has left out: words.*alpha.*model", report
    )

    error = script(*BOTH, from_menu(praat, "analyse", *WHOLE)).error
    assert "To change them, choose Prosody > Settings" in error

    script(settings(praat, forget="yes", alpha="2"))
    assert (praat.plugin / "analyse.praat").read_bytes() == (ROOT / "plugin_prosody" / "analyse.praat").read_bytes()


def test_a_speaker_is_chosen_but_not_when_every_speaker_is_asked_for(praat, script, tmp_path):
    save_dialogue(tmp_path / "talk.wav")
    opening = ('Read from file: "talk.wav"', 'Read from file: "talk.TextGrid"', "select all")
    script(settings(praat, speaker="Bob"))
    assert '"Bob - words"' in script(*opening, from_menu(praat, "ipo", *WHOLE, "network", "german")).info
    report = flat(script(*opening, from_menu(praat, "dialogue", 0, 0, typed="--only ipo")).info)
    assert "The results of Ann" in report and report.count("left out: speaker = Bob") == 2


def test_every_form_that_analyses_has_the_settings(praat, script):
    script(settings(praat, alpha="2"))
    forms = [path.stem for path in praat.plugin.glob("*.praat") if b"sentence Further_options" in path.read_bytes()]
    without = {name for name in forms if default_of(praat, name) != "[alpha=2]"}
    # Those on a results folder go by that folder's own options.
    on_results = {"review", "draw_conditions", "group_tunes", "learn_tunes", "speaker_tiers"}
    assert without == {"compare", "compare_folders", "run_command", "settings", *on_results}


def test_the_analyses_on_request_use_and_report_them(praat, script, tmp_path):
    model = STORED / "prominence-2.json"
    script(settings(praat, words="ortho", alpha="2", model=model, second_model=STORED / "tones-2.json"))
    renamed = (*BOTH, "selectObject: 2", 'Set tier name: 1, "ortho"', 'Duplicate tier: 1, 4, "words"', "select all")
    forms = {
        "prominence": (("", "yes"), "Method for prominence: trained"),
        "tones": (("ToBI", "no"), "Method for tones: trained"),
        "measures": (("", 10, "one per Sound", "no"), 'word "ortho"'),
        "draw_contours": (("", 10, "one per Sound", "label", "yes"), 'word "ortho"'),
        "stimuli": (("accent", 1, "amplitude", 0.2, 0.6, 2, tmp_path), "alpha 2.00"),
    }
    for name, (fields, effect) in forms.items():
        outcome = script(*renamed, from_menu(praat, name, *WHOLE, *fields))
        report = flat(outcome.info)
        assert outcome.error == "" and "Settings: words tier = ortho, alpha = 2" in report
        assert effect in report


def test_a_remembered_alpha_does_not_change_earlier_results(praat, script):
    def alpha_in_table(tables):
        query = (
            'selectObject: "Table austen_commands"',
            'appendInfoLine: "is ", object [selected (), 1, "alpha_or_beta"]',
        )
        fit = praat.call("fujisaki", *WHOLE, "search", 1, "no", "--alpha 3.5")
        return re.search(r"\nis ([\d.]+)", script(*BOTH, fit, "plusObject: 1", tables, *query).info)[1]

    script(settings(praat, alpha="2"))
    assert alpha_in_table(from_menu(praat, "tables", *WHOLE)) == "3.5"


def test_a_folder_and_the_aligner_get_those_that_are_for_them(praat, script, corpus, tmp_path):
    script(settings(praat, "--negative-accents", words="words", beta="25"))
    outcome = script(from_menu(praat, "analyse_folder", corpus / "sub", tmp_path / "out", "fujisaki", "no", "no", "no"))
    options = json.loads((tmp_path / "out" / "praat-prosody-run.json").read_text())["options"]
    assert (options["beta"], options["negative_accents"]) == (25, True)
    assert "Settings: words tier = words, beta = 25, negative accents = yes" in outcome.info

    outcome = script(BOTH[0], from_menu(praat, "align", "unless to be rather cold", "English", "", "", "no"))
    assert outcome.selected == ["TextGrid austen"]
    assert "Settings: none" in outcome.info


def test_a_bad_choice_is_refused_and_the_earlier_settings_stay(praat, script):
    script(settings(praat, alpha="2"))
    for call, message in {
        settings(praat, alpha="2,5"): "with a decimal point",
        settings(praat, model=EXAMPLE_GRID): "is no model",
        settings(
            praat, model=STORED / "breaks-kang-2.json", second_model=STORED / "breaks-trees-2.json"
        ): "the same analysis",
        settings(praat, "--start-time 1"): "cannot be remembered",
    }.items():
        assert message in script(call).error
    assert default_of(praat, "editor_analyse") == "[alpha=2]"


def test_settings_of_format_1_come_back_after_an_upgrade(praat, script):
    settings_file(praat).parent.mkdir()
    shutil.copy(STORED / "settings-1.json", settings_file(praat))
    praat.install()
    assert default_of(praat, "settings", "Word_tier") == "words"
    assert default_of(praat, "settings") == "[negative-accents=yes]"
    assert "Fb 62.0 Hz, alpha 2.50" in script(*BOTH, from_menu(praat, "fujisaki", *WHOLE, "search", 1, "no")).info
    assert "All is well" in script(praat.call("doctor")).info


@pytest.mark.parametrize(
    ("content", "message"),
    [("{", "is damaged"), ('{"format": "praat-prosody-settings", "version": 99}', "from a later release")],
)
def test_a_settings_file_that_cannot_be_used_is_named_and_kept(praat, script, content, message):
    settings_file(praat).parent.mkdir()
    settings_file(praat).write_text(content)
    assert message in praat.install()
    assert script(settings(praat, alpha="2")).error == ""
    assert settings_file(praat).with_name("settings-old.json").read_text() == content

"""Align text, through the installed script in real Praat."""

import re

from praat_prosody import align, analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from praat_prosody.prepare.alignment.text.languages import find_language
from programs import quoted
from spoken import AUSTEN
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT

SOUND, SAVE = f"sound = Read from file: {quoted(EXAMPLE)}", 'Save as text file: "result.TextGrid"'


def test_from_a_sound_and_its_text_to_all_tiers(praat, script, tmp_path):
    outcome = script(SOUND, praat.call("align", AUSTEN, "English", "", "", "yes", ""), SAVE)
    assert outcome.selected == ["TextGrid austen_prosody"]
    expected = analyse(EXAMPLE, text=AUSTEN, language="en").textgrid
    assert read_textgrid(tmp_path / "result.TextGrid") == from_parselmouth(expected)


def test_aligning_alone_from_a_file_in_another_language_beside_the_users_tiers(praat, script, tmp_path):
    (tmp_path / "é.txt").write_text(AUSTEN.replace("and rather selfish,", ""))
    lines = (SOUND, f"Read from file: {quoted(EXAMPLE_GRID)}", "plusObject: sound")
    outcome = script(*lines, praat.call("align", "", "Dutch", "en-gb", str(tmp_path / "é.txt"), "no", ""), SAVE)
    expected = align(EXAMPLE, EXAMPLE_GRID, transcript=tmp_path / "é.txt", language="en-gb").textgrid
    assert read_textgrid(tmp_path / "result.TextGrid") == from_parselmouth(expected)
    assert "speech that the transcript lacks" in outcome.info


def test_no_text_is_an_error_also_when_the_analyses_could_run(praat, script):
    assert "There is no transcript" in script(SOUND, praat.call("align", " ", "English", "", "", "yes", "")).error


def test_every_language_of_the_forms_is_known():
    names = re.findall(r"option (\w+)", (ROOT / "plugin_prosody/procedures/languages.praat").read_text())
    assert len({find_language(name).code for name in names}) == len(names) > 20


def test_a_chat_file_gives_each_participant_their_tiers(praat, script, tmp_path):
    first, _, second = AUSTEN.partition("hearted,")
    (tmp_path / "x.cha").write_text(f"@Begin\n*ANN:\t{first}hearted +...\n*BEN:\t{second}\n@End\n")
    outcome = script(SOUND, praat.call("align", "", "English", "", str(tmp_path / "x.cha"), "no", ""), SAVE)
    tiers = {tier.name: tier.labelled for tier in read_textgrid(tmp_path / "result.TextGrid").tiers}
    assert (len(tiers["ANN - words"]), len(tiers["BEN - words"])) == (6, 8)
    assert "CHAT codes" in " ".join(outcome.info.split())

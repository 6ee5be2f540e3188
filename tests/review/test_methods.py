"""The methods paragraph names what was used, and nothing that was not."""

import shutil

import parselmouth
import pytest

from correcting import retype
from praat_prosody import __version__, analyse, analyse_corpus
from praat_prosody.analyses.contract import MethodUse
from praat_prosody.analyses.registry import ANALYSES
from praat_prosody.option_fields import fields_of
from praat_prosody.options import Options
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT

PAPERS = ("Sakurai", "Mixdorff", "Hirose et al.", "Kang", "Brindöpke")


def paragraph(text):
    return text.splitlines()[0]


def cited(text):
    return [name for name in PAPERS if name in paragraph(text)]


def written(folder):
    return (folder / "praat-prosody-methods.txt").read_text("utf-8-sig")


def test_the_defaults_are_not_credited_to_the_papers(example_result):
    text = example_result.methods_paragraph
    assert f"praat-prosody {__version__}" in text and "Praat 6.1.38" in text
    assert cited(text) == ["Mixdorff", "Brindöpke"]
    assert "Existing American ToBI labels guided the search" in text
    assert f"Fb was estimated at {example_result.commands.base_frequency:.1f} Hz" in text
    assert "\nMixdorff, H., & Fujisaki, H. (1997). Automated" in text and "Sakurai" not in text
    assert "prominence" not in text and "but for" not in text


@pytest.mark.parametrize(
    ("options", "papers", "phrase"),
    [
        (
            {"only": "boundaries", "boundaries_method": "lowpass", "lowpass_corner": 7},
            ["Sakurai"],
            "-corner 7.",
        ),
        (
            {"only": "fujisaki", "fujisaki_method": "derivative", "alpha": 3},
            ["Hirose et al."],
            "alpha was fixed at 3",
        ),
        ({"only": "fujisaki", "fujisaki_method": "tobi"}, ["Mixdorff"], "those that the tone labels imply"),
        ({"only": "fujisaki", "seed_from_auto_tones": True}, ["Mixdorff"], "Automatic American ToBI labels"),
        ({"only": "breaks", "breaks_method": "kang"}, ["Kang"], "without their tone model"),
        ({"only": "ipo", "ipo_method": "stylisation", "ipo_inventory": "dutch"}, [], "the Dutch inventory. Each"),
        ({"only": "ipo", "ipo_check": "none"}, ["Brindöpke"], "resynthesised speech. Options"),
        ({"only": "prominence", "prominence_cues": "acoustic"}, [], "F0, duration and energy; from"),
        ({"only": "tones", "tones_dialect": "todi"}, [], "a table of rules (ToDI)"),
        (
            {"only": "measures", "contour_points": 7},
            [],
            "recording's median. Contours were time-normalised to 7",
        ),
    ],
)
def test_each_method_and_option_is_named(options, papers, phrase):
    text = analyse(EXAMPLE, EXAMPLE_GRID, **options).methods_paragraph
    assert cited(text) == papers and phrase in text


@pytest.mark.parametrize("name", ["boundaries", "fujisaki", "breaks", "ipo"])
def test_every_method_that_can_be_chosen_or_trained_has_its_words(name):
    analysis = ANALYSES[name]
    methods = {*fields_of(Options)[f"{name}_method"].choices, *(analysis.training.methods if analysis.training else ())}
    recorded = {f"{method}, openai/whisper-base" if method == "whisper" else method for method in methods}
    texts = {analysis.methods_text.load()(MethodUse.of(method, [], {})) for method in recorded}
    assert len(texts) == len(methods)
    assert not any(f"the method {method}" in text for text in texts for method in methods)


def test_it_tells_where_f0_and_the_words_came_from():
    pitch = parselmouth.Sound(str(EXAMPLE)).to_pitch()
    text = analyse(EXAMPLE, pitch=pitch, only="boundaries").methods_paragraph
    assert "made beforehand" in text and "autocorrelation" not in text and "found in the signal" in text
    said = "unless to be rather cold hearted and rather selfish is to be ill disposed"
    text = analyse(EXAMPLE, text=said, language="en", only="breaks").methods_paragraph
    assert "words, syllables and phones came from the program's forced alignment" in text and said not in text


def test_a_model_of_the_users_is_named_without_its_folder():
    model = ROOT / "tests" / "stored" / "prominence-2.json"
    text = analyse(EXAMPLE, EXAMPLE_GRID, only="prominence", prominence_model=model).methods_paragraph
    assert "but for --prominence-model prominence-2.json." in text


def test_what_holds_for_only_some_recordings_is_marked(corpus, tmp_path):
    (corpus / "one.TextGrid").unlink()
    done = analyse_corpus(corpus, tmp_path, only="boundaries,breaks", jobs=1)
    text = written(tmp_path)
    assert text == done.methods_paragraph
    assert "[1 of 2 recordings or speakers:] Each word was given a break index" in text
    assert "signal. [1 of 2 recordings or speakers:] The times of the words and phones" in text
    assert "tiers. Phrase boundaries were found" in text


def test_corrections_are_counted_and_an_earlier_runs_method_is_known(command, corpus, tmp_path):
    out, run = tmp_path / "out", ("--only", "breaks", "--jobs", 1)
    first = ("analyse", corpus, "-o", out, *run, "--breaks-method", "kang", "--resume")
    assert "praat-prosody-methods.txt" in command(*first)[1]
    assert "Afterwards" not in written(out)
    for index in (0, 1):
        retype(out / "one.TextGrid", "pbi", index, "9")
    command(*first)
    assert "Afterwards 2 of these labels were changed" in written(out) and "earlier run" not in written(out)

    command("analyse", corpus, "--textgrid", out, "-o", tmp_path / "final", *run, "--existing-tiers", "keep")
    text = written(tmp_path / "final")
    assert cited(text) == ["Kang"] and "Afterwards 2 of" in text
    assert "made by an earlier run" in text and "defaults" not in text


def test_it_says_what_it_does_not_cover(command, corpus, tmp_path):
    command("analyse", corpus, "-o", tmp_path / "out", "--only", "breaks", "--jobs", 1)
    assert "other runs" not in written(tmp_path / "out")
    shutil.copy(EXAMPLE_GRID, corpus / "no sound.wav")
    command("analyse", corpus, "-o", tmp_path / "out", "--only", "fujisaki", "--per-speaker", "--jobs", 1)
    text = written(tmp_path / "out")
    assert "results of other runs" in text and "1 recording(s) failed" in text
    assert "break index" not in text and "Fb was estimated for each speaker" in text

"""Files that the first release wrote, which every release must open. They were made from synthetic speech.

Never regenerate the samples in stored/; add new ones beside them.
"""

import json
from pathlib import Path

import pytest

from praat_prosody import analyse
from synthetic import EXAMPLE, melody_corpus, tiers_of

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("name", ["breaks-trees-1", "breaks-kang-1"])
def test_break_models_of_format_1(labelled_corpus, name):
    sound = labelled_corpus / "s0_0.wav"
    tiers = tiers_of(
        analyse(sound, sound.with_suffix(".TextGrid"), only="breaks", breaks_model=STORED / f"{name}.json")
    )
    assert tiers["pbi"] == tiers["breaks"]


def test_a_boundary_model_of_format_1_also_when_laid_out_anew(labelled_corpus, tmp_path):
    (tmp_path / "m.json").write_text(json.dumps(json.loads((STORED / "boundaries-1.json").read_text()), indent=2))
    sound = labelled_corpus / "s0_0.wav"
    tiers = tiers_of(
        analyse(sound, sound.with_suffix(".TextGrid"), only="boundaries", boundaries_model=tmp_path / "m.json")
    )
    assert [mark.start for mark in tiers["phrase-boundary"]] == [m.start for m in tiers["breaks"][:-1] if m.text >= "2"]


@pytest.mark.parametrize("name", ["ipo-network-1", "ipo-polynomial-1"])
def test_ipo_models_of_format_1(tmp_path, name):
    result = analyse(melody_corpus(tmp_path, 1) / "m0.wav", only="ipo", ipo_model=STORED / f"{name}.json")
    assert " ".join(mark.text for mark in tiers_of(result)["ipo"]) == "quiet flat up flat down flat quiet"


def test_a_run_record_of_format_1_with_every_option_of_its_release(command, tmp_path):
    assert command("analyse", EXAMPLE, "-o", tmp_path, "--options", STORED / "run-1.json")[0] == 0
    assert (tmp_path / "austen.PAC").read_text().splitlines()[20].endswith("2.5000")

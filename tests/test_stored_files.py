"""Files that earlier releases wrote, which every release must open. They are of synthetic speech or the example.

Never regenerate the samples in stored/; add new ones beside them.
"""

import json
import shutil
from itertools import pairwise
from pathlib import Path

import parselmouth
import pytest

from correcting import grid_in, tier_in
from praat_prosody import analyse, analyse_corpus
from praat_prosody.formats.elan.reading import read_elan
from praat_prosody.formats.textgrid.files import to_parselmouth
from surroundings import PAUSED, PAUSED_WORDS
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, grid_of, melody_corpus, sound_of, tiers_of
from tunes import sentence, with_tiers

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("name", ["breaks-trees-1", "breaks-kang-1", "breaks-trees-2", "breaks-kang-2"])
def test_break_models_of_every_format(labelled_corpus, name):
    sound = labelled_corpus / "s0_0.wav"
    tiers = tiers_of(
        analyse(sound, sound.with_suffix(".TextGrid"), only="breaks", breaks_model=STORED / f"{name}.json")
    )
    assert tiers["pbi"] == tiers["breaks"]


@pytest.mark.parametrize("name", ["boundaries-1", "boundaries-2"])
def test_boundary_models_of_every_format_also_when_laid_out_anew(labelled_corpus, tmp_path, name):
    (tmp_path / "m.json").write_text(json.dumps(json.loads((STORED / f"{name}.json").read_text()), indent=2))
    sound = labelled_corpus / "s0_0.wav"
    tiers = tiers_of(
        analyse(sound, sound.with_suffix(".TextGrid"), only="boundaries", boundaries_model=tmp_path / "m.json")
    )
    assert [mark.start for mark in tiers["phrase-boundary"]] == [m.start for m in tiers["breaks"][:-1] if m.text >= "2"]


def test_a_pitch_only_lda(labelled_corpus):
    sound = labelled_corpus / "s0_0.wav"
    result = analyse(
        sound, sound.with_suffix(".TextGrid"), only="breaks", breaks_model=STORED / "breaks-kang-pitch-2.json"
    )
    assert result.methods == {"breaks": "kang-pitch"}
    assert len({row["p3"] for row in result.tables["breaks"]}) == 9


@pytest.mark.parametrize(
    "name",
    [
        "ipo-network-1",
        "ipo-polynomial-1",
        "ipo-network-2",
        "ipo-polynomial-2",
        "ipo-polynomial-plain-2",
        "ipo-temporal-2",
    ],
)
def test_ipo_models_of_every_format(tmp_path, name):
    result = analyse(melody_corpus(tmp_path, 1) / "m0.wav", only="ipo", ipo_model=STORED / f"{name}.json")
    assert " ".join(mark.text for mark in tiers_of(result)["ipo"]) == "quiet flat up flat down flat quiet"


def test_a_run_record_of_format_1_with_every_option_of_its_release(command, tmp_path):
    assert command("analyse", EXAMPLE, "-o", tmp_path, "--options", STORED / "run-1.json")[0] == 0
    assert (tmp_path / "austen.PAC").read_text().splitlines()[20].endswith("2.5000")


def test_a_model_of_format_1_gets_word_times_that_are_not_trimmed_to_the_speech():
    gapless = [(before[1], end, label) for before, (_, end, label) in pairwise(PAUSED_WORDS)]
    grid = to_parselmouth(grid_of(len(PAUSED) / RATE, words=gapless))

    def after_selfish(name):
        rows = analyse(sound_of(PAUSED), grid, only="breaks", breaks_model=STORED / name).tables["breaks"]
        return next(row for row in rows if row["word"] == "selfish")

    first, second = after_selfish("breaks-trees-1.json"), after_selfish("breaks-trees-2.json")
    assert (first["pause"], second["pause"]) == (0, pytest.approx(1, abs=0.1))
    assert first["next_word_length"] > second["next_word_length"] + 1


def test_models_of_prominence_and_of_tones():
    models = {"prominence_model": STORED / "prominence-2.json", "tones_model": STORED / "tones-2.json"}
    result = analyse(*with_tiers(sentence((0, 3), size=9)), only="tones", **models)
    assert [row["word"] for row in result.tables["tones"]] == ["w0", "w3", "w5", "w5"]
    assert [row["label"] for row in result.tables["tones"]][::3] == ["Big*", "Down%"]


def test_tables_of_tone_rules_and_of_function_words():
    tables = {"tones_rules": STORED / "tones-rules-1.tsv", "function_words": STORED / "function-words-1.tsv"}
    result = analyse(*with_tiers(sentence((0, 4))), only="prominence,tones", **tables)
    assert [row["label"] for row in result.tables["tones"]] == ["%L", "H*L", "H*L", "L%"]
    assert "function words" in result.methods["prominence"]


def test_a_record_with_prominence_and_tones():
    sound, grid = sound_of(sentence((1, 4))), STORED / "record-accents-1.TextGrid"
    tables = analyse(sound, grid, only="prominence,tones,measures", existing_tiers="keep").tables
    for name, rows in json.loads(grid.with_suffix(".json").read_text()).items():
        assert [{column: row[column] for column in rows[0]} for row in tables[name]] == rows
    assert tables["speakers"][0]["syllables"] == 12


def test_a_model_of_tunes():
    tunes = [
        analyse(sound_of(sentence(rises=rises)), only="tunes", tunes_model=STORED / "tunes-2.json")
        for rises in (True, False)
    ]
    assert [result.tables["tunes"][0]["tune"] for result in tunes] == ["rise", "fall"]


def test_a_record_with_a_tune_and_an_accepted_label():
    result = analyse(
        STORED / "hesitant.flac", STORED / "record-doubts-1.TextGrid", only="boundaries,tunes", existing_tiers="keep"
    )
    assert [(row["tune"], row["confidence"]) for row in result.tables["tunes"]] == [("fall", 0.95)]
    assert [mark.text for mark in tier_in(grid_in(result), "prosody-doubts").marks] == ["ok [0.66]"]


def test_a_record_that_names_a_corrected_pitch_file(tmp_path, monkeypatch):
    sound, grid = STORED / "corpus" / "a.flac", STORED / "record-pitch-file-1.TextGrid"
    monkeypatch.chdir(tmp_path)
    Path("results/.praat-prosody").mkdir(parents=True)
    pitch = parselmouth.Sound(str(sound)).to_pitch()
    parselmouth.praat.call(pitch, "Formula", "2 * self")
    pitch.save("results/a.Pitch")

    def mean_f0(textgrid):
        rows = analyse(sound, textgrid, only="measures", existing_tiers="keep").tables["intervals"]
        return rows[0]["f0_mean_hz"]

    assert mean_f0(grid) == pytest.approx(2 * mean_f0(sound.with_suffix(".TextGrid")), rel=0.03)


def test_the_conditions_and_the_review_of_a_results_folder(tmp_path):
    (tmp_path / ".praat-prosody").mkdir()
    shutil.copy(STORED / "trials-1.conditions", tmp_path / ".praat-prosody" / "trials.conditions")
    shutil.copy(STORED / "review-1.tsv", tmp_path / "review.tsv")
    (row,) = analyse_corpus(STORED / "corpus", tmp_path, only="boundaries", jobs=1).tables["recordings"]
    assert (row["condition"], row["review"], row["review_reason"]) == ("question", "rejected", "a cough")


def test_our_tiers_in_an_elan_file():
    tiers = {tier.name: tier for tier in read_elan(STORED / "results-1.eaf").tiers}
    assert (tiers["phrase-boundary"].is_interval, tiers["phrase-boundary"].labelled) == (False, [(3.63, 3.63, "0.81")])
    assert tiers["fujisaki-accent"].labelled[0] == (0.23, 0.459, "Aa=0.28")


def test_a_record_with_whispers_evidence_is_read_without_whisper():
    grid = STORED / "record-whisper-1.TextGrid"
    rows = analyse(EXAMPLE, grid, only="breaks", existing_tiers="keep", whisper_model="no/model").tables["breaks"]
    row = next(row for row in rows if row["word"] == "selfish")
    assert [row[name] for name in ("p_major_own", "whisper_log_odds", "text_log_odds")] == [0.751, -0.804, -0.3603]


def test_models_that_have_learned_with_whisper(tiny_whisper):
    models = {f"{task}_model": STORED / f"{task}-whisper-2.json" for task in ("breaks", "boundaries")}
    tables = analyse(EXAMPLE, EXAMPLE_GRID, only="breaks,boundaries", whisper_model=tiny_whisper, **models).tables
    assert [row["word"] for row in tables["breaks"] if row["index"] == 3] == ["hearted", "selfish", "disposed"]
    assert len(tables["boundaries"]) >= 1 and tables["breaks"][0]["whisper_log_odds"] < 0

"""The methods whisper, and the punctuation of a transcript."""

import json
import shutil

import numpy as np
import pytest
from pytest import approx

from praat_prosody import align, analyse, train
from praat_prosody.analyses.whisper_cues import whisper_odds
from praat_prosody.analyses.written_words import with_punctuation
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.textgrid.files import to_parselmouth, write_textgrid
from praat_prosody.formats.tiers import Grid, Mark, Segment, Tier
from praat_prosody.speech.whisper import punctuation
from spoken import AUSTEN
from surroundings import SPEECH, WORDS
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, sound_of, tiers_of

END = len(SPEECH) / RATE


def grid_with(labels, *further):
    words = Tier("words", True, tuple(Mark(a, b, label) for (a, b, _), label in zip(WORDS, labels, strict=True)))
    return Grid(0, END, tuple(tier.fitted(0, END) for tier in (words, *further)))


def major(result):
    return np.array([row["p2"] + row["p3"] for row in result.tables["breaks"]])


@pytest.fixture(scope="module")
def options(tiny_whisper):
    return {"only": "boundaries,breaks", "whisper_model": tiny_whisper}


@pytest.fixture(scope="module")
def with_whisper(options):
    return analyse(EXAMPLE, EXAMPLE_GRID, breaks_method="whisper", boundaries_method="whisper", **options)


def test_the_weighted_sum_by_hand():
    """0.9 ln(1/4) + 0.5 * 2 + 1.4 is 1.152, against our own ln(1/4)."""
    odds = whisper_odds(np.array([0.2, 0.2]), {"whisper_log_odds": np.array([2.0, np.nan])})
    assert odds == approx([4 * np.exp(1.152), 1], rel=0.001)


def test_whisper_hears_the_commas_and_both_kinds_of_evidence_are_kept(with_whisper, example_result):
    rows = with_whisper.tables["breaks"][:-1]
    own, sound, text = (
        np.array([row[name] for row in rows]) for name in ("p_major_own", "whisper_log_odds", "text_log_odds")
    )
    assert {rows[place]["word"] for place in np.argsort(sound)[-2:]} == {"hearted", "selfish"}
    assert np.abs(sound - text).mean() > 0.5
    assert own == approx(major(example_result)[:-1], abs=1e-4)
    combined = 1 / (1 + np.exp(-(0.9 * np.log(own / (1 - own)) + 0.5 * sound + 1.4)))
    assert major(with_whisper)[:-1] == approx(combined, abs=0.005)
    strengths = [row["strength"] for row in with_whisper.tables["boundaries"]]
    assert strengths == approx(combined[combined > 0.5], abs=0.005)
    assert example_result.tables["breaks"][0]["whisper_log_odds"] is None
    assert "Radford et al., 2023" in with_whisper.methods_paragraph


def test_the_evidence_is_read_back_from_the_textgrid_without_whisper(with_whisper):
    kept = analyse(EXAMPLE, with_whisper.textgrid, only="breaks", existing_tiers="keep", whisper_model="no/model")
    assert repr(kept.tables["breaks"]) == repr(with_whisper.tables["breaks"])  # some cues are NaN


def test_the_users_punctuation_and_capitals_give_nothing_away(with_whisper, options):
    labels = [f"{label.upper()}," for _, _, label in WORDS]
    result = analyse(EXAMPLE, to_parselmouth(grid_with(labels)), breaks_method="whisper", **options)
    found, expected = ([row["whisper_log_odds"] for row in one.tables["breaks"]] for one in (result, with_whisper))
    assert found == approx(expected, abs=0.2)


def test_words_that_whisper_cannot_follow_leave_our_own_result(options):
    unsaid = "nickel parliament goat theorem velvet harbor lithium senate onion tunnel bishop plasma carpet oxygen"
    grid = to_parselmouth(grid_with(unsaid.split()))
    result = analyse(EXAMPLE, grid, breaks_method="whisper", **options)
    assert major(result) == approx(major(analyse(EXAMPLE, grid, **options)))
    assert any("cannot follow 14 of the 14 words" in notice for notice in result.notices)


def test_without_words_the_boundaries_are_our_own_and_say_so(options):
    result = analyse(sound_of(SPEECH), boundaries_method="whisper", **options)
    assert result.methods["boundaries"] == "cues"
    assert any("Add --transcribe" in notice for notice in result.notices)


def test_long_speech_is_heard_in_parts_that_end_at_pauses_and_lack_the_other_speaker():
    starts = np.cumsum([0.3 + 9 * (number == 50) + 0.2 * (number == 110) for number in range(150)])
    words = [Segment(start, start + 0.3) for start in starts]
    assert [(part.start, part.stop) for part in punctuation._parts(words, [3] * 150)] == [
        (0, 50),
        (50, 110),
        (110, 150),
    ]
    assert [part.stop for part in punctuation._parts([Segment(0, 99), Segment(99, 100)], [3, 3])] == [1, 2]
    samples = punctuation._sound_of([Segment(1, 2), Segment(9, 10)], Signal(np.ones(11 * RATE)), [Segment(2.1, 8.9)])
    assert (len(samples), samples.sum()) == approx((3.6 * RATE, 3.0 * RATE), abs=2)


@pytest.mark.parametrize("task", ["breaks", "boundaries"])
def test_a_model_can_learn_from_whisper_and_then_uses_it_unasked(tiny_whisper, tmp_path, task):
    levels = [Mark(end, end, "3" if label in ("hearted", "selfish", "disposed") else "0") for _, end, label in WORDS]
    shutil.copy(EXAMPLE, tmp_path / "x.wav")
    write_textgrid(
        grid_with([label for _, _, label in WORDS], Tier("breaks", False, tuple(levels))), tmp_path / "x.TextGrid"
    )
    model = train(task, tmp_path, tmp_path / "m.json", method="whisper", whisper_model=tiny_whisper, folds=0)
    assert "whisper_log_odds" in json.dumps(json.loads(model.path.read_text())["model"])
    result = analyse(EXAMPLE, EXAMPLE_GRID, only=task, whisper_model=tiny_whisper, **{f"{task}_model": model})
    assert "according to Whisper" in result.methods_paragraph


def test_a_transcripts_marks_go_to_the_words_that_it_shares():
    labels = ["well", "uh", "I", "don't", "know", "你好", "吗"]
    marked = with_punctuation(labels, "“Well,” I really don't know... ¿你好，吗？")
    assert marked == ["well,”", "uh", "I", "don't", "know...", "你好，", "吗？"]
    assert with_punctuation(labels, "Well, that is another text.") == labels


def test_punctuation_reaches_the_breaks_of_aligned_words(tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "x.wav")
    (tmp_path / "x.txt").write_text(AUSTEN.replace("selfish, is to be", "selfish is to be."))
    aligned = align(tmp_path / "x.wav", language="en").textgrid
    plain = analyse(tmp_path / "x.wav", aligned, only="breaks")
    for inputs, options in (((aligned,), {}), ((), {"language": "en"})):
        result = analyse(tmp_path / "x.wav", *inputs, only="breaks", punctuation=True, **options)
        assert major(result)[11] > 10 * major(plain)[11]
        assert major(result)[8] < major(plain)[8]
        assert tiers_of(result)["words"] == tiers_of(plain)["words"]
        assert not any("changed nothing" in notice for notice in result.notices)

"""The end of a phrase: what is measured there, and the last tone and IPO movement that follow from it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from correcting import grid_in, tier_in
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.endings import measure_ending
from synthetic import RATE, even_syllables, grid_of, sound_of, speech_of, voice

WORDS = [(0.2, 0.6, "Mary"), (0.6, 0.8, "is"), (0.8, 1.4, "leaving")]
# Times, and semitones above 150 Hz.
TUNES = {
    "fall": [(0.2, 3), (0.35, 8), (0.6, 3), (0.8, 3), (0.95, 7), (1.2, 0), (1.4, -1)],
    "fall that drifts up": [(0.2, 3), (0.35, 10), (0.6, 4), (0.8, 4), (0.95, 9), (1.15, -1), (1.4, 1)],
    "question": [(0.2, 3), (0.35, 6), (0.6, 3), (0.9, 0), (1.1, 0), (1.4, 13)],
    "question that sags": [(0.2, 3), (0.35, 6), (0.6, 3), (0.9, 0), (1.05, 0), (1.35, 13), (1.4, 11)],
    "shallow rise-fall-rise": [(0.2, 2), (0.6, 1), (0.85, 0), (1.05, 6), (1.22, 4), (1.4, 6.5)],
    "contradiction": [(0.2, 7), (0.4, 15), (0.7, 2), (0.9, 0), (1.2, 0), (1.4, 8)],
}


def spoken(tune):
    times, semitones = zip(*TUNES[tune], strict=True)
    return voice(lambda t: 150 * 2 ** (np.interp(t, times, semitones) / 12), 1.7, even_syllables(0.2, 1.4))


def analysed(samples, words=WORDS, **options):
    return analyse(sound_of(samples), to_parselmouth(grid_of(1.7, words=words)), only="ipo,tones", **options)


def test_the_last_rise_runs_from_the_valley_to_the_top_before_the_voice_sags():
    ending = measure_ending(speech_of(spoken("question that sags")), Segment(0, 1.7))
    assert (ending.rise, ending.over_peak) == approx((13, 13 - 6), abs=0.5)
    assert ending.top == approx(1.35, abs=0.015) and ending.support == 1


@pytest.mark.parametrize(
    ("tune", "tone"),
    [
        ("fall", "L-L%"),
        ("fall that drifts up", "L-L%"),
        ("question", "H-H%"),
        ("question that sags", "H-H%"),
        ("shallow rise-fall-rise", "L-H%"),
        ("contradiction", "L-H%"),
    ],
)
def test_the_last_tone_and_the_last_movement_follow_the_tune(tune, tone):
    tables = analysed(spoken(tune)).tables
    assert tables["tones"][-1]["label"] == tone
    last = [row["label"] for row in tables["movements"] if row["label"] not in "DP"][-1]
    assert last.isalpha() == tone.endswith("H%")


def test_a_last_word_with_no_f0_gets_no_default_tone_but_a_doubt():
    samples, last_word = spoken("question"), slice(round(0.8 * RATE), round(1.4 * RATE))
    samples[last_word] = np.convolve(np.random.default_rng(0).normal(0, 0.03, len(samples)), np.hanning(9), "same")[
        last_word
    ]
    result = analysed(samples)
    assert [result.tables["tones"][-1][column] for column in ("label", "kind", "confidence")] == ["X%?", "major", 0]
    assert any("[X%?]" in mark.text for mark in tier_in(grid_in(result), "prosody-doubts").marks)
    assert [row for row in result.tables["movements"] if row["label"] not in "DP"][-1]["confidence"] < 0.3
    assert [row for row in result.tables["movements"] if row["label"] == "D"][-1]["confidence"] < 0.3


def test_an_ending_whose_f0_is_faint_has_little_support():
    speech = speech_of(spoken("fall"))
    faint = replace(speech, weights=np.where(speech.times > 1.0, 0.04 * speech.weights, speech.weights))
    assert [measure_ending(one, Segment(0, 1.7)).support for one in (speech, faint)] == approx([1, 0.5], abs=0.05)


def test_the_edge_tone_stands_at_the_words_end_though_the_voice_goes_on():
    last = analysed(spoken("question"), [*WORDS[:2], (0.8, 1.25, "leaving")]).tables["tones"][-1]
    assert (last["time"], last["label"]) == (1.25, "H-H%")


@pytest.mark.parametrize(("dialect", "count"), [("tobi", 1), ("todi", 0)])
def test_tobi_has_an_accent_in_every_phrase_and_todi_need_not(monkeypatch, dialect, count):
    monkeypatch.setattr(
        "praat_prosody.analyses.prominence.model.ProminenceModel.probabilities", lambda *_: np.array([0.1, 0.0, 0.3])
    )
    result = analysed(spoken("fall"), tones_dialect=dialect)
    assert [row["word"] for row in result.tables["tones"] if row["kind"] == "accent"] == ["leaving"] * count
    doubts = [mark.text for tier in grid_in(result).tiers if tier.name == "prosody-doubts" for mark in tier.marks]
    assert sum("accent?" in doubt for doubt in doubts) == count

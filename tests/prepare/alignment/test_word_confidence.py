"""The aligner's confidences and the times in its tables, against words whose true times are known."""

import numpy as np
from pytest import approx

from praat_prosody import align
from praat_prosody.formats.tiers import Segment
from praat_prosody.prepare.alignment.confidence import word_problems
from praat_prosody.prepare.alignment.decoding.phone_times import PlacedWord
from praat_prosody.prepare.alignment.decoding.viterbi import Word
from praat_prosody.prepare.alignment.text.tokens import Token
from spoken import AUSTEN
from surroundings import SPEECH, WORDS, in_noise
from synthetic import sound_of


def aligned(samples):
    return align(sound_of(samples), text=AUSTEN, language="en").words


def test_in_loud_noise_the_mean_confidence_is_about_the_share_of_words_that_are_right():
    """A word is right if both its edges are within 0.1 s. Noise lowers the fit much sooner than it moves them."""
    rows = aligned(in_noise(SPEECH, 0))
    errors = [
        max(abs(row["start"] - start), abs(row["end"] - end)) for row, (start, end, _) in zip(rows, WORDS, strict=True)
    ]
    assert np.mean([row["confidence"] for row in rows]) == approx(np.mean(np.less(errors, 0.1)), abs=0.18)


def test_the_table_has_the_ends_of_the_words():
    assert np.mean([abs(row["end"] - end) for row, (_, end, _) in zip(aligned(SPEECH), WORDS, strict=True)]) < 0.04


def test_a_stretch_that_does_not_fit_runs_from_its_first_word_to_its_last():
    words = [Word(Token(text), []) for text in ("one", "two", "three", "four")]
    placed = [PlacedWord(number, (), (number, number + 1), 0.0, 0.0) for number in range(4)]
    problems = word_problems(words, placed, [0.9, 0.1, 0.4, 0.6], np.arange(4) == 1, Segment(0, 4))
    assert list(problems) == [("does not fit", 1, 3, "two three", "")]


def test_doubtful_words_alone_are_not_reported_unless_many_in_a_row_clearly_do_not_fit():
    words = [Word(Token(text), []) for text in ("one", "two", "three", "four")]

    def reported(score, information):
        placed = [PlacedWord(number, (), (number, number + 1), score, information) for number in range(4)]
        return [problem.text for problem in word_problems(words, placed, [0.1] * 4, np.zeros(4, bool), Segment(0, 4))]

    assert reported(score=60, information=200) == reported(score=0, information=20) == []
    assert reported(score=0, information=200) == ["one two three four"]

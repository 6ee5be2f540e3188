"""Loops, stretches and utterances, without Whisper."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from pytest import approx

from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.tiers import Mark, Segment
from praat_prosody.prepare.alignment.passages import AlignedSpeech, AlignedWord
from praat_prosody.prepare.recognition.decoding import repeated_tokens
from praat_prosody.prepare.recognition.stretches import LONGEST_STRETCH, SpeechFinder
from praat_prosody.prepare.recognition.utterances import RecognisedText, recognised_confidence, with_recognition
from surroundings import SPEECH, WORDS
from synthetic import RATE


def test_a_loop_is_told_from_a_speakers_repetition():
    assert repeated_tokens([1, 2, *[7, 8] * 4]) == 0  # "no, no, no, no,"
    assert repeated_tokens([1, 2, *[7, 8] * 7]) == 12
    assert repeated_tokens([1, *[3, 4, 5, 6, 7] * 3]) == 0
    assert repeated_tokens([1, *[3, 4, 5, 6, 7] * 4]) == 15


def test_long_speech_is_cut_in_its_pauses_and_none_is_lost():
    samples, period = np.tile(SPEECH / np.abs(SPEECH).max(), 9), len(SPEECH) / RATE
    stretches = SpeechFinder(Signal(samples.astype(np.float32))).stretches([Segment(0, 9 * period)])
    assert max(stretch.duration for stretch in stretches) <= LONGEST_STRETCH
    assert all(first.end == second.start for first, second in pairwise(stretches))
    assert not any(start < stretch.end % period < end for stretch in stretches for start, end, _ in WORDS)
    assert stretches[-1].end > 8 * period + WORDS[-1][1]


def test_utterances_keep_all_the_text_and_each_word_gets_its_own_tokens_probability():
    pieces = [" Is", " this", " it", "?", " ¿", "S", "", "í", " thanks", " so", " then"]
    probabilities = [1, 1, 0.5, 0.1, 1, 0.8, 0.5, 0.5, 1, 1, 1]
    times = {"Is": (0.5, 1), "it": (1, 2), "Sí": (2.1, 3), "so": (3, 4), "then": (6, 6.95)}
    words = [AlignedWord(text, SimpleNamespace(start=a, end=b), 0.9) for text, (a, b) in times.items()]
    speech = with_recognition(AlignedSpeech(words), [RecognisedText.of(Segment(0, 7), pieces, probabilities)])
    expected = [recognised_confidence(0.9, probability) for probability in (1, 0.5, 0.2, 1, 1)]
    assert [word.confidence for word in speech.words] == approx(expected)
    assert speech.utterances == [
        Mark(approx(0.35), approx(2.05), "Is this it?"),
        Mark(approx(2.05), approx(4.15), "¿Sí thanks so"),
        Mark(approx(5.85), 7, "then"),
    ]

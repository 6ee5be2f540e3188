import pytest

from synthetic import even_syllables, speech_of, voice

SYLLABLES = [*even_syllables(0.3, 0.9), *even_syllables(1.3, 1.7)]
SAMPLES = voice(lambda t: 130, 2, SYLLABLES)


def spans(segments):
    return [edge for segment in segments for edge in (segment.start, segment.end)]


def test_pauses_and_syllables_come_from_the_signal():
    speech = speech_of(SAMPLES)
    assert spans(speech.pauses) == pytest.approx([0, 0.3, 0.9, 1.3, 1.7, 2], abs=0.025)
    assert spans(speech.syllables) == pytest.approx([t for syllable in SYLLABLES for t in syllable], abs=0.025)


def test_phones_give_exact_vowel_onsets_and_one_onset_consonant():
    phones = [(0.3, 0.35, "m"), (0.35, 0.5, "a"), (0.5, 0.55, "n"), (0.55, 0.6, "d"), (0.6, 0.9, "o")]
    speech = speech_of(SAMPLES, phones=[*phones, (0.9, 1.3, "sil"), (1.3, 1.7, "i")])
    assert [(s.start, s.vowel_onset, s.end) for s in speech.syllables] == [
        (0.3, 0.35, 0.55),
        (0.55, 0.6, 0.9),
        (1.3, 1.3, 1.7),
    ]
    assert spans(speech.pauses) == [0, 0.3, 0.9, 1.3, 1.7, 2]
    assert speech.syllables[1].voicing_end == pytest.approx(0.9, abs=0.01)


def test_a_syllable_tier_wins_over_the_signal():
    speech = speech_of(SAMPLES, syllables=[(0.3, 0.9, "long"), (1.3, 1.7, "one")])
    assert spans(speech.syllables) == [0.3, 0.9, 1.3, 1.7]


def test_speech_that_a_tier_leaves_unlabelled_is_no_pause():
    speech = speech_of(SAMPLES, words=[(1.3, 1.7, "target")])
    assert len(speech.syllables) == 5
    assert spans(speech.pauses)[:4] == pytest.approx([0, 0.3, 0.9, 1.3], abs=0.025)

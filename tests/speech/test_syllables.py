import pytest

from praat_prosody.annotations.labels import find_vowels, is_pause, stress_of
from synthetic import even_syllables, speech_of, voice

SYLLABLES = [*even_syllables(0.3, 0.9), *even_syllables(1.3, 1.7)]
SAMPLES = voice(lambda t: 130, 2, SYLLABLES)


def spans(segments):
    return [edge for segment in segments for edge in (segment.start, segment.end)]


@pytest.mark.parametrize("label", ["", " ", "sil", "sp", "pau", "<p:>", "#", "SIL"])
def test_the_usual_pause_labels_are_known(label):
    assert is_pause(label)
    assert not is_pause(label + "a")


@pytest.mark.parametrize(
    ("phones", "vowels"),
    [
        ("HH AH0 L OW1 Y ER1 V", "AH0 OW1 ER1"),
        ("hh ah l ow y er v", "ah ow er"),
        ("ʃ ˈøː n ə tʲ ɪ̯ n̩ ã", "ˈøː ə n̩ ã"),
        ("S 2: n @ ?aI N { tS", "2: @ ?aI {"),
        ("k o N n i ch i w aa cl U", "o i i aa U"),
        (r"\sh \sw \ng \ef", r"\sw \ef"),
    ],
)
def test_vowels_are_known_in_every_alphabet(phones, vowels):
    labels = phones.split()
    assert [label for label, is_vowel in zip(labels, find_vowels(labels), strict=True) if is_vowel] == vowels.split()


def test_romaji_y_is_a_glide_but_ipa_y_is_a_vowel():
    assert find_vowels(["y", "a", "m", "a", "sh", "i"]) == [False, True, False, True, False, True]
    assert find_vowels(["t", "y", "ʁ"]) == [False, True, False]


def test_stress_is_read_where_labels_give_it():
    assert [stress_of(label) for label in ("AH1", "AH0", "ˈa", "ə", "a")] == [True, False, True, False, None]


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

import pytest

from praat_prosody.annotations.labels import find_vowels, is_pause, stress_of


@pytest.mark.parametrize("label", ["", " ", "sil", "sp", "pau", "<p:>", "#", "SIL"])
def test_the_usual_pause_labels_are_known(label):
    assert is_pause(label)
    assert not is_pause(label + "a")


@pytest.mark.parametrize(
    ("phones", "vowels"),
    [
        ("HH AH0 L OW1 Y ER1 V", "AH0 OW1 ER1"),
        ("hh ah l ow y er v", "ah ow er"),
        ("M AA1 M", "AA1"),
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

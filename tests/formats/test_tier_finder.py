import unicodedata

import pytest

from praat_prosody.analyses.fujisaki.tones import TONES
from praat_prosody.errors import TierError
from praat_prosody.formats.break_labels import BreakScale
from praat_prosody.formats.tier_finder import WORDS, Annotation
from synthetic import grid_of

SPOKEN, OTHER = [(0, 0.4, "one"), (0.4, 1, "two")], [(0, 0.5, "eins"), (0.5, 1, "zwei")]


def annotation(speaker=None, **tiers):
    return Annotation(grid_of(1, **tiers), "talk.TextGrid", speaker)


@pytest.mark.parametrize(
    "name", ["words", "Wort", "ortho", "Anna - words", "ORT-MAU", unicodedata.normalize("NFD", "Wörter")]
)
def test_the_word_tier_is_found_by_its_usual_names(name):
    assert annotation(notes=OTHER, **{name: SPOKEN}).find(WORDS).name == name


def test_content_overrules_a_name():
    classes = [(0, 0.3, "C"), (0.3, 0.6, "F"), (0.6, 1, "C")]
    assert annotation(Word=classes, Text=SPOKEN).find(WORDS).name == "Text"
    assert annotation(tone=[(0.2, "L1"), (0.5, "H1")], phono=[(0, 1, "L*H")]).find(TONES).name == "phono"


def test_two_equal_candidates_are_listed_and_a_speaker_settles_it():
    tiers = {"A - words": SPOKEN, "B - words": OTHER}
    with pytest.raises(TierError, match=r'talk\.TextGrid has 2 word tiers: 1 "A - words", 2 "B - words"'):
        annotation(**tiers).find(WORDS)
    assert annotation("B", **tiers).find(WORDS).name == "B - words"


def test_a_tier_is_chosen_by_name_or_number_or_switched_off():
    both = annotation(words=SPOKEN, mine=OTHER, points=[(0.5, "x")])
    assert both.find(WORDS, "mine") is both.find(WORDS, "2") is both.grid.tiers[1]
    assert both.find(WORDS, "none") is None
    for choice, message in (("7", 'no tier "7"'), ("points", "holds points")):
        with pytest.raises(TierError, match=message):
            both.find(WORDS, choice)


@pytest.mark.parametrize(
    ("labels", "levels"),
    [("0 1 2 3", [0, 1, 2, 3]), ("0 1? 2p 3- 4 x", [0, 0, 1, 2, 3, None]), ("B1 B2 B3 B9", [0, 2, 3, 1])],
)
def test_break_labels_are_mapped_by_their_convention(labels, levels):
    assert list(map(BreakScale.of(labels.split()).level, labels.split())) == levels

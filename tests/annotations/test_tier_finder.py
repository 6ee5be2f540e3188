import unicodedata

import pytest

from praat_prosody import analyse
from praat_prosody.annotations.tier_finder import PHONES, WORDS, Annotation
from praat_prosody.annotations.tones import TONES
from praat_prosody.errors import TierError
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, grid_of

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
    "name", ["A_word-txt-en", "A_word-txt-qaa-x-abc", "word-txt-en", "WRD", "wd@Anna", "POS - words"]
)
def test_the_names_of_flex_elan_and_timit_are_found_beside_glosses(name):
    others = dict.fromkeys(("word-gls", "A_word-gls-en", "words_pos", "A_morph-txt-en", "A_phrase-txt-en"), OTHER)
    assert annotation(**others, **{name: SPOKEN}).find(WORDS).name == name


@pytest.mark.parametrize("usual", ["words", "Text", "Anna - ortho"])
def test_a_rarer_name_never_displaces_a_usual_one(usual):
    assert annotation(WRD=OTHER, **{"A_word-txt-en": OTHER, usual: SPOKEN}).find(WORDS).name == usual


@pytest.mark.parametrize("names", [("A_word-txt-en", "B_word-txt-en"), ("A - ortho", "B - ortho")])
def test_stand_ins_that_cannot_be_told_apart_are_listed_but_stop_nothing(names):
    tiers = {names[0]: SPOKEN, names[1]: OTHER, "word-gls": OTHER}
    both = annotation(**tiers)
    assert both.find(WORDS) is None
    assert f'1 "{names[0]}", 2 "{names[1]}"' in both.not_found["word"]
    assert annotation("B", **tiers).find(WORDS).name == names[1]


@pytest.mark.parametrize(
    ("name", "marks", "reason"),
    [
        ("words", [(0, 3, "to be rather cold")], "sentences or clauses"),
        ("text", [(0, 2, "我们明天去学校上课"), (2, 3.5, "下午回来看书")], "sentences or clauses"),
        ("text", [(0, 2, "今日は天気がいいですね")], "sentences or clauses"),
        ("text", [(0, 2, "วันนี้อากาศดีมากเลยนะครับ")], "sentences or clauses"),
        ("word-gls", SPOKEN, "glosses"),
        ("words", [(0.5, "one")], "points"),
        ("words", [(0, 1, "")], "no labels"),
    ],
)
def test_a_refused_tier_is_named_with_the_reason(name, marks, reason):
    grid = Annotation(grid_of(4, **{name: marks}), "talk.TextGrid")
    with pytest.raises(TierError, match=f'talk.TextGrid: Tier 1 "{name}" was not taken.*{reason}.*--words-tier'):
        grid.require(WORDS)


@pytest.mark.parametrize("word", ["中华人民", "ありがとうございます", "Donaudampfschifffahrt", "มหาวิทยาลัย"])
def test_long_words_spoken_slowly_are_still_words(word):
    assert Annotation(grid_of(2, words=[(0, 1.5, word)]), "x").find(WORDS).name == "words"


def test_a_run_says_why_it_has_no_word_tier_unless_the_tier_is_named():
    textgrid = to_parselmouth(grid_of(5.3, words=[(0.3, 5, "unless to be rather cold")]))
    assert 'Tier 1 "words" was not taken' in analyse(EXAMPLE, textgrid, only="ipo").notices[0]
    assert analyse(EXAMPLE, textgrid, only="ipo", words_tier=1).tiers_used == {"word": "words"}


@pytest.mark.parametrize("name", ["PH - words", "words@PH", "words_PH"])
def test_a_speakers_initials_are_not_taken_for_a_short_tier_name(name):
    assert annotation(**{name: SPOKEN}).find(PHONES) is None
    assert annotation(**{name: SPOKEN, "ph@PH": OTHER}).find(PHONES).name == "ph@PH"


def test_a_tier_is_chosen_whatever_kind_of_space_its_name_has():
    spaced = Annotation(grid_of(1, **{"my tier": [(0, 1, "a")]}), "x")
    assert spaced.find(WORDS, "my\xa0tier").name == "my tier"


@pytest.mark.parametrize(
    "labels", [("0.99", "0,5", "-3"), ("H*", "L+H*", "L-L%"), ("DT", "NN", "VBZ"), ("1", "0", "2")]
)
def test_a_tier_about_words_is_not_taken_for_them_whatever_its_name(labels):
    def tier(texts):
        return [(n / 3, (n + 1) / 3, text) for n, text in enumerate(texts)]

    said = tier(("the", "cat", "sleeps"))
    assert annotation(**{"word score": tier(labels), "transcription": said}).find(WORDS).name == "transcription"
    alone = annotation(**{"word score": tier(labels)})
    assert alone.find(WORDS) is None
    assert 'Tier 1 "word score" was not taken for the word tier, because it holds' in alone.not_found["word"]


def test_numbered_names_and_stress_tags_give_way_to_words_in_the_same_intervals():
    def tier(label):
        return [(n / 8, (n + 1) / 8, label(n)) for n in range(8)]

    names, said = tier("w{}".format), tier(lambda n: "la" + "m" * n)
    assert annotation(word=names, spoken=said).find(WORDS).name == "spoken"
    assert annotation(word=names).find(WORDS).name == "word"
    assert annotation(**{"word stress": tier(lambda n: "sw"[n % 2])}, spoken=said).find(WORDS).name == "spoken"


def test_our_accent_commands_are_no_candidate_for_the_tones():
    found = annotation(**{"fujisaki-accent": [(0, 0.4, "Aa=0.3")]})
    assert (found.find(TONES), found.not_found) == (None, {})


def test_digits_that_were_read_aloud_are_words():
    assert annotation(**{"Anna - words": [(0, 0.4, "1"), (0.4, 0.8, "7")]}).find(WORDS) is not None

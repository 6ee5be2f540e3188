import pytest

from praat_prosody.analyses.fujisaki.tiers.input_labels import read_accent_phrases
from praat_prosody.errors import ProsodyError, TierError
from praat_prosody.formats.tiers import Segment, Tier
from praat_prosody.prepare.japanese import ParsedPhrase, parse_sentence, place_phrases

PARSED = [ParsedPhrase(("h", "o", "N", "o"), 3, 1, "F"), ParsedPhrase(("k", "a", "cl", "t", "a"), 3, 0, "1")]


def phones(text):
    return [Segment(i / 10, (i + 1) / 10, label) for i, label in enumerate(text.split())]


def test_phrases_get_the_times_of_phones_that_differ_a_little():
    tier = place_phrases(PARSED, phones("h o ɴ w o k a Q t a"), "x")
    assert [mark.text for mark in tier.marks] == ["morae=3 type=1 depth=F", "morae=3 type=0 depth=1"]
    assert [mark[:2] for mark in tier.marks] == [(0, 0.5), (0.5, 1.0)]


def test_a_transcript_of_other_speech_is_refused():
    with pytest.raises(ProsodyError, match=r"x\.txt: only"):
        place_phrases(PARSED, phones("s u m i m e s e"), "x.txt")


def test_morae_end_with_vowels_nasals_and_geminates():
    spoken = phones("h o N o k a cl t a")
    first, second = read_accent_phrases(place_phrases(PARSED, spoken, "x"), spoken, "x")
    assert [mora.end for mora in (*first.morae, *second.morae)] == [0.2, 0.3, 0.4, 0.6, 0.7, 0.9]
    assert (first.starts_sentence, second.starts_sentence, second.after_pause) == (True, False, False)


def test_a_label_without_a_type_is_refused():
    with pytest.raises(TierError, match=r'"depth=2" at 0\.000 s'):
        read_accent_phrases(Tier.of_intervals("ap", [(0, 1, "depth=2")]), [], "x")


def test_the_parsers_give_the_depths_of_the_papers_example():
    pytest.importorskip("ja_ginza")
    phrases = parse_sentence("あらゆる現実をすべて自分の方へねじ曲げたのだ。")
    assert [phrase.depth for phrase in phrases][:3] == ["F", "1", "4"]
    assert (phrases[0].morae, phrases[0].accent_type) == (4, 3)

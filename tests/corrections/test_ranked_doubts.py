import pytest

from correcting import grid_in, retype, tier_in
from praat_prosody import analyse, analyse_corpus
from praat_prosody.corrections.doubts import Doubt, rank_of
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID


def doubts_of(**options):
    result = analyse(EXAMPLE, EXAMPLE_GRID, also="prominence,tones", **options)
    return tier_in(grid_in(result), "prosody-doubts").marks


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("4 [2] minor?", ("4", "", "2", " minor?")),
        ("ok Anna - pbi [2]", ("ok", "Anna - pbi", "2", "")),
        ("fujisaki-accent [Aa=0.31] 1.6 st off", ("", "fujisaki-accent", "Aa=0.31", " 1.6 st off")),
    ],
)
def test_doubts_of_this_release_and_of_earlier_ones_are_read(text, parts):
    assert Doubt.parse(text) == parts
    assert str(Doubt.parse(text)) == text


def test_only_as_many_as_were_asked_for_are_marked_and_those_are_the_most_doubtful():
    every, few = doubts_of(doubts_per_minute=1000), doubts_of(doubts_per_minute=2)
    assert len(every) > 2
    assert sorted(map(rank_of, few)) == sorted(map(rank_of, every))[:2]


def test_an_accepted_label_raises_no_doubt_in_a_later_run(corpus, tmp_path):
    options, path = {"also": "prominence,tones", "jobs": 1}, tmp_path / "one.TextGrid"
    analyse_corpus(corpus / "one.wav", tmp_path, **options)
    first = tier_in(read_textgrid(path), "prosody-doubts").marks[0]
    accepted = retype(path, "prosody-doubts", 0, f"ok [{Doubt.parse(first.text).label}]")
    assert not analyse_corpus(corpus / "one.wav", tmp_path, overwrite=True, **options).failures
    doubts = tier_in(read_textgrid(path), "prosody-doubts").marks
    assert (doubts[0].start, rank_of(doubts[0])) == (accepted.start, None)
    assert all(map(rank_of, doubts[1:]))

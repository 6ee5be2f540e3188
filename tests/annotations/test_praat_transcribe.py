"""The tiers of Praat 7's Transcribe interval, named and laid out as its manual shows them."""

import pytest

from praat_prosody import align, analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Grid, Mark, Tier
from surroundings import SPEECH, WORDS
from synthetic import EXAMPLE, RATE, tiers_of


def grid_of(tiers):
    end = len(SPEECH) / RATE
    return to_parselmouth(
        Grid(0, end, tuple(Tier(name, True, tuple(marks)).fitted(0, end) for name, marks in tiers.items()))
    )


def words(first, stop):
    return [Mark(*word) for word in WORDS[first:stop]]


def sentence(first, stop, before="", after="."):
    text = " ".join(label for _, _, label in WORDS[first:stop])
    return [Mark(WORDS[first][0], WORDS[stop - 1][1], before + text + after)]


@pytest.mark.parametrize("name", ["Mary", "words", "text"])
def test_sentences_with_their_words(name):
    result = analyse(EXAMPLE, grid_of({name: sentence(0, 14), f"{name}/word": words(0, 14)}), only="breaks")
    assert result.tiers_used["word"] == f"{name}/word"
    assert len(result.tables["breaks"]) == 14


@pytest.mark.parametrize("name", ["Mary", "words"])
def test_two_speakers_with_their_words(name):
    first = {f"{name}/sp1": sentence(0, 6, after="..."), f"{name}/sp1/w": words(0, 6)}
    second = {f"{name}/sp2": sentence(6, 14, "... "), f"{name}/sp2/w": words(6, 14)}
    result = analyse(EXAMPLE, grid_of(first | second), only="breaks", all_speakers=True)
    counts = {speaker: len(own.tables["breaks"]) for speaker, own in result.speakers.items()}
    assert counts == {f"{name}/sp1": 6, f"{name}/sp2": 8}


@pytest.mark.parametrize("name", ["Mary", "text"])
def test_two_speakers_without_words_are_aligned(name):
    grid = grid_of({f"{name}/sp1": sentence(0, 6, after="..."), f"{name}/sp2": sentence(6, 14, "... ")})
    tiers = tiers_of(align(EXAMPLE, grid, language="en"))
    assert [len(marks) for title, marks in tiers.items() if title.endswith("- words")] == [6, 8]

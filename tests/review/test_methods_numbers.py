"""The numbers in the methods paragraph."""

import pytest

from correcting import grid_in, tier_in, with_marks
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.review.methods_text import methods_of
from tunes import sentence, with_tiers


def described(*, edits=0, has_own_pitch=False):
    """A voice whose break indices were kept from an earlier run."""
    return {
        "speaker": "",
        "methods": {"breaks": "kept"},
        "kept": {"breaks": {"methods": ["trees"], "edits": edits}},
        "tiers_used": {"word": "words"},
        "measures": {"pitch_floor_hz": 75, "pitch_ceiling_hz": 300},
        "inputs": {"has_own_pitch": has_own_pitch},
        "doubts": [],
    }


@pytest.fixture(scope="module")
def corrected():
    """One break index is deleted, and one retyped."""
    sound, grid = with_tiers(sentence())
    options = {"only": "breaks", "pitch_floor": 70, "pitch_ceiling": 320}
    grid = grid_in(analyse(sound, grid, **options))
    _, second, *others = tier_in(grid, "pbi").labelled
    grid = with_marks(grid, "pbi", [second._replace(text="3-"), *others])
    return analyse(sound, to_parselmouth(grid), existing_tiers="keep", **options).methods_paragraph


def test_the_pitch_range_is_the_one_that_was_set(corrected):
    assert "a floor of 70 Hz and a ceiling of 320 Hz" in corrected


def test_a_deleted_label_is_counted_with_the_changed_ones(corrected):
    assert "Afterwards 2 of these labels were changed, added or deleted" in corrected


def test_the_corrections_of_all_recordings_are_added_up():
    assert "Afterwards 5 of these labels" in methods_of([described(edits=2), described(edits=3)], {}).paragraph


def test_each_source_of_f0_has_its_count_of_recordings():
    paragraph = methods_of([described(), described(has_own_pitch=True), described()], {}).paragraph
    assert "[2 of 3 recordings or speakers:] F0 was tracked" in paragraph
    assert "[1 of 3 recordings or speakers:] F0 was taken from a pitch track" in paragraph

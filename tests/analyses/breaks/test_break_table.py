"""The table of words, and the choice of an index from the probabilities."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.breaks.trees import TreeModel
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import grid_of, sound_of, voice

SYLLABLES = [(0.2, 0.3), (0.3, 0.7), (0.9, 1.1), (1.1, 1.35), (1.35, 1.65), (1.65, 1.85)]
WORDS = [(0.2, 0.7, "one"), (0.9, 1.35, "two"), (1.35, 1.85, "three")]


@pytest.fixture(scope="module")
def rows():
    grid = to_parselmouth(grid_of(2.1, words=WORDS, syllables=[(*s, "ma") for s in SYLLABLES]))
    sound = sound_of(voice(lambda t: 140 - 10 * t, 2.1, SYLLABLES))
    return analyse(sound, grid, only="breaks", breaks_method="kang").tables["breaks"]


def test_each_word_has_its_duration_ratios_and_its_pause(rows):
    assert [(row["start"], row["end"], row["word"]) for row in rows] == WORDS
    assert [rows[0][name] for name in ("penul", "post", "pause")] == pytest.approx([0.1 / 0.4, 0.2 / 0.4, 0.2])
    assert [rows[1][name] for name in ("penul", "post", "pause")] == pytest.approx([0.2 / 0.25, 0.3 / 0.25, 0])


def test_the_index_is_the_likeliest_level_and_the_expected_index_is_the_mean(rows):
    for row in rows:
        assert row[f"p{row['index']}"] == max(row[f"p{level}"] for level in range(4))
        assert row["expected_index"] == pytest.approx(row["p1"] + 2 * row["p2"] + 3 * row["p3"])
    assert (rows[-1]["index"], rows[-1]["p3"]) == (3, 1)


@pytest.mark.parametrize(
    ("probabilities", "emphasis", "level"),
    [
        ([0.5, 0.3, 0.1, 0.1], [1, 1, 1, 1], 0),
        ([0.5, 0.3, 0.1, 0.1], [1, 2, 1, 1], 1),
        ([0.4, 0.0, 0.32, 0.28], [1, 1, 1, 1], 2),
        ([0.4, 0.0, 0.32, 0.28], [1, 1, 1, 2], 3),
    ],
)
def test_the_trees_decide_major_or_not_first_and_favour_rare_levels(probabilities, emphasis, level):
    assert TreeModel(None, None, None, np.array(emphasis)).levels(np.array([probabilities])).tolist() == [level]

"""No method names a movement that cannot be heard."""

from dataclasses import replace

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.ipo.confirmation import with_audible_edges
from praat_prosody.analyses.ipo.inventory import Movement, read_inventory
from praat_prosody.analyses.ipo.trained_inventory import checked_in_place, fitting_inventory, measured_inventory
from praat_prosody.formats.tiers import Mark, Segment
from synthetic import EXAMPLE, EXAMPLE_GRID, even_syllables, speech_of, voice

GERMAN = read_inventory("german")
SPEECH = speech_of(
    voice(lambda t: 110 * 2 ** (np.interp(t, [0.9, 1.1, 1.9, 2.1], [0, 7, 7, 0]) / 12), 3, even_syllables(0.3, 2.7))
)
TUNE = [Mark(0, 0.3, "sil"), Mark(0.3, 0.9, "lo"), Mark(0.9, 1.1, "up"), Mark(1.1, 1.9, "hi"), Mark(1.9, 2.1, "down")]
TUNE += [Mark(2.1, 2.7, "lo"), Mark(2.7, 3, "sil")]


@pytest.mark.parametrize("grid", [None, EXAMPLE_GRID])
@pytest.mark.parametrize("method", ["network", "polynomial", "stylisation"])
def test_every_movement_of_the_example_has_voice_and_goes_its_own_way(method, grid):
    result = analyse(EXAMPLE, grid, only="ipo", ipo_method=method)
    rows, f0 = [row for row in result.tables["movements"] if row["label"] != "D"], result.f0
    times, hertz = f0.times, np.nan_to_num(f0.hertz)
    assert len(rows) > 4
    for row in rows:
        assert row["size_semitones"] * np.sign(GERMAN.get(row["label"]).size) >= 1.5
        assert np.count_nonzero(hertz[(times >= row["start"] - 0.005) & (times <= row["end"])]) >= 3


def test_the_check_can_be_turned_off():
    checked, raw = (analyse(EXAMPLE, only="ipo", ipo_method="polynomial", ipo_check=way) for way in ("contour", "none"))
    assert len(raw.tables["movements"]) > len(checked.tables["movements"])
    assert raw.methods["ipo"].endswith("unchecked")


def test_a_rise_needs_voice_and_a_rising_pitch():
    def audible(start, end, speech=SPEECH):
        return with_audible_edges(Movement(start, end, "b"), GERMAN.get("b"), speech, Segment(0.3, 2.7))

    assert audible(0.9, 1.1) == Movement(0.9, 1.1, "b")
    assert audible(1.3, 1.5) is audible(1.9, 2.1) is None
    is_silent = (SPEECH.times > 0.85) & (SPEECH.times < 1.15)
    assert audible(0.9, 1.1, replace(SPEECH, f0=SPEECH.f0 * ~is_silent, weights=SPEECH.weights * ~is_silent)) is None


def test_an_edge_that_misses_the_change_of_pitch_is_moved():
    moved = with_audible_edges(Movement(0.75, 0.93, "b"), GERMAN.get("b"), SPEECH, Segment(0.3, 2.7))
    assert (moved.start, moved.end) == pytest.approx((0.75, 0.96), abs=0.011)


def test_a_users_labels_are_measured():
    inventory = measured_inventory([(TUNE, SPEECH)])
    assert {standard.label: standard.shape for standard in inventory.standards} == {
        "lo": "level",
        "hi": "level",
        "up": "rise",
        "down": "fall",
        "sil": "pause",
    }
    assert (inventory.get("down").size, inventory.get("down").duration) == pytest.approx((-7, 0.2), abs=0.6)


def test_a_users_model_loses_its_false_movement_gains_the_missed_one_and_keeps_its_other_labels():
    found = [*TUNE[:3], Mark(1.1, 1.3, "hi"), Mark(1.3, 1.5, "up"), Mark(1.5, 2.7, "hi"), TUNE[-1]]
    checked = checked_in_place([Movement(*mark) for mark in found], SPEECH, measured_inventory([(TUNE, SPEECH)]))
    assert [movement.label for movement in checked] == ["sil", "lo", "up", "hi", "down", "hi", "sil"]
    assert [movement.start for movement in checked[1:]] == [movement.end for movement in checked[:-1]]


def test_an_earlier_model_is_checked_only_if_its_labels_are_clearly_the_inventorys():
    inventory = fitting_inventory(("b", "d", "1", "3", "D", "P"), GERMAN)
    assert [standard.label for standard in inventory.moving] == list("bd13")
    assert fitting_inventory(("1", "2", "D"), GERMAN) is fitting_inventory((*"bd13DP", "up"), GERMAN) is None

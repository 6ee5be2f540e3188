"""The speech that the shipped models learn from."""

import numpy as np
import pytest

from praat_prosody.analyses.ipo.inventory_files import read_inventory
from praat_prosody.formats.signal import Signal
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.units import Syllable
from synthetic import RATE, even_syllables
from tools.shipped_models.melodies import Melody, Style
from tools.shipped_models.splicing import shorten_pauses


def test_spliced_labels_stay_on_their_samples():
    signal = Signal(np.arange(6 * RATE, dtype=float))
    spliced = shorten_pauses(signal, [Segment(1, 1.5), Segment(2, 2.5), Segment(3, 3.5)], np.random.default_rng(2))
    (word,) = spliced.moved([Segment(4, 5, "w")])
    assert word.start < 3.6
    assert spliced.signal.samples[round(word.start * RATE)] == pytest.approx(4 * RATE, abs=3)


@pytest.mark.parametrize("seed", range(10))
def test_generated_movements_follow_each_other_in_the_inventorys_directions(seed):
    random, inventory = np.random.default_rng(seed), read_inventory("german")
    syllables = [Syllable(a, b, a + 0.06, b, b, i % 3 == 1) for i, (a, b) in enumerate(even_syllables(0, 4))]
    melody = Melody(inventory, Style.draw(random), random)
    melody.compose(Segment(0, 4), syllables, runs_on=False)
    edges = [t for move, _ in melody.moves for t in (move.start, move.end)]
    assert edges == sorted(edges) != []
    assert all(size * inventory.get(move.label).size > 0 for move, size in melody.moves)

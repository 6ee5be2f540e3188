"""What the break model learns from the words themselves, when nothing can be heard."""

import numpy as np
import pytest

from praat_prosody.analyses.breaks.training import BreakExample, fit_tree_model
from praat_prosody.speech.junctures import WORD_CUES, Junctures


def example(words, levels):
    times = np.arange(len(words), dtype=float)
    cues = {name: np.zeros(len(words)) for name in WORD_CUES}
    junctures = Junctures(times, times, np.arange(len(words)), cues, tuple(words))
    return BreakExample(junctures, np.zeros((len(words), 3, 10)), np.append(levels[:-1], -1))


def accuracy(model, examples):
    right = [model.levels(model.probabilities(e.junctures, e.tones))[:-1] == e.levels[:-1] for e in examples]
    return np.mean(right)


def test_a_word_that_always_precedes_a_break_predicts_one():
    random = np.random.default_rng(0)
    *seen, unseen = (example(np.array(["and", "end"])[levels], levels) for levels in random.integers(2, size=(5, 50)))
    assert accuracy(fit_tree_model(seen, lexical=True), [unseen]) == 1


def test_words_that_occur_once_do_not_give_their_own_labels_away():
    random = np.random.default_rng(0)
    seen = [example([f"{k}-{i:02}" for i in range(50)], random.permutation([0, 1] * 25)) for k in range(4)]
    assert accuracy(fit_tree_model(seen, lexical=True), seen) == pytest.approx(0.5, abs=0.15)

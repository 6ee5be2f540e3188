"""How the wording changes the probability of a major break, worked out by hand."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from pytest import approx

from praat_prosody.analyses.wording import Wording, WordingOptions, shipped_wording_model, with_odds


def test_a_factor_multiplies_the_odds_and_not_the_probability():
    """Odds of 1 to 4, 1 to 1 and 3 to 1 become 3 to 4, 3 to 1 and 9 to 1."""
    assert with_odds(np.array([0.2, 0.5, 0.75]), 3.0) == approx([3 / 7, 0.75, 0.9])


def test_in_conversation_only_a_break_with_no_pause_has_its_odds_doubled():
    unweighted = replace(shipped_wording_model(), weights=defaultdict(float))

    def odds(text):
        cues = dict.fromkeys(("heard_pause_time", "pause"), np.array([0, 0.4, 0, 0]))
        return Wording.of(text.split(), cues, WordingOptions()).odds(unweighted, np.full(4, 0.5), with_forms=True)

    assert odds("dogs bark uh loudly") == approx([2, 1, 0, 2], abs=0.001)
    assert odds("dogs bark very loudly") == approx([1, 1, 1, 1])


def test_a_long_silence_ends_a_phrase_unless_the_speaker_breaks_off():
    model, by_trees = replace(shipped_wording_model(), at_turn_end=0.9), np.full(4, 0.1)

    def probability(text, silence):
        cues = dict.fromkeys(("heard_pause_time", "pause"), np.array([0, 0, silence, 0]))
        odds = Wording.of(text.split(), cues, WordingOptions()).odds(model, by_trees, with_forms=True)
        return with_odds(by_trees, odds)[2]

    assert [probability("and I like it", silence) for silence in (0.4, 0.75, 3.7)] == approx([0.1, 0.45, 0.9])
    assert all(probability(f"and I {last} well", 3.7) < 0.1 for last in ("the", "li-", "um"))

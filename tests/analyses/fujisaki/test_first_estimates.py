"""The estimates before refinement, which would hide their errors."""

import numpy as np
import pytest

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, SeedLabel, phrase_response
from praat_prosody.analyses.fujisaki.paper_methods.derivative import accents_from_slope, phrases_from_residual
from praat_prosody.analyses.fujisaki.paper_methods.tobi import attribute

TIMES = np.arange(600) / 100


def phrase_component(onset, magnitude, alpha):
    t = np.maximum(TIMES - onset, 0)
    return magnitude * alpha**2 * t * np.exp(-alpha * t)


@pytest.mark.parametrize("alpha", [2.0, 3.0, 4.0])
def test_a_phrase_command_lies_one_over_alpha_before_the_residuals_peak(alpha):
    (command,) = phrases_from_residual(TIMES, phrase_component(-0.1, 0.4, alpha), alpha=alpha)
    assert (command.onset, command.magnitude, command.alpha) == pytest.approx((-0.1, 0.4, alpha), abs=0.01)


def test_a_phrase_command_is_taken_away_before_the_next_is_measured():
    first, second = phrases_from_residual(TIMES, phrase_component(-0.1, 0.6, 3) + phrase_component(1.0, 0.3, 3))
    assert (first.onset, first.magnitude, second.onset, second.magnitude) == pytest.approx(
        (-0.1, 0.6, 1.0, 0.3), abs=0.015
    )


def test_a_second_rise_starts_a_command_on_top_of_the_first():
    slope = np.zeros(len(TIMES))
    # A step of Aa has a steepest slope of Aa beta / e, at 1 / beta after it.
    slope[[30, 60]] = np.array([0.2, 0.3]) * 20 / np.e
    first, second = accents_from_slope(TIMES, slope)
    assert (first.onset, first.offset, first.amplitude) == pytest.approx((0.25, 0.55, 0.2))
    assert (second.onset, second.amplitude) == pytest.approx((0.55, 0.5))


def test_a_label_goes_to_the_nearest_command_and_to_no_other():
    seeds = CommandSet(100, (), (AccentCommand(1.0, 1.3, 0.3, seed=SeedLabel("H*", 1.15)),))
    found = CommandSet(100, (), tuple(AccentCommand(a, b, 0.3) for a, b in ((0.7, 0.9), (1.02, 1.28), (1.4, 1.6))))
    assert [accent.seed for accent in attribute(found, seeds).accents] == [None, SeedLabel("H*", 1.15), None]


@pytest.mark.parametrize("seed", range(5))
def test_a_ripple_before_a_phrase_command_is_not_taken_for_one(seed):
    times = np.arange(400) / 100
    residual = 0.4 * phrase_response(times - 2) + np.random.default_rng(seed).normal(0, 0.002, len(times))
    (command,) = phrases_from_residual(times, residual)
    assert (command.onset, command.magnitude) == pytest.approx((2, 0.4), abs=0.05)

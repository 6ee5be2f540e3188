from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.paper_methods.derivative import accents_from_slope
from synthetic import EXAMPLE, EXAMPLE_GRID, even_syllables, speech_of, voice

TRUTH = CommandSet(
    90,
    (PhraseCommand(0.1, 0.5), PhraseCommand(2.2, 0.35)),
    (AccentCommand(0.65, 0.95, 0.4), AccentCommand(1.4, 1.65, 0.3), AccentCommand(2.9, 3.2, 0.45)),
)


def spoken(commands, repeats=1):
    syllables = [
        s for k in range(repeats) for a, b in ((0.3, 2.1), (2.4, 3.8)) for s in even_syllables(a + 4 * k, b + 4 * k)
    ]
    return speech_of(voice(lambda t: np.exp(commands.log_f0(t)), 4 * repeats, syllables))


def numbers(commands):
    phrases = [value for p in commands.phrases for value in (p.onset, p.magnitude)]
    return phrases + [value for a in commands.accents for value in (a.onset, a.offset, a.amplitude)]


@pytest.mark.parametrize("method", ["search", "derivative"])
def test_known_commands_are_recovered(method):
    fit = extract_commands(spoken(TRUTH), FujisakiOptions(fujisaki_method=method))
    assert numbers(fit.commands) == pytest.approx(numbers(TRUTH), abs=0.04)
    assert fit.commands.base_frequency == pytest.approx(90, rel=0.03)
    assert fit.rmse_semitones < 0.15
    assert not fit.is_poor


def test_a_long_recording_is_fitted_stretch_by_stretch_under_one_baseline():
    phrases = tuple(replace(p, onset=p.onset + 4 * k) for k in range(8) for p in TRUTH.phrases)
    accents = tuple(replace(a, onset=a.onset + 4 * k, offset=a.offset + 4 * k) for k in range(8) for a in TRUTH.accents)
    truth = CommandSet(90, phrases, accents)
    assert numbers(extract_commands(spoken(truth, 8)).commands) == pytest.approx(numbers(truth), abs=0.05)


def test_constants_are_fitted_unless_fixed():
    speech = spoken(replace(TRUTH, phrases=tuple(replace(p, alpha=2.4) for p in TRUTH.phrases)))
    assert extract_commands(speech).commands.alpha < 2.8
    fixed = extract_commands(speech, FujisakiOptions(alpha=2.0, beta=25.0, base_frequency=85.0)).commands
    assert (fixed.alpha, fixed.beta, fixed.base_frequency) == pytest.approx((2, 25, 85))


def test_negative_accents_are_opt_in():
    speech = spoken(replace(TRUTH, accents=(TRUTH.accents[0], AccentCommand(1.3, 1.55, -0.3), TRUTH.accents[2])))
    assert min(accent.amplitude for accent in extract_commands(speech).commands.accents) > 0
    allowed = extract_commands(speech, FujisakiOptions(negative_accents=True)).commands
    assert min(accent.amplitude for accent in allowed.accents) == pytest.approx(-0.3, abs=0.06)


def test_the_price_trades_closeness_for_fewer_commands():
    cheap, dear = (analyse(EXAMPLE, only="fujisaki", command_price=price).measures for price in (0.3, 6))
    assert cheap["accent_commands"] > dear["accent_commands"]
    assert cheap["rmse_semitones"] < dear["rmse_semitones"]


@pytest.mark.parametrize("method", ["search", "derivative", "tobi"])
def test_accent_commands_never_overlap_on_real_speech(method):
    rows = analyse(EXAMPLE, EXAMPLE_GRID, only="fujisaki", fujisaki_method=method).tables["commands"]
    edges = [row[edge] for row in rows if row["type"] == "accent" for edge in ("onset", "offset")]
    assert len(edges) >= 10
    assert all(a <= b for a, b in pairwise(edges))


def test_the_derivatives_extremes_lag_by_one_over_beta():
    times, slope = np.arange(100) / 100, np.zeros(100)
    slope[[30, 60]] = 2.943, -2.943  # 0.4 * 20 / e
    (accent,) = accents_from_slope(times, slope)
    assert (accent.onset, accent.offset, accent.amplitude) == pytest.approx((0.25, 0.55, 0.4), abs=1e-3)

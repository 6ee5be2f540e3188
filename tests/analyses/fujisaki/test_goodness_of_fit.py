"""The reported error and correlation, and what a frame's weight does to them and to the fit."""

from dataclasses import replace

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.fit import extract_commands, measure_fit
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.pac import pac_text
from synthetic import even_syllables, sound_of, speech_of, voice

TRUTH = CommandSet(100, (PhraseCommand(0.1, 0.4),), (AccentCommand(0.6, 0.9, 0.4),))
SAMPLES = voice(lambda t: np.exp(TRUTH.log_f0(t)), 3, even_syllables(0.3, 2.7))


@pytest.fixture(scope="module")
def speech():
    return speech_of(SAMPLES)


def with_errors(speech, semitones, weights):
    """The true contour, off by `semitones` at each frame. Frames of no weight are unvoiced."""
    log_f0 = TRUTH.log_f0(speech.times) + np.log(2) * semitones / 12
    return replace(speech, f0=np.where(weights > 0, np.exp(log_f0), 0), log_f0=log_f0, weights=weights)


def test_a_model_two_semitones_too_high_has_that_error_and_is_poor_however_well_it_correlates(tmp_path):
    (tmp_path / "x.PAC").write_text(pac_text(replace(TRUTH, base_frequency=100 * 2 ** (2 / 12)), "x", 0, 3))
    result = analyse(sound_of(SAMPLES), only="fujisaki", fujisaki_method="render", pac=tmp_path / "x.PAC")
    assert result.measures["rmse_semitones"] == pytest.approx(2, abs=0.05)
    assert result.measures["correlation"] > 0.99
    assert any("fit is poor" in notice for notice in result.notices)


def test_the_error_is_the_root_of_the_weighted_mean_square(speech):
    semitones, weights = np.zeros((2, len(speech.times)))
    semitones[100:200], weights[100:200] = np.tile([1, -4], 50), np.tile([1, 0.25], 50)
    # sqrt((1 * 1 + 0.25 * 16) / 1.25)
    assert measure_fit(TRUTH, with_errors(speech, semitones, weights)).rmse_semitones == pytest.approx(2)


def test_frames_of_next_to_no_weight_leave_the_correlation_alone(speech):
    stray = np.arange(len(speech.times)) % 5 == 0
    fit = measure_fit(TRUTH, with_errors(speech, 12.0 * stray, np.where(stray, 1e-6, 1)))
    assert fit.correlation == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("method", ["search", "derivative"])
def test_a_bump_is_fitted_if_its_frames_are_trusted_and_passed_over_if_they_are_weak(speech, method):
    times = speech.times
    bump = np.interp(times, [1.7, 1.8, 1.95, 2.05], [0, 4, 4, 0])

    def modelled_height(weight):
        weights = np.where(bump > 0, weight, 1.0) * ((times > 0.3) & (times < 2.7))
        fit = extract_commands(with_errors(speech, bump, weights), FujisakiOptions(fujisaki_method=method))
        top = np.array([1.9])
        return (fit.commands.log_f0(top) - TRUTH.log_f0(top))[0] * 12 / np.log(2)

    assert modelled_height(1.0) == pytest.approx(4, abs=0.7)
    assert modelled_height(0.002) == pytest.approx(0, abs=0.7)

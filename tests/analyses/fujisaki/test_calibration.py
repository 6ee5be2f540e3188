"""The standard errors that are published, against the scatter of fits to contours with known commands."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from praat_prosody.analyses.fujisaki.certainty import Calibration, certainties, fit_cues
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.standard_errors import standard_errors
from praat_prosody.analyses.fujisaki.target import Target
from synthetic import even_syllables, speech_of, voice

PHRASES = PhraseCommand(0.25, 0.5), PhraseCommand(2.35, 0.4)
ACCENTS = AccentCommand(0.85, 1.15, 0.4), AccentCommand(1.5, 1.75, 0.3), AccentCommand(3.1, 3.4, 0.45)
TRUTH = CommandSet(90, PHRASES, ACCENTS)
FREE = FujisakiOptions()


def noisy_fits(spread, frames):
    """Twenty fits, with their speech. F0 strays by `spread` in ln Hz, and so many frames stray together."""
    syllables, random = [*even_syllables(0.5, 2.1), *even_syllables(2.6, 3.8)], np.random.default_rng(0)
    speech = speech_of(voice(lambda t: np.exp(TRUTH.log_f0(t)), 4, syllables))
    for _ in range(20):
        noise = np.convolve(random.normal(0, spread, len(speech.times)), np.ones(frames) / np.sqrt(frames), "same")
        noisy = replace(speech, f0=speech.f0 * np.exp(noise), log_f0=speech.log_f0 + noise)
        yield extract_commands(noisy, FREE), noisy


def paired(found, true):
    return [(command, other) for command in found for other in true if abs(command.onset - other.onset) < 0.15]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def test_standard_errors_cover_the_misses_and_are_not_much_wider():
    """Half a semitone of wander over 0.12 s is about what the model leaves unexplained in natural speech."""
    of_phrases, of_accents, of_base = [], [], []
    for fit, speech in noisy_fits(0.03, 12):
        sure, base_error = certainties(fit.commands, speech, Target.of(speech, FREE), fit.search)
        of_base.append((fit.commands.base_frequency - TRUTH.base_frequency) / base_error)
        for command, true in paired(fit.commands.phrases, PHRASES):
            of_phrases.append((command.magnitude - true.magnitude) / sure[command].standard_error)
        for command, true in paired(fit.commands.accents, ACCENTS):
            of_accents.append((command.amplitude - true.amplitude) / sure[command].standard_error)
    assert len(of_phrases) > 30 and len(of_accents) > 50
    assert 0.45 < rms(of_phrases) < 1 and 0.45 < rms(of_accents) < 1
    assert 0.25 < rms(of_base) < 1


def test_the_error_of_ap_includes_that_of_the_constants_which_are_fitted_with_it():
    misses, errors = [], []
    for fit, speech in noisy_fits(0.02, 6):
        misses += [command.magnitude - true.magnitude for command, true in paired(fit.commands.phrases, PHRASES)]
        errors += list(standard_errors(fit.commands, Target.of(speech, FREE)).ap)
    assert rms(misses) == approx(np.median(errors), rel=0.5)


def test_an_accent_command_four_times_as_long_has_its_size_measured_twice_as_exactly():
    truth = CommandSet(100, (), (AccentCommand(0.6, 1.2, 0.3), AccentCommand(1.9, 4.3, 0.3)))
    speech = speech_of(voice(lambda t: np.exp(truth.log_f0(t)), 5, even_syllables(0.2, 4.8)))
    target = Target.of(speech, FujisakiOptions(alpha=3.0, beta=20.0, base_frequency=100.0))
    short, long = np.exp(fit_cues(truth, speech, target, None).accent["size_error"])
    assert short / long == approx(2, rel=0.15)


@pytest.mark.parametrize(
    ("right", "stable", "closeness", "confidence"), [(3, 9, 1, 0.75), (3, 1 / 9, 1, 0.1), (9 / 16, 9, 0, 0.6)]
)
def test_the_confidence_is_that_of_the_worse_odds_and_both_errors_add_as_squares(right, stable, closeness, confidence):
    calibration = Calibration(*({"one": np.log(value)} for value in (right, stable, 0.03, 0.04)))
    assert calibration.certainties({"one": np.ones(1), "close_fit": np.full(1, closeness)}) == [
        approx((confidence, 0.05))
    ]

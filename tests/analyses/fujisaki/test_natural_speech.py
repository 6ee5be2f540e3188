"""Commands where the model fits only loosely: they come out the same twice, and stand where a phonetician sets them."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile
from pytest import approx

from correcting import grid_in, names_in, tier_in
from praat_prosody import ProsodyError, analyse
from praat_prosody.analyses.boundaries.result import phrase_start_probabilities
from praat_prosody.analyses.fujisaki.certainty import certainties
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.readings import size_differences, unmatched
from praat_prosody.analyses.fujisaki.search.priors import CLOSE_FIT, LOOSE_FIT, balance_at, command_prices
from praat_prosody.analyses.prominence.result import AccentScores, accent_scores
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.speech.measuring import analyse_speech
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, even_syllables, speech_of, voice

SAMPLES = soundfile.read(EXAMPLE, dtype="float32")[0]


def measured_with_lead_in(count):
    noise = np.random.default_rng(count).normal(0, SAMPLES.std() / 300, count + len(SAMPLES))
    samples = np.pad(SAMPLES, (count, 0), "reflect") + noise
    return analyse_speech(Signal((samples / np.abs(samples).max()).astype(np.float32), -count / RATE))


def test_a_change_that_nobody_can_hear_leaves_fb_and_the_commands_that_we_are_sure_of():
    """The example has one phrase command that is a toss-up, and three accent commands that hang on it."""
    speech = measured_with_lead_in(0)
    fit = extract_commands(speech)
    first, certain = fit.commands, certainties(fit.commands, speech, fit.search.target, fit.search).commands
    is_sure = np.array([certain[command].confidence >= 0.9 for command in (*first.phrases, *first.accents)])
    assert is_sure.sum() >= 3
    for other in (extract_commands(measured_with_lead_in(count)).commands for count in (53, 80, 210)):
        changes = np.r_[size_differences(first.phrases, other.phrases), size_differences(first.accents, other.accents)]
        assert np.abs(changes[is_sure]).max() < 0.05
        assert np.mean(np.abs(changes) < 0.1) > 0.7
        assert (other.base_frequency, other.alpha, other.beta) == approx((first.base_frequency, 3, 20), rel=0.04)


def test_the_balance_changes_gradually_from_a_loose_fit_to_a_close_one():
    assert (balance_at(0), balance_at(1)) == (LOOSE_FIT, CLOSE_FIT)
    assert balance_at(0.25).spreads.frame == approx(0.75 * LOOSE_FIT.spreads.frame + 0.25 * CLOSE_FIT.spreads.frame)


def test_a_monotonous_voice_is_no_close_fit_although_any_model_fits_it(level_speech):
    search = extract_commands(level_speech).search
    assert search.misfit < 0.3 and search.closeness == 0


@pytest.mark.parametrize("has_words", [True, False])
def test_a_final_rise_is_an_accent_command(has_words):
    """This rise has the very shape of a phrase component, but it leads into no phrase."""

    def hertz(t):
        first, last = np.maximum(t - 0.1, 0), np.maximum(t - 1.5, 0)
        return 100 * np.exp(2.7 * first * np.exp(-3 * first) + 5.4 * last * np.exp(-3 * last))

    words = [(0.3, 0.9, "you"), (0.9, 1.5, "like"), (1.5, 1.9, "John")] if has_words else []
    found = extract_commands(speech_of(voice(hertz, 2.3, even_syllables(0.3, 1.9)), words=words)).commands
    assert [phrase.onset for phrase in found.phrases] == approx([0.1], abs=0.15)
    assert found.accents[-1].onset == approx(1.5, abs=0.12)


@pytest.fixture(scope="module")
def level_speech():
    return speech_of(voice(lambda t: 120, 4.5, even_syllables(0.3, 4.3)))


def prices_with(speech, measure, value):
    speech = replace(speech)
    speech.measured[measure] = value
    return command_prices(speech, speech.times, None, LOOSE_FIT)


def test_a_phrase_command_is_cheapest_just_before_a_likely_boundary(level_speech):
    starts = np.array([1.3, 2.3, 3.1]), np.array([0.1, 0.9, 0.1])
    prices = prices_with(level_speech, phrase_start_probabilities, starts).phrase
    assert 2.0 < level_speech.times[np.argmin(prices)] < 2.3
    assert prices[level_speech.frames(0.9, 1.3)].min() > prices.min() + 5


def test_an_accent_command_is_cheaper_in_an_accented_word(level_speech):
    in_word = (level_speech.times >= 2.0) & (level_speech.times < 2.4)
    plain, accented = (
        prices_with(level_speech, accent_scores, AccentScores(np.where(mask, 9.0, -9.0)[:, None])).onset
        for mask in (in_word & False, in_word)
    )
    cheaper = level_speech.times[accented < plain - 1]
    assert (cheaper[0], cheaper[-1]) == approx((1.9, 2.3), abs=0.02)


def test_the_other_reading_goes_beside_the_first_under_the_same_constants():
    first = analyse(EXAMPLE, only="fujisaki")
    other = analyse(EXAMPLE, first.textgrid, only="fujisaki", fujisaki_method="other-reading")
    assert names_in(grid_in(other)) == ["fujisaki-phrase", "fujisaki-accent", "fujisaki-phrase-2", "fujisaki-accent-2"]
    assert tier_in(grid_in(other), "fujisaki-accent") == tier_in(grid_in(first), "fujisaki-accent")
    assert unmatched(first.commands, other.commands) or unmatched(other.commands, first.commands)
    assert other.measures["base_frequency_hz"] == approx(first.measures["base_frequency_hz"])
    assert other.measures["rmse_semitones"] < first.measures["rmse_semitones"] + 0.3


def test_there_is_no_other_reading_without_a_first():
    with pytest.raises(ProsodyError, match="Run the Fujisaki analysis first"):
        analyse(EXAMPLE, only="fujisaki", fujisaki_method="other-reading")


def test_fb_has_a_standard_error_unless_it_was_given(example_result):
    error = example_result.measures["base_frequency_se_hz"]
    assert 0.01 < error / example_result.measures["base_frequency_hz"] < 0.2
    kept = analyse(EXAMPLE, example_result.textgrid, only="fujisaki", existing_tiers="keep")
    assert kept.measures["base_frequency_se_hz"] == error
    assert analyse(EXAMPLE, EXAMPLE_GRID, only="fujisaki", base_frequency=70).measures["base_frequency_se_hz"] is None

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.boundaries.boundary import Boundary, snap_to_words
from praat_prosody.analyses.boundaries.lowpass import (
    ContourEvent,
    boundary_time,
    calibrate,
    confirmed_boundaries,
    derivative,
    find_events,
    low_pass,
    lowpass_boundaries,
)
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.formats.tiers import Segment
from synthetic import EXAMPLE, even_syllables, speech_of, voice

TIMES = np.arange(600) / 100


def test_equation_1():
    assert boundary_time(ContourEvent(1.5, 0.02)) == pytest.approx(1.539)


@pytest.mark.parametrize(("hertz", "gain"), [(0.5, 0.9999), (2, 0.7071), (7, 0.0223)])
def test_the_filter_is_a_third_order_butterworth(hertz, gain):
    # 1 / sqrt(1 + (tan(pi f / 100) / tan(pi 2 / 100))^6)
    assert np.abs(low_pass(np.sin(2 * np.pi * hertz * TIMES))[300:]).max() == pytest.approx(gain, abs=0.002)


def test_the_derivative_is_the_slope_through_three_frames():
    assert derivative(np.array([1.0, 4.0, 2.0]))[1] == 0.5


def test_an_event_needs_a_mean_slope_above_the_threshold_for_300_ms():
    slope = np.zeros(600)
    slope[100:105], slope[300:320] = 0.03, 0.02
    # 11 frames of 0.02 in a window of 30 first exceed 0.007.
    assert find_events(TIMES, slope) == [ContourEvent(pytest.approx(2.81), 0.02)]


def test_our_filter_reproduces_the_papers_calibration():
    slope, intercept = calibrate()
    assert slope == pytest.approx(4.77, abs=0.3)
    assert intercept == pytest.approx(-0.0564, abs=0.01)


def test_partial_analysis_by_synthesis_keeps_a_phrase_command_and_rejects_an_accent():
    commands = CommandSet(100, (PhraseCommand(0.1, 0.4), PhraseCommand(3.12, 0.5)), (AccentCommand(1.7, 2.1, 0.6),))
    speech = speech_of(voice(lambda t: np.exp(commands.log_f0(t)), 5, even_syllables(0.3, 4.7)))
    found = lowpass_boundaries(speech)
    assert [boundary.time for boundary in found] == pytest.approx([1.65, 3.1], abs=0.15)
    assert confirmed_boundaries(speech, found) == found[1:]


def test_boundaries_snap_to_the_word_before_a_pause():
    words = [Segment(0, 1, "a"), Segment(1.6, 2, "b"), Segment(2, 5, "c")]
    found = [Boundary(0.9, 0.3), Boundary(1.65, 0.8), Boundary(3.5, 0.5)]
    assert snap_to_words(found, words) == [Boundary(1, 0.8), Boundary(3.5, 0.5)]


def test_the_corner_can_be_the_7_hz_of_the_papers_text():
    ripple = np.sin(2 * np.pi * 7 * np.arange(400) / 100)
    assert np.abs(low_pass(ripple, 7.0)[200:]).max() == pytest.approx(0.5**0.5, abs=0.02)
    found = [analyse(EXAMPLE, only="boundaries", boundaries_method="lowpass", lowpass_corner=hz) for hz in (2, 7)]
    assert found[0].tables["boundaries"] != found[1].tables["boundaries"]

import numpy as np
import pytest

from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.pitch import GivenPitch
from praat_prosody.speech.contour import frame_weights, interpolate, smoothed
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.options import SpeechOptions
from praat_prosody.speech.pitch import correct_gross_errors, without_formants
from praat_prosody.speech.voice_band import VoiceBand
from synthetic import RATE, even_syllables, speech_of, voice


@pytest.mark.parametrize("hertz", [70, 110, 220, 380, 600])
def test_the_range_is_found_for_men_women_and_children(hertz):
    speech = speech_of(voice(lambda t: hertz * (1 + 0.15 * np.sin(4 * t)), 3, even_syllables(0.2, 2.8)))
    inside = slice(30, 270)
    assert speech.f0[inside] == pytest.approx(hertz * (1 + 0.15 * np.sin(4 * speech.times[inside])), rel=0.02)
    assert speech.pitch_floor < 0.85 * hertz < 1.15 * hertz < speech.pitch_ceiling


def test_the_range_can_be_overridden():
    speech = analyse_speech(Signal(voice(lambda t: 120, 1)), SpeechOptions(pitch_floor=90, pitch_ceiling=180))
    assert (speech.pitch_floor, speech.pitch_ceiling) == (90, 180)


def test_frames_stay_on_time_across_the_chunks_of_a_long_recording():
    speech = speech_of(voice(lambda t: 150 + 40 * np.sin(8 * t), 32))
    assert speech.f0[2950:3050] == pytest.approx(150 + 40 * np.sin(8 * speech.times[2950:3050]), abs=0.8)


def test_mains_hum_in_the_pauses_is_not_voice():
    samples = voice(lambda t: 100, 2, even_syllables(0.6, 1.4))
    speech = speech_of(samples + 0.05 * np.sin(2 * np.pi * 60 * np.arange(2 * RATE) / RATE))
    assert not speech.voiced[5:50].any()
    assert speech.f0[100] == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_an_octave_error_is_put_back(factor):
    f0 = np.full(100, 200.0)
    f0[40:48] *= factor
    assert correct_gross_errors(VoiceBand.of(Signal(voice(lambda t: 200, 1))), f0, np.ones(100)) == pytest.approx(200)


@pytest.mark.parametrize(
    ("before", "high", "after", "kept"), [(135, 900, 105, 0), (200, 600, 190, 600), (135, 900, 0, 900)]
)
def test_a_formant_amid_low_voice_is_dropped_and_a_break_into_falsetto_is_not(before, high, after, kept):
    f0 = np.repeat([float(before), high, after], 8)
    assert without_formants(f0).tolist() == np.repeat([before, kept, after], 8).tolist()


def test_a_true_octave_rise_over_a_consonant_is_kept():
    f0 = np.array([120.0] * 40 + [0] * 12 + [240.0] * 20)
    signal = Signal(voice(lambda t: np.where(t < 0.45, 120, 240), 0.72))
    assert (correct_gross_errors(VoiceBand.of(signal), f0, (f0 > 0) * 1.0) == f0).all()


def test_the_drop_after_a_plosive_gets_no_weight_and_is_bridged():
    f0 = np.array([100.0] * 10 + [0] * 5 + [125, 112, 100] + [100.0] * 10)
    weights = frame_weights(f0, np.full(28, 0.9), np.zeros(28))
    assert weights[10:17].tolist() == [0] * 7
    assert np.exp(interpolate(f0, weights)) == pytest.approx(100)


def test_weights_grow_with_periodicity_and_intensity():
    weights = frame_weights(np.full(5, 100.0), np.array([0.9, 0.9, 0.6, 0.9, 0.9]), np.array([0, 0, 0, -25, 0.0]))
    assert weights[1:4] == pytest.approx([1, 0.5, 0.5])


def test_gaps_are_interpolated_in_straight_lines_on_a_log_scale():
    f0 = np.array([100, 0, 0, 0, 400.0])
    assert np.exp(interpolate(f0, (f0 > 0) * 1.0))[2] == pytest.approx(200)


def test_the_smoothed_contour_solves_whittakers_equations():
    random = np.random.default_rng(0)
    f0, weights = random.uniform(80, 300, 40), random.uniform(0, 1, 40) * (random.random(40) < 0.6)
    steps = np.diff(np.eye(40), axis=0)
    expected = np.linalg.solve(np.diag(weights**2) + 0.5 * steps.T @ steps, weights**2 * np.log(f0))
    assert smoothed(f0, weights) == pytest.approx(expected)


def test_a_faint_frame_at_the_edge_of_a_gap_hardly_pulls_the_smoothed_contour():
    f0, weights = np.array([100.0] * 5 + [140] + [0] * 9 + [100] * 5), np.array([1.0] * 5 + [0.02] + [0] * 9 + [1] * 5)
    assert np.exp(smoothed(f0, weights)) == pytest.approx(100, abs=0.5)


def test_a_users_pitch_is_taken_as_it_is_with_its_voicing():
    times = np.arange(0.005, 1, 0.005)
    pitch = GivenPitch(times, np.select([times < 0.4, times < 0.5, times < 0.55], [300, 0, 600], 300.0), True)
    speech = analyse_speech(Signal(voice(lambda t: 120, 1)), pitch=pitch)
    assert speech.f0[[20, 45, 52]] == pytest.approx([300, 0, 600])


def test_a_pitch_tier_takes_the_voicing_of_the_signal():
    pitch = GivenPitch(np.array([0.0, 1.0]), np.array([100.0, 400.0]), False)
    speech = analyse_speech(Signal(voice(lambda t: 120, 1, [(0.3, 0.7)])), pitch=pitch)
    assert speech.f0[[10, 50]] == pytest.approx([0, 200])

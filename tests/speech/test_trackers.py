"""The choice of an F0 tracker, creak, and the frames about which the trackers disagree."""

import os
import subprocess
import sys

import numpy as np
import pytest
from parselmouth.praat import call
from pytest import approx

from praat_prosody import ProsodyError, analyse
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.speech import neural_pitch, tracking, voice_activity
from praat_prosody.speech.contour import f0_ascii_text
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.repeats import SHIFTS, measurements_of
from synthetic import EXAMPLE, EXAMPLE_GRID, even_syllables, pulse_times, pulsed_vowel, sound_of, speech_of, voice
from tunes import sentence, with_tiers


def test_a_deep_voice_that_shoots_up_at_its_end_is_followed():
    def hertz(t):
        return 85 * 2 ** (np.interp(t, [1.0, 1.16], [0, 20]) / 12)

    speech = speech_of(pulsed_vowel(pulse_times(hertz, 0.2, 1.2), 1.5))
    frames = speech.frames(0.3, 1.18)
    assert speech.f0[frames] == approx(hertz(speech.times[frames]), rel=0.08)
    assert not speech.creak.any()


def creaky_ending(periods):
    modal = pulse_times(lambda t: 220 - 20 * t, 0.2, 1.1)
    creak = modal[-1] + np.cumsum(periods)
    return speech_of(pulsed_vowel([*modal, *creak[creak < 1.4]], 1.7))


@pytest.mark.parametrize(
    "periods", [np.full(40, 1 / 90), np.random.default_rng(0).uniform(0.009, 0.026, 40)], ids=["slow", "irregular"]
)
def test_creak_is_found_and_says_nothing_of_the_height(periods):
    speech = creaky_ending(periods)
    assert speech.creak[speech.frames(1.15, 1.35)].mean() > 0.8
    assert not speech.creak[speech.frames(0, 1.05)].any()
    assert np.exp(speech.log_f0[speech.frames(1.15, 1.35)]) == approx(200, rel=0.12)


def test_the_noise_of_a_consonant_is_no_creak():
    samples = voice(lambda t: 200, 1.6, [(0.2, 0.7), (0.9, 1.4)])
    samples[11200:14400] += np.random.default_rng(1).normal(0, 0.08, 3200)
    assert not speech_of(samples).creak.any()


def test_the_measures_give_each_intervals_share_of_creak():
    modal = pulse_times(lambda t: 210, 0.3, 2.5)
    samples = pulsed_vowel([*modal, *pulse_times(lambda t: 80, modal[-1] + 0.0125, 2.7)], 3.0)
    result = analyse(*with_tiers(samples), only="measures")
    assert [row["creak_share"] for row in result.tables["intervals"]] == approx([0, 0, 0, 0, 0, 0.5], abs=0.1)
    assert result.voicing[int(np.searchsorted(result.f0.times, 2.6))] == "creak"


def test_where_the_trackers_disagree_the_frames_say_so_and_weigh_less(monkeypatch):
    samples, track = voice(lambda t: 150 + 10 * t, 1.6, even_syllables(0.2, 1.4)), tracking.track_pitch
    agreed = speech_of(samples)

    def a_fifth_higher(*arguments, **keywords):
        f0, strength = track(*arguments, **keywords)
        f0[65:75] *= 1.5
        return f0, strength

    monkeypatch.setattr(tracking, "track_pitch", a_fifth_higher)
    speech = speech_of(samples)
    assert np.flatnonzero(speech.disputed).tolist() == list(range(65, 75)) and not agreed.disputed.any()
    assert speech.f0[65:75] == approx(150 + 10 * speech.times[65:75], rel=0.02)
    assert (speech.weights[65:75] <= agreed.weights[65:75] / 2).all()
    degrees = np.loadtxt(f0_ascii_text(speech, speech.start, speech.end).splitlines())[60:80, 3]
    assert (degrees > 0).tolist() == [True] * 5 + [False] * 10 + [True] * 5


def test_plain_praat_gives_what_praat_gives():
    times, hertz = analyse(EXAMPLE, only="boundaries", pitch_method="praat", pitch_floor=100, pitch_ceiling=400).f0
    pitch = call(call("Read from file", str(EXAMPLE))[0], "To Pitch", 0.01, 100, 400)
    expected = np.array([pitch.get_value_at_time(time) for time in times])
    assert np.mean(np.isnan(hertz) == np.isnan(expected)) > 0.95
    assert np.nanmedian(np.abs(hertz / expected - 1)) < 0.002


@pytest.mark.parametrize(
    ("method", "words"), [(None, "SwiftF0 (Nieradzik"), ("autocorrelation", "octave errors"), ("praat", "standard")]
)
def test_the_methods_paragraph_names_the_tracker(method, words):
    paragraph = analyse(EXAMPLE, only="boundaries", pitch_method=method).methods_paragraph
    assert words in paragraph and ("SwiftF0" in paragraph) == (method is None)


@pytest.mark.parametrize("method", ["combined", "autocorrelation", "praat"])
def test_tiers_are_read_again_with_the_tracker_that_made_them(method):
    made = analyse(EXAMPLE, EXAMPLE_GRID, only="ipo", pitch_method=method)
    again = analyse(EXAMPLE, made.textgrid, only="ipo", existing_tiers="keep")
    assert np.array_equal(again.f0.hertz, made.f0.hertz, equal_nan=True)


def test_without_swiftf0_autocorrelation_serves_and_the_user_is_told(monkeypatch):
    sound = sound_of(sentence())
    made = analyse(sound, only="ipo")
    monkeypatch.setattr(neural_pitch, "is_installed", lambda: False)
    result = analyse(sound, only="ipo")
    assert "SwiftF0" not in result.methods_paragraph and "SwiftF0 is not installed" in " ".join(result.notices)
    assert "not installed here" in " ".join(analyse(sound, made.textgrid, only="ipo", existing_tiers="keep").notices)
    with pytest.raises(ProsodyError, match="pip install swift-f0"):
        analyse(sound, pitch_method="combined")


def test_the_networks_runtime_stores_no_identifier_for_usage_reports(tmp_path):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_", "CI"))}
    script = f"import praat_prosody; praat_prosody.analyse({str(EXAMPLE)!r}, only='boundaries')"
    subprocess.run([sys.executable, "-c", script], env=environment | {"HOME": str(tmp_path)}, check=True)
    assert not list(tmp_path.rglob("Microsoft"))


def test_further_measurements_have_other_frames_on_the_same_time_axis():
    measurements = measurements_of(analyse(*with_tiers(sentence()), only="boundaries")._analysis.recording)
    assert [measured.speech.start for measured in measurements] == approx([0, 0.005, 0.0125, 0.0175])
    peaks = [np.interp([0.75, 0.84, 0.93], m.speech.times, m.speech.semitones) for m in measurements]
    assert np.ptp(peaks, axis=0).max() < 0.1


def test_further_measurements_run_neither_swiftf0_nor_the_detector_again(monkeypatch):
    recording = analyse(*with_tiers(sentence()), only="boundaries")._analysis.recording
    monkeypatch.delattr(neural_pitch, "track_neural_pitch")
    monkeypatch.delattr(voice_activity, "shipped_detector")
    assert [measured.speech.pitch_method for measured in measurements_of(recording, repeats=1)] == ["combined"] * 2


@pytest.mark.parametrize("shift", SHIFTS)
def test_shifted_voice_activity_is_like_that_of_the_shifted_sound(shift):
    signal = analyse(EXAMPLE, only="boundaries")._analysis.recording.speech.signal
    later = Signal(signal.samples[shift:])
    measured = voice_activity.detect_voice_activity(later)
    shifted = voice_activity.detect_voice_activity(signal).shifted(shift, later.frame_count)
    assert np.abs(shifted.recorded_levels - measured.recorded_levels).mean() < 0.6
    assert np.corrcoef(shifted.voice_band.samples, measured.voice_band.samples)[0, 1] > 0.99


def test_f0_is_the_same_although_autocorrelation_skips_what_cannot_be_voiced(monkeypatch):
    signal = analyse(EXAMPLE, only="boundaries")._analysis.recording.speech.signal
    skipping = analyse_speech(signal)
    monkeypatch.setattr(tracking, "_PATH_MARGIN", signal.frame_count)
    whole = analyse_speech(signal)
    assert skipping.f0 == approx(whole.f0, rel=1e-3)
    assert skipping.weights == approx(whole.weights, abs=0.01)


def test_a_rise_that_ends_in_period_doubling_goes_on():
    def hertz(t):
        return 180 * 2 ** (np.interp(t, [0.8, 1.2], [0, 7]) / 12)

    tracked = hertz(np.arange(120) / 100) / np.where(np.arange(120) < 112, 1, 2)
    doubled = tracking._with_halved_ends_doubled(tracked, np.where(np.arange(120) < 112, tracked, 0))
    assert doubled == approx(hertz(np.arange(120) / 100))

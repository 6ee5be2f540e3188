import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.speech.hum import without_hum
from surroundings import SPEECH, beside, tones
from synthetic import RATE, sound_of, speech_of, voice


def cleaned(samples):
    return without_hum(Signal(samples)).excerpt(0, len(samples))


@pytest.mark.parametrize("hertz", [(83.7,), (217.3,), (1000,), (49.9, 99.8, 149.7, 249.5)])
def test_steady_tones_of_any_frequency_are_subtracted_and_the_speech_stays(hertz):
    humming = beside(SPEECH, tones(len(SPEECH), *hertz), 12)
    assert np.std(cleaned(humming) - cleaned(SPEECH)) < 0.15 * np.std(humming - SPEECH)


def test_hum_that_starts_late_in_a_recording_is_found_there():
    samples = np.tile(SPEECH, 3)
    humming = np.append(samples, beside(samples, tones(len(samples), 130), 12))
    late = slice(-len(samples) + 3 * RATE, None)
    assert np.std((cleaned(humming) - cleaned(np.tile(samples, 2)))[late]) < 0.04 * SPEECH.std()


def test_a_held_vowel_on_one_pitch_is_a_voice_and_no_hum():
    speech = speech_of(voice(lambda t: 100, 4))
    assert speech.f0[20:380] == pytest.approx(100, rel=0.005)
    assert speech.condition.hum_hz is None


def test_hum_changes_no_result_and_is_reported():
    plain, humming = (analyse(sound_of(x)) for x in (SPEECH, beside(SPEECH, tones(len(SPEECH), 120), 15)))
    assert np.mean(np.isnan(humming.f0.hertz) == np.isnan(plain.f0.hertz)) > 0.97
    assert humming.measures["base_frequency_hz"] == pytest.approx(plain.measures["base_frequency_hz"], rel=0.03)
    assert humming.measures["hum_hz"] == pytest.approx(120, abs=0.2)
    assert -25 < humming.measures["hum_db"] < -15
    assert any("hum at 120 Hz was left out" in notice for notice in humming.notices)

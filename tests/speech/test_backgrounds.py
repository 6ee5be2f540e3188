"""Only the speaker's voice is F0, and pauses are found whatever fills them."""

import numpy as np
import pytest
import soundfile
from scipy import signal

from praat_prosody import analyse
from surroundings import PAUSED, SPEECH, beside, in_noise, in_room, tune, whispered
from synthetic import EXAMPLE, RATE, even_syllables, sound_of, speech_of, tiers_of, voice

SURROUNDINGS = {
    "noise": lambda: in_noise(PAUSED, 10),
    "room": lambda: in_room(PAUSED, 0.5, 4),
    "music": lambda: beside(PAUSED, tune(len(PAUSED)), 20),
    "telephone": lambda: signal.sosfilt(
        signal.butter(4, (300, 3400), "band", fs=RATE, output="sos"), in_noise(PAUSED, 25)
    ),
}


@pytest.mark.parametrize("name", SURROUNDINGS)
def test_a_pause_is_found_and_has_no_f0(name):
    samples = SURROUNDINGS[name]()
    speech = speech_of(samples)
    (pause,) = [pause for pause in speech.pauses[1:-1] if pause.duration > 0.3]
    assert 3.2 < pause.start < 3.75
    assert pause.end == pytest.approx(4.66, abs=0.1)
    assert not speech.voiced[365:460].any()
    assert any(3.2 < row["time"] < 3.8 for row in analyse(sound_of(samples), only="boundaries").tables["boundaries"])


@pytest.mark.parametrize("name", ["noise", "room", "music"])
def test_f0_stays_the_speakers(name):
    clean, found = speech_of(PAUSED), speech_of(SURROUNDINGS[name]())
    trusted = clean.weights > 0.6
    assert np.mean(np.abs(found.f0[trusted] / clean.f0[trusted] - 1) < 0.1) > 0.75


def test_an_echo_after_the_voice_is_not_followed():
    samples = voice(lambda t: 200 - 40 * t, 2.4, even_syllables(0.3, 1.5))
    assert not speech_of(in_room(samples, 0.7, 3)).voiced[158:].any()


def test_a_whispers_formants_are_not_f0():
    result = analyse(sound_of(whispered(SPEECH)))
    assert np.isnan(result.f0.hertz).all()
    assert not any(marks for name, marks in tiers_of(result).items() if name != "prosody-record")
    assert "whisper" in result.notices[-1]


def test_a_soft_low_voice_is_kept_beside_a_loud_high_one():
    loud = voice(lambda t: 270 + 30 * np.sin(3 * t), 16, even_syllables(0.2, 15.7))
    soft = SPEECH[: round(2.8 * RATE)]
    alone, together = speech_of(soft), speech_of(np.append(loud, soft / soft.std() * loud.std() / 10))
    trusted = np.flatnonzero(alone.weights > 0.6)
    assert np.mean(np.abs(together.f0[1600 + trusted] / alone.f0[trusted] - 1) < 0.05) > 0.9
    assert np.median(together.weights[1600 + trusted]) > 0.5
    assert together.f0[800] == pytest.approx(270 + 30 * np.sin(24), rel=0.02)


def test_speech_is_still_detected_after_a_far_louder_noise():
    static = np.random.default_rng(0).standard_normal(RATE // 2) * 20 * SPEECH.std()
    clean, found = speech_of(SPEECH), speech_of(np.append(static, SPEECH))
    assert np.mean(found.voiced[50:][clean.weights > 0.6]) > 0.9


def test_a_stop_closure_is_no_boundary():
    # The k of "cold" is silent from 1.25 to 1.38 s.
    assert not [row for row in analyse(EXAMPLE, only="boundaries").tables["boundaries"] if 1.1 < row["time"] < 1.5]


def test_a_long_recordings_half_precision_leaves_f0_as_it_is(monkeypatch, tmp_path):
    soundfile.write(tmp_path / "x.wav", SPEECH / 50 + 0.01, RATE, "FLOAT")
    exact = analyse(tmp_path / "x.wav", only="fujisaki").f0.hertz
    monkeypatch.setattr("praat_prosody.formats.audio.signal.HALF_PRECISION_FROM", 1)
    monkeypatch.setattr("praat_prosody.formats.audio.reading._BLOCK_VALUES", 5000)
    rounded = analyse(tmp_path / "x.wav", only="fujisaki").f0.hertz
    assert np.mean(np.isclose(rounded, exact, rtol=0.002, equal_nan=True)) > 0.99


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_lone_click_is_no_voice_and_overflows_nothing():
    samples = np.zeros(round(0.39 * RATE))
    samples[5] = 1
    assert "Too little voiced speech" in analyse(sound_of(samples)).notices[-1]

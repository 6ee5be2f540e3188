import struct

import numpy as np
import parselmouth
import pytest
import soundfile
import soxr

from praat_prosody import analyse
from praat_prosody.errors import AudioError
from praat_prosody.formats.audio.reading import open_audio, read_signal
from synthetic import RATE, even_syllables, tiers_of, voice

SAMPLES = voice(
    lambda t: np.interp(t, [0.3, 0.85, 1.03, 1.55, 1.73, 2.3], [125, 120, 180, 172, 112, 106]),
    2.6,
    even_syllables(0.3, 2.3),
)


def marks(path, **options):
    tiers = tiers_of(analyse(path, **options))
    accents = [value for a, b, text in tiers["fujisaki-accent"] for value in (a, b, float(text[3:]))]
    return [mark.text for mark in tiers["ipo"]], accents


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "x.wav"
    soundfile.write(path, SAMPLES, RATE)
    return marks(path)


@pytest.mark.parametrize(
    ("kind", "subtype", "rate"),
    [
        *(("WAV", subtype, RATE) for subtype in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "ULAW")),
        *(("WAV", "PCM_16", rate) for rate in (8000, 44100, 96000)),
        ("WAVEX", "FLOAT", 48000),
        ("FLAC", "PCM_24", RATE),
        ("AIFF", "PCM_16", RATE),
        ("NIST", "PCM_16", RATE),
    ],
)
def test_every_format_gives_the_result_of_a_clean_file(tmp_path, clean, kind, subtype, rate):
    soundfile.write(tmp_path / "x", soxr.resample(SAMPLES, RATE, rate), rate, subtype, format=kind)
    labels, accents = marks(tmp_path / "x")
    if subtype in ("PCM_U8", "ULAW"):
        # Eight bits add noise, which blurs the edges of the syllables, and so which kind of fall this is.
        assert labels[:4] + labels[5:] == clean[0][:4] + clean[0][5:]
        assert labels[4].isdigit()
    else:
        assert labels == clean[0]
    assert accents == pytest.approx(clean[1], abs=0.03)


@pytest.mark.parametrize(
    "samples",
    [
        SAMPLES / 500,
        SAMPLES + 0.3,
        np.c_[0 * SAMPLES, SAMPLES],
        np.c_[SAMPLES, -SAMPLES],
        np.c_[0 * SAMPLES + 0.9, SAMPLES],
    ],
    ids=["faint", "offset", "silent channel", "inverted channel", "stuck channel"],
)
def test_awkward_recordings_give_the_result_of_a_clean_file(tmp_path, clean, samples):
    soundfile.write(tmp_path / "x.wav", samples, RATE, "FLOAT")
    labels, accents = marks(tmp_path / "x.wav")
    assert labels == clean[0]
    assert accents == pytest.approx(clean[1], abs=0.01)


def test_clipping_is_noticed(tmp_path):
    soundfile.write(tmp_path / "x.wav", np.clip(SAMPLES * 6, -1, 1), RATE)
    assert "clipped" in analyse(tmp_path / "x.wav").notices[0]


@pytest.mark.parametrize("most_loaded", [10**9, 0], ids=["short", "long"])
def test_an_mp3_has_the_samples_and_times_that_praat_shows(tmp_path, monkeypatch, most_loaded):
    monkeypatch.setattr("praat_prosody.formats.audio.mp3.MOST_VALUES_LOADED", most_loaded)
    soundfile.write(tmp_path / "x.mp3", np.tile(soxr.resample(SAMPLES, RATE, 44100), 11), 44100)
    with open_audio(tmp_path / "x.mp3") as audio:
        read = np.vstack(list(audio.blocks(0, audio.length)))[:, 0]
    shown = parselmouth.Sound(str(tmp_path / "x.mp3")).values[0]
    assert len(read) == len(shown)
    assert np.corrcoef(read, shown)[0, 1] > 0.99


def test_a_channel_per_speaker_must_be_chosen(tmp_path):
    first, second = voice(lambda t: 110, 3, even_syllables(0.2, 1.4)), voice(lambda t: 220, 3, even_syllables(1.6, 2.8))
    soundfile.write(tmp_path / "x.wav", np.c_[first + second / 20, second + first / 20], RATE)
    with pytest.raises(AudioError, match=r"different speech on channels.*--channel"):
        analyse(tmp_path / "x.wav")
    with pytest.raises(AudioError, match="has 2 channel"):
        analyse(tmp_path / "x.wav", channel=3)
    with open_audio(tmp_path / "x.wav") as audio:
        assert np.abs(read_signal(audio, 0, audio.length, 2, []).samples[: RATE + 6000]).max() < 0.1


def test_unusable_audio_is_named_with_its_cause(tmp_path):
    soundfile.write(tmp_path / "nan.wav", np.append(SAMPLES, np.nan), RATE, "FLOAT")
    soundfile.write(tmp_path / "none.wav", np.zeros(0), RATE)
    soundfile.write(tmp_path / "slow.wav", SAMPLES, 10)
    soundfile.write(tmp_path / "cut.flac", SAMPLES, RATE)
    (tmp_path / "cut.flac").write_bytes((tmp_path / "cut.flac").read_bytes()[:9000])
    (tmp_path / "text.wav").write_text("hello")
    causes = {
        "nan.wav": "damaged",
        "none.wav": "no samples",
        "slow.wav": "10 Hz",
        "text.wav": "as audio",
        "gone.wav": "No such",
    }
    for name, cause in (causes | {"cut.flac": "audio|cut off"}).items():
        with pytest.raises(AudioError, match=f"{name}.*({cause})"):
            analyse(tmp_path / name)


def test_a_wav_file_that_was_cut_short_is_noticed(tmp_path):
    soundfile.write(tmp_path / "x.wav", SAMPLES, RATE)
    data = (tmp_path / "x.wav").read_bytes()
    assert struct.unpack("<I", data[40:44])[0] == len(data) - 44
    (tmp_path / "x.wav").write_bytes(data[: len(data) // 2])
    assert "shorter than its header says" in analyse(tmp_path / "x.wav").notices[0]

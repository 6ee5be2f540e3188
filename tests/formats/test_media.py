"""Phone and video recordings, and codecs that can only be read forward."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import soundfile
from scipy.signal import chirp, correlate

from media_files import encode, pyav
from praat_prosody import analyse
from praat_prosody.errors import AudioError
from praat_prosody.formats.audio.reading import open_audio, read_signal
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, tiers_of

SWEEP = chirp(np.arange(14_400) / 48_000, 200, 0.3, 3000) * np.hanning(14_400) / 2
# Three seconds at 48 kHz, with the sweep at 2 s.
SOUND = np.r_[np.zeros(96_000), SWEEP, np.zeros(33_600)] + np.random.default_rng(0).normal(0, 1e-3, 144_000)


def samples_of(path):
    with open_audio(path) as audio:
        return np.vstack(list(audio.blocks(0, audio.length)))


def sweep_time(path):
    return np.argmax(correlate(samples_of(path)[:, 0], SWEEP, "valid")) / 48_000


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        *((f"x.{suffix}", "aac") for suffix in ("m4a", "mp4", "mov", "3gp", "mkv")),
        ("x.webm", "libopus"),
        ("x.m4a", "alac"),
        ("x.caf", "alac"),
        ("x.mov", "pcm_s24le"),
    ],
)
def test_the_encoders_delay_does_not_shift_the_times(tmp_path, name, codec):
    assert sweep_time(encode(tmp_path / name, SOUND, 48_000, codec)) == pytest.approx(2, abs=0.001)


@pytest.mark.parametrize(("name", "codec"), [("x.aac", "aac"), ("x.wma", "wmav2"), ("x.mts", "ac3"), ("x.mpg", "mp2")])
def test_formats_that_state_no_delay_are_at_most_50_ms_off(tmp_path, name, codec):
    assert sweep_time(encode(tmp_path / name, SOUND, 48_000, codec)) == pytest.approx(2, abs=0.05)


def test_amr_from_a_phone_is_read(tmp_path):
    pyav()
    (tmp_path / "x.amr").write_bytes(b"#!AMR\n" + (b"\x3c" + bytes(range(31))) * 50)
    with open_audio(tmp_path / "x.amr") as audio:
        assert (audio.rate, audio.duration) == (8000, 1)


@pytest.mark.parametrize("name", ["x.mp4", "x.mkv"])
def test_sound_that_starts_after_the_picture_keeps_its_place(tmp_path, name):
    path = encode(tmp_path / name, SOUND, 48_000, picture=True, start=0.5)
    assert sweep_time(path) == pytest.approx(2.5, abs=0.002)


def test_a_stream_cut_from_a_longer_one_starts_at_zero(tmp_path):
    assert sweep_time(encode(tmp_path / "x.mkv", SOUND, 48_000, "flac", start=100)) == pytest.approx(2, abs=0.001)


def test_sound_after_a_dropout_keeps_its_place(tmp_path):
    path = encode(tmp_path / "x.webm", SOUND, 48_000, "libopus", lost=(0.5, 1.2))
    assert sweep_time(path) == pytest.approx(2, abs=0.002)


def test_a_recorder_may_change_its_rate_and_channels_midway(tmp_path):
    first = encode(tmp_path / "a.aac", SOUND[:48_000], 48_000).read_bytes()
    second = encode(tmp_path / "b.aac", np.c_[SOUND, SOUND][::2], 24_000).read_bytes()
    (tmp_path / "x.aac").write_bytes(first + second)
    assert sweep_time(tmp_path / "x.aac") == pytest.approx(3, abs=0.1)


def test_a_phone_recording_gives_the_breaks_of_its_wav(tmp_path, example_result):
    speech = soundfile.read(EXAMPLE)[0]
    path = encode(tmp_path / "x.m4a", np.c_[0 * speech, speech], RATE, "alac")
    assert tiers_of(analyse(path, EXAMPLE_GRID))["pbi"] == tiers_of(example_result)["pbi"]


def test_any_part_can_be_read_in_any_order(tmp_path):
    path = encode(tmp_path / "x.m4a", SOUND, 48_000)
    whole = samples_of(path)
    with open_audio(path) as audio:
        for first, stop in ((100_000, 110_000), (110_000, 110_001), (5, 3000), (2000, 2500)):
            assert np.array_equal(audio.read(first, stop), whole[first:stop])


def test_a_long_recording_is_not_held_at_its_own_rate(tmp_path):
    path = encode(tmp_path / "x.mov", np.tile(np.c_[SOUND, SOUND], (60, 1)), 48_000, "pcm_s16le")
    tracemalloc.start()
    with open_audio(path) as audio:
        signal = read_signal(audio, 0, audio.length, 1, [])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert signal.end == pytest.approx(180, abs=0.01)
    assert peak < 0.8 * audio.length * audio.channels * 4


def test_a_title_that_is_not_utf_8_does_no_harm(tmp_path):
    path = encode(tmp_path / "x.m4a", SOUND, 48_000, title="Miller")
    before, after = path.read_bytes().split(b"Miller")
    path.write_bytes(before + "Müller".encode("latin-1") + after)
    assert sweep_time(path) == pytest.approx(2, abs=0.001)


def test_a_misnamed_file_is_read_by_its_content(tmp_path):
    assert sweep_time(encode(tmp_path / "x.wav", SOUND, 48_000, format="mp4")) == pytest.approx(2, abs=0.001)


def test_an_unusable_file_is_named_with_its_cause(tmp_path):
    encode(tmp_path / "mute.mp4", None, 48_000, picture=True)
    whole = encode(tmp_path / "whole.m4a", SOUND, 48_000).read_bytes()
    (tmp_path / "unfinished.m4a").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "holed.m4a").write_bytes(whole[:8000] + b"\xff" * 3000 + whole[11_000:])
    (tmp_path / "empty.webm").touch()
    causes = {
        "mute.mp4": "has no sound track",
        "unfinished.m4a": "unfinished",
        "holed.m4a": r"is damaged after \d\.\d s",
        "empty.webm": "no recording",
    }
    for name, cause in causes.items():
        with pytest.raises(AudioError, match=f"{name}.*{cause}"):
            analyse(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "codec", "options"), [("x.m4a", "aac", {"movflags": "faststart"}), ("x.webm", "libopus", {})]
)
def test_a_recording_that_was_cut_off_is_used_with_a_notice(tmp_path, name, codec, options):
    path = encode(tmp_path / name, SOUND, 48_000, codec, options=options)
    assert not any("shorter" in notice for notice in analyse(path, only="ipo").notices)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert "shorter than its header says" in analyse(path, only="ipo").notices[0]


def test_a_playlist_is_not_followed_even_to_a_file_beside_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    encode(tmp_path / "other.m4a", SOUND, 48_000)
    (tmp_path / "list.mp4").write_text("ffconcat version 1.0\nfile other.m4a\n")
    with pytest.raises(AudioError, match=r"list\.mp4 cannot be read as audio"):
        analyse(tmp_path / "list.mp4")


def test_without_the_extra_the_error_names_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    (tmp_path / "x.m4a").write_bytes(b"\0\0\0\x18ftypM4A ")
    with pytest.raises(AudioError, match=r"x\.m4a needs the extra media.*pip install av"):
        analyse(tmp_path / "x.m4a")


def test_pyav_is_imported_only_when_it_is_needed():
    code = "import sys, praat_prosody; praat_prosody.analyse(sys.argv[1], only='ipo'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code, EXAMPLE], capture_output=True, text=True).stdout.split()
    assert "soundfile" in modules
    assert "av" not in modules


@pytest.mark.parametrize("subtype", ["GSM610", "G721_32"])
def test_telephone_codecs_in_wav_are_read_from_any_place(tmp_path, subtype):
    soundfile.write(tmp_path / "x.wav", SOUND, 8000, subtype)
    with soundfile.SoundFile(tmp_path / "x.wav") as file:
        whole = file.read(file.frames, always_2d=True)
    with open_audio(tmp_path / "x.wav") as audio:
        assert np.array_equal(audio.read(100_000, audio.length), whole[100_000:])
        assert np.array_equal(audio.read(0, 100), whole[:100])


def test_a_flac_file_that_was_written_to_a_pipe_is_read_whole(tmp_path):
    soundfile.write(tmp_path / "x.flac", np.c_[SOUND, -SOUND], 48_000)
    whole, data = samples_of(tmp_path / "x.flac"), bytearray((tmp_path / "x.flac").read_bytes())
    data[21] &= 0xF0  # the sample count is these 36 bits
    data[22:26] = bytes(4)
    (tmp_path / "x.flac").write_bytes(data)
    assert np.array_equal(samples_of(tmp_path / "x.flac"), whole)


def test_doctor_lists_the_extra_and_tries_it(command, monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    av = pyav()
    printed = command("doctor")[1]
    assert "Extra media: installed" in printed and "ok       Phone and video" in printed
    monkeypatch.setattr(av, "open", lambda file: None)
    assert "PROBLEM  Phone and video" in command("doctor")[1]

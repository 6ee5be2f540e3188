"""F0 lists and options files as people type, paste and save them."""

import numpy as np
import parselmouth
import pytest

from praat_prosody import analyse, analyse_corpus
from praat_prosody.batch.options import read_options_file
from praat_prosody.errors import FormatError, OptionError
from praat_prosody.formats.pitch import read_pitch
from synthetic import RATE, save, voice


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    "text",
    [
        "0 0\n120.5 1\n121 1\n130 0\n",
        "0\n120.5\n121\n0\n",
        "f0;voiced\n0;0\n120,5;1\n121;1\n0;0\n",
        "0.00 0\n0.01 120.5\n0.02 121\n0.03 -1\n",
        "Time_s   F0_Hz\n0.00   --undefined--\n0.01   120.5\n0.02   121\n0.03   --undefined--\n",
        "time,f0,confidence\n0.00,NaN,0.1\n0.01,120.5,0.9\n0.02,121,0.9\n0.03,0,0.2\n",
        "Время\tЧОТ\n0\t0\n0,01\t120,5\n0,02\t121\n0,03\t0\n",
    ],
)
def test_f0_is_read_with_or_without_a_column_of_times(tmp_path, text):
    pitch = read_pitch(written(tmp_path / "x.f0_ascii", text, "cp1251"))
    assert pitch.times == pytest.approx([0, 0.01, 0.02, 0.03])
    assert (pitch.f0.tolist(), pitch.has_voicing) == ([0, 120.5, 121, 0], True)


def test_a_list_of_the_voiced_frames_alone_leaves_the_voicing_to_the_signal(tmp_path):
    pitch = read_pitch(written(tmp_path / "x.f0_ascii", "0.1 120\n0.11 121\n0.5 110\n"))
    assert (pitch.times.tolist(), pitch.has_voicing) == ([0.1, 0.11, 0.5], False)


@pytest.mark.parametrize(
    "text",
    ["0.01 1 120\n0.02 1 121\n", "0 120\n10 121\n20 122\n30 123\n", "4.8 1\n4.7 1\n", "120,1\n121,1\n", "time f0\n"],
    ids=["time, voicing and F0", "milliseconds", "log F0", "unclear commas", "only a heading"],
)
def test_other_columns_are_refused_rather_than_taken_for_f0(tmp_path, text):
    with pytest.raises(FormatError, match=r"x\.f0_ascii.*Give a line per 10 ms"):
        read_pitch(written(tmp_path / "x.f0_ascii", text))


@pytest.mark.parametrize(("start", "first_time"), [(0, 0), (10, 0), (10, 10)])
def test_a_list_of_times_and_f0_replaces_the_tracker(tmp_path, start, first_time):
    text = "".join(f"{first_time + t:.3f} {150 + 20 * t:.2f}\n" for t in np.arange(0, 1, 0.005))
    sound = parselmouth.Sound(voice(lambda t: 110, 1), RATE, start)
    times, hertz = analyse(sound, pitch=written(tmp_path / "x.f0_ascii", text), only="fujisaki").f0
    assert np.interp(start + 0.5, times, hertz) == pytest.approx(160, abs=0.5)


def test_an_options_file_is_read_in_the_code_page_that_is_given_or_that_it_names(tmp_path, command):
    sound = save(tmp_path / "x.wav", voice(lambda t: 120, 1), **{"мои слова": [(0.1, 0.9, "да")]})
    text = 'words-tier = "мои слова"\nonly = "breaks"\n'
    options = written(tmp_path / "o.toml", text, "cp1251")
    arguments = ["analyse", sound, "-o", tmp_path / "out", "--options", options]
    assert "--encoding" in command(*arguments)[2]
    assert 'word "мои слова"' in command(*arguments, "--encoding", "cp1251")[1]
    assert analyse_corpus(sound, tmp_path / "out", options=options, encoding="cp1251").recordings == ["x"]
    written(options, text + 'encoding = "cp1251"\n', "cp1251")
    assert read_options_file(options)["words_tier"] == "мои слова"


def test_an_options_file_may_have_curly_quotes_and_no_break_spaces(tmp_path):
    options = read_options_file(written(tmp_path / "o", "words-tier\xa0=\xa0“ortho”\nspeaker = ‘A’\n"))
    assert options == {"words_tier": "ortho", "speaker": "A"}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (r'pitch = "C:\Users\me"', "single quotes"),
        (r'pitch = "D:\new\f0"', "single quotes"),
        ("beta = 2,5", "beta = 2,5"),
    ],
)
def test_a_mistyped_line_of_options_is_shown_with_the_remedy(tmp_path, line, advice):
    with pytest.raises(OptionError, match=advice):
        read_options_file(written(tmp_path / "o", f"tables = true\n{line}\n"))

"""A run says what a user would otherwise have to count or guess."""

import shutil

import numpy as np

from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, grid_of, sound_of, voice


def test_a_rule_that_gives_each_recording_its_own_speaker_is_pointed_out(command, tmp_path):
    (tmp_path / "in").mkdir()
    for number in range(3):
        shutil.copy(EXAMPLE, tmp_path / "in" / f"anna{number}.wav")
    flags = (
        "analyse",
        tmp_path / "in",
        "-o",
        tmp_path / "out",
        "--only",
        "fujisaki",
        "--base-per-speaker",
        "--jobs",
        1,
    )
    assert 'has a speaker of its own, such as "anna0"' in command(*flags, "--speaker-from", "prefix")[1]
    assert "a speaker of its own" not in command(*flags, "--speaker-from", "(anna)")[1]


def test_a_trial_that_was_rejected_in_the_text_file_is_named(command, corpus, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "review.tsv").write_text("review\tfile\treason\nrejected\tsub/two\ta cough\n")
    printed = command("analyse", corpus, "-o", tmp_path / "out", "--only", "boundaries", "--jobs", 1)[1]
    assert "1 recording(s) are rejected, and count in no mean: sub/two." in printed


def test_a_high_accent_that_gets_no_command_is_named_and_a_low_one_is_not():
    def one_peak(t):
        return 100 + 50 * np.exp(-(((t - 0.6) / 0.15) ** 2))

    grid = to_parselmouth(grid_of(3, tones=[(0.6, "H*"), (1.4, "L*"), (2.2, "L+H*")]))
    notices = analyse(sound_of(voice(one_peak, 3)), grid, only="fujisaki").notices
    assert [notice.split('"')[1] for notice in notices if "got no accent command" in notice] == ["L+H*"]

"""No recording in a folder is passed over without a word."""

import json
import shutil

import pytest

from media_files import encode
from praat_prosody import ProsodyError, analyse_corpus, train
from praat_prosody.bridge.estimate import estimate
from praat_prosody.formats.corpus import find_recordings
from synthetic import RATE, save, voice

VOICE = voice(lambda t: 120 + 20 * t, 2)


def names(folder, files, inputs=("",)):
    for name in files:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    found = find_recordings([folder / name for name in inputs])
    return {entry.path.relative_to(folder).as_posix(): entry.name for entry in found.entries}, list(found.passed_over)


def test_an_exported_wav_stands_for_its_video_and_keeps_its_name(tmp_path):
    files = ["x.wav", "X.MP4", "y.m4a", "y.pcm", "z.m4a", "z.mp4", "sub/x.mov"]
    expected = {"x.wav": "x", "y.m4a": "y", "z.m4a": "z_m4a", "z.mp4": "z_mp4", "sub/x.mov": "sub/x"}
    assert names(tmp_path, files) == (expected, ["X.MP4", "y.pcm"])


def test_a_video_in_another_input_folder_changes_no_name(tmp_path):
    found, _ = names(tmp_path, ["a/x.wav", "a/y.wav", "b/x.mp4"], ["a", "b"])
    assert found == {"a/x.wav": "x", "a/y.wav": "y", "b/x.mp4": "b/x"}


def test_a_file_that_is_named_as_an_input_is_never_passed_over(tmp_path):
    assert names(tmp_path, ["x.wav", "x.mp4"], ["", "x.mp4"]) == ({"x.wav": "x_wav", "x.mp4": "x_mp4"}, [])


def test_each_file_is_analysed_or_named_in_the_terminal_the_report_and_the_record(tmp_path, command):
    folder, out = save(tmp_path / "in" / "x.wav", VOICE).parent, tmp_path / "out"
    for name in ("x.mp4", "y.m4a"):
        encode(folder / name, VOICE, RATE)
    (folder / "z.raw").write_bytes(bytes(1000))
    assert "3 recording(s), 4 seconds of sound" in estimate(["analyse", str(folder)])
    status, output, error = command("analyse", folder, "-o", out, "--only", "ipo", "--report", "--jobs", 1)
    assert status == 1
    assert "Passed over: x.mp4. The .wav file of the same name was taken instead.\nAnalysed 2 of 3" in output
    assert "z.raw cannot be read: it has no header" in error
    assert sorted(path.name for path in out.glob("*.TextGrid")) == ["x.TextGrid", "y.TextGrid"]
    report = (out / "report" / "index.html").read_text(encoding="utf-8")
    assert "x.mp4" in report
    assert "z.raw" in report
    assert list(json.loads((out / "praat-prosody-run.json").read_bytes())["passed_over"]) == ["x.mp4"]


def test_python_warns_of_a_file_that_was_passed_over(tmp_path):
    save(tmp_path / "in" / "x.wav", VOICE).with_suffix(".mov").touch()
    with pytest.warns(UserWarning, match=r"passed over.*x\.mov"):
        corpus = analyse_corpus(tmp_path / "in", tmp_path / "out", only="ipo")
    assert (corpus.recordings, list(corpus.passed_over)) == (["x"], ["x.mov"])


def test_training_names_raw_material_and_stops_at_a_labelled_file_that_it_cannot_read(tmp_path, labelled_corpus):
    folder = shutil.copytree(labelled_corpus, tmp_path / "in", ignore=shutil.ignore_patterns("*_[2-7].*"))
    for name in ("s0_0.mp4", "interview.m4a"):
        (folder / name).touch()
    notices = " ".join(train("breaks", folder, tmp_path / "m.json", folds=0, jobs=1).notices)
    assert "Passed over: s0_0.mp4" in notices
    assert "Passed over: interview.m4a" in notices
    shutil.copy(folder / "s0_0.TextGrid", folder / "interview.TextGrid")
    with pytest.raises(ProsodyError, match=r"(?s)No model was written.*interview\.m4a"):
        train("breaks", folder, tmp_path / "m.json", folds=0, jobs=1)

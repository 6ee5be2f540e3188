"""Corrections survive what people do in a file manager, and a corrected pitch track survives --resume."""

import shutil

import parselmouth
import pytest
from parselmouth.praat import call

from correcting import retype, rows_in, save_dialogue, save_monologue
from praat_prosody import analyse_corpus


@pytest.fixture
def run(command, tmp_path):
    def run_corpus(*options, inputs="in"):
        return command("analyse", tmp_path / inputs, "-o", tmp_path / "out", "--tables", *options)

    return run_corpus


@pytest.mark.parametrize("place", [(), ("--in-place",)], ids=["folder", "in place"])
@pytest.mark.parametrize("new_name", ["sub/b", "A"])
def test_results_follow_a_recording_that_is_renamed(run, tmp_path, place, new_name):
    sound, out = save_monologue(tmp_path / "in" / "a.wav"), tmp_path / "out"
    run("--resume", *place)
    retype((sound.parent if place else out) / "a.TextGrid", "pbi", 0, "2?")
    (sound.parent / "sub").mkdir()
    for path in list(sound.parent.glob("a.*")):
        path.rename(path.parent / (new_name + path.suffix))
    assert f"The recording {new_name} was a before" in run("--resume", *place)[1]
    rows = rows_in(out / "breaks.csv")
    assert (rows[0]["index"], {row["file"] for row in rows}) == ("2?", {new_name})


def test_a_corrected_copy_of_a_result_file_is_named(run, tmp_path):
    save_monologue(tmp_path / "in" / "a.wav")
    run("--only", "breaks")
    copy = shutil.copy(tmp_path / "out" / "a.TextGrid", tmp_path / "out" / "a checked.TextGrid")
    assert "checked" not in run("--only", "breaks", "--resume")[1]
    retype(copy, "pbi", 0, "2?")
    assert "not in the tables: a checked.TextGrid (1)" in run("--only", "breaks", "--resume")[1]


def test_recordings_whose_names_differ_only_in_case_do_not_share_a_results_folder(run, tmp_path):
    save_monologue(tmp_path / "first" / "anna.wav")
    save_monologue(tmp_path / "second" / "Anna.wav", 200)
    run("--only", "breaks", inputs="first")
    status, _, errors = run("--only", "breaks", inputs="second")
    assert status == 1 and "Windows and macOS cannot tell" in errors
    assert [path.name for path in (tmp_path / "out").glob("*.TextGrid")] == ["anna.TextGrid"]


def save_pitch(sound, folder):
    """A pitch track that is a fifth above the sound's."""
    folder.mkdir(exist_ok=True)
    pitch = parselmouth.Sound(str(sound)).to_pitch()
    call(pitch, "Formula", "self * 1.5")
    pitch.save(str(folder / f"{sound.stem}.Pitch"))
    return folder / f"{sound.stem}.Pitch"


def base_frequencies(folder):
    return [float(row["base_frequency_hz"]) for row in rows_in(folder / "recordings.csv")]


def test_resume_keeps_using_a_corrected_pitch_track_and_stops_if_that_is_gone(run, tmp_path):
    sound, out = save_monologue(tmp_path / "in" / "a.wav"), tmp_path / "out"
    pitch = save_pitch(sound, tmp_path / "pitch")
    run("--pitch", pitch)
    assert base_frequencies(out) == [pytest.approx(180, rel=0.1)]
    assert "1 were up to date" in run("--resume")[1]
    assert "Analysed 1 of 1" in run("--resume", "--alpha", 2)[1]
    assert base_frequencies(out) == [pytest.approx(180, rel=0.15)]
    pitch.unlink()
    assert f"your pitch track, but {pitch} is gone" in run("--resume", "--alpha", 2)[2]
    assert "Earlier results were made with your pitch track" in run()[1]
    assert base_frequencies(out) == [pytest.approx(120, rel=0.1)]


def test_recordings_with_no_file_in_the_pitch_folder_are_tracked_and_named(tmp_path):
    sounds, out = [save_monologue(tmp_path / "in" / f"{name}.wav") for name in "ab"], tmp_path / "out"
    options = {
        "only": "fujisaki",
        "tables": True,
        "resume": True,
        "pitch": save_pitch(sounds[0], tmp_path / "pitch").parent,
    }
    notices = analyse_corpus(tmp_path / "in", out, **options).notices
    assert [any("so its F0 was tracked" in line for line in notices[name]) for name in "ab"] == [False, True]
    assert base_frequencies(out) == pytest.approx([180, 120], rel=0.1)
    save_pitch(sounds[1], tmp_path / "pitch")
    analyse_corpus(sounds[1], out, **options)
    assert base_frequencies(out) == pytest.approx([180, 180], rel=0.1)


def test_in_place_a_sound_that_was_renamed_without_its_textgrid_is_not_analysed_anew(run, tmp_path):
    sound = save_monologue(tmp_path / "in" / "a.wav")
    run("--resume", "--in-place")
    sound.rename(sound.with_name("z.wav"))
    assert f"its results are still in {sound.with_suffix('.TextGrid')}" in run("--resume", "--in-place")[2]
    assert not sound.with_name("z.TextGrid").exists()


def test_corrections_for_another_sound_of_that_name_are_not_offered_for_this_one(run, tmp_path):
    save_monologue(tmp_path / "in" / "a.wav")
    run("--only", "breaks")
    retype(tmp_path / "out" / "a.TextGrid", "pbi", 0, "2?")
    save_monologue(tmp_path / "in" / "a.wav", 200)
    errors = run("--only", "breaks", "--resume")[2]
    assert 'changes to "pbi" would be lost. They were made for another sound' in errors and "keep" not in errors


def test_rows_are_never_measured_without_the_pitch_track_that_they_were_made_with(run, tmp_path):
    sound, out = save_monologue(tmp_path / "in" / "a.wav"), tmp_path / "out"
    pitch = save_pitch(sound, tmp_path / "pitch")
    run("--pitch", pitch.parent)
    before = rows_in(out / "recordings.csv")[0]["rmse_semitones"]
    for path in list(sound.parent.iterdir()):
        path.rename(path.with_stem("z"))
    assert "has none for z" in run("--resume")[2]
    assert rows_in(out / "recordings.csv") == []
    pitch.rename(pitch.with_stem("z"))
    assert run("--resume")[0] == 0
    assert rows_in(out / "recordings.csv")[0]["rmse_semitones"] == before


def test_a_project_with_a_pitch_track_for_one_speaker_resumes_after_a_move(command, tmp_path):
    def run_in(project, *options):
        return command("analyse", project / "in", "-o", project / "out", "--all-speakers", "--resume", *options)

    old = tmp_path / "old"
    pitch = save_pitch(save_dialogue(old / "in" / "talk.wav"), old / "pitch")
    pitch.rename(pitch.with_name("talk.Ann.Pitch"))
    assert "Bob: " + f"{pitch.parent} has no pitch file" in run_in(old, "--pitch", pitch.parent)[1]
    assert "1 were up to date" in run_in(old.rename(tmp_path / "new"))[1]

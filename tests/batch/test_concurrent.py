"""What the user saves during a run, and what another run writes, is kept. So is a read-only file."""

import shutil
import threading

import pytest

from correcting import names_in, retype, rows_in, save_monologue, tier_in
from praat_prosody.batch import aligning, recording_run
from praat_prosody.batch.concurrent import ATTEMPTS
from praat_prosody.formats import atomic
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID


@pytest.fixture
def meanwhile(monkeypatch):
    """Do these things, one in each call of a step of the run, when that step is done."""

    def interrupt(owner, step, *actions):
        original, waiting = getattr(owner, step), list(actions)

        def interrupted(*arguments):
            result = original(*arguments)
            if waiting:
                waiting.pop(0)()
            return result

        monkeypatch.setattr(owner, step, interrupted)

    return interrupt


@pytest.fixture
def sound(tmp_path):
    return save_monologue(tmp_path / "in" / "a.wav")


@pytest.fixture
def run(command, sound, tmp_path):
    return lambda *options: command("analyse", sound, "-o", tmp_path / "out", *options)


@pytest.mark.parametrize("moment", [(recording_run, "analyse_speakers"), (atomic.PendingFile, "commit")])
def test_a_save_during_a_run_in_place_is_kept_and_analysed(run, sound, tmp_path, meanwhile, moment):
    path = sound.with_suffix(".TextGrid")
    meanwhile(
        *moment,
        lambda: None if moment[1] == "commit" else retype(path, "words", 0, "saved"),
        lambda: retype(path, "words", 0, "saved"),
    )
    assert run("--in-place", "--only", "breaks,fujisaki", "--tables")[0] == 0
    assert names_in(read_textgrid(path)).count("pbi") == 1 and "pbi-2" not in names_in(read_textgrid(path))
    assert tier_in(read_textgrid(path), "words").labelled[0].text == "saved"
    assert rows_in(tmp_path / "out" / "breaks.csv")[0]["word"] == "saved"


def test_a_correction_saved_into_the_results_folder_during_a_run_is_kept(run, tmp_path, meanwhile):
    path = tmp_path / "out" / "a.TextGrid"
    run("--only", "breaks")
    meanwhile(recording_run, "result_textgrid", lambda: retype(path, "pbi", 0, "2?"))
    assert run("--only", "ipo", "--tables")[0] == 0
    assert names_in(read_textgrid(path))[2:] == ["pbi", "ipo"]
    assert rows_in(tmp_path / "out" / "breaks.csv")[0]["index"] == "2?"


@pytest.mark.parametrize("place", [(), ("--in-place",)], ids=["folder", "in place"])
@pytest.mark.parametrize("has_textgrid", [True, False])
def test_two_runs_at_once_keep_each_others_tiers_and_rows(run, sound, tmp_path, meanwhile, place, has_textgrid):
    if not has_textgrid:
        sound.with_suffix(".TextGrid").unlink()
    meanwhile(recording_run, "result_textgrid", lambda: run("--only", "boundaries", *place))
    assert run("--only", "ipo", "--tables", *place)[0] == 0
    path = sound.with_suffix(".TextGrid") if place else tmp_path / "out" / "a.TextGrid"
    assert names_in(read_textgrid(path))[-2:] == ["phrase-boundary", "ipo"]
    assert rows_in(tmp_path / "out" / "boundaries.csv") and rows_in(tmp_path / "out" / "movements.csv")


def test_a_file_that_keeps_changing_is_left_alone_with_ours_beside_it(run, sound, meanwhile):
    path = sound.with_suffix(".TextGrid")
    meanwhile(
        recording_run, "analyse_speakers", *(lambda n=n: retype(path, "words", 0, f"take{n}") for n in range(ATTEMPTS))
    )
    status, _, errors = run("--in-place", "--only", "breaks")
    assert status == 1 and f"{path} was changed again and again" in errors and "a.unsaved.TextGrid" in errors
    assert tier_in(read_textgrid(path), "words").labelled[0].text == f"take{ATTEMPTS - 1}"
    assert "pbi" in names_in(read_textgrid(path.with_name("a.unsaved.TextGrid")))
    assert sorted(file.name for file in path.parent.iterdir()) == ["a.TextGrid", "a.unsaved.TextGrid", "a.wav"]


def test_a_save_during_an_alignment_in_place_is_kept(command, tmp_path, meanwhile):
    sound, path = shutil.copy(EXAMPLE, tmp_path), tmp_path / EXAMPLE_GRID.name
    shutil.copy(EXAMPLE_GRID, path)
    text = " ".join(word.text for word in tier_in(read_textgrid(path), "words").labelled)
    meanwhile(aligning, "align_recording", lambda: retype(path, "tones", 0, "saved"))
    assert command("align", sound, "--in-place", "--language", "en", "--text", text, "-o", tmp_path / "out")[0] == 0
    assert "words-2" in names_in(read_textgrid(path))
    assert tier_in(read_textgrid(path), "tones").labelled[0].text == "saved"


def test_a_lock_makes_another_run_wait_and_that_of_a_killed_run_gives_way(tmp_path, monkeypatch):
    def second_run():
        with atomic.locked(tmp_path / "a"):
            order.append("second")

    order, second = [], threading.Thread(target=second_run)
    with atomic.locked(tmp_path / "a"):
        (lock,) = tmp_path.iterdir()
        second.start()
        second.join(0.1)
        order.append("first")
    second.join()
    lock.mkdir()
    monkeypatch.setattr(atomic, "_LONGEST_LOCK", 0.0)
    second_run()
    assert order == ["first", "second", "second"] and not list(tmp_path.iterdir())


def test_a_read_only_textgrid_is_not_replaced_but_can_be_read(run, sound, tmp_path):
    path = sound.with_suffix(".TextGrid")
    run("--in-place", "--only", "breaks")
    content = path.read_bytes()
    path.chmod(0o444)
    status, _, errors = run("--in-place", "--overwrite")
    assert status == 1 and f"{path} is read-only" in errors
    assert not sound.with_suffix(".PAC").exists()
    assert run("--in-place", "--only", "breaks", "--existing-tiers", "keep", "--tables")[0] == 0
    assert path.read_bytes() == content

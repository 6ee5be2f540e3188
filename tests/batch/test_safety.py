"""Nothing is lost: not to a second run, an interruption, a crash or a full disk."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.batch.workers import Failure, run_each
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def correct_by_hand(path):
    path.write_text(path.read_text(encoding="utf-8").replace('"unless"', '"Unless"'), encoding="utf-8")


def test_an_edited_result_is_never_replaced_unasked(command, corpus, tmp_path):
    arguments = ("analyse", corpus / "one.wav", "-o", tmp_path / "out")
    assert command(*arguments)[0] == command(*arguments, "--alpha", 2)[0] == 0
    correct_by_hand(tmp_path / "out" / "one.TextGrid")

    assert "was edited or made elsewhere" in command(*arguments)[2]
    assert "1 were up to date" in command(*arguments, "--alpha", 2, "--resume")[1]
    assert "Unless" in (tmp_path / "out" / "one.TextGrid").read_text(encoding="utf-8")
    assert command(*arguments, "--overwrite")[0] == 0


def test_inputs_are_written_only_in_place(command, corpus, tmp_path):
    assert "is an input" in command("analyse", corpus / "one.wav", "-o", corpus, "--overwrite")[2]
    assert (corpus / "one.TextGrid").read_bytes() == EXAMPLE_GRID.read_bytes()
    for _ in range(2):
        command("analyse", corpus / "one.wav", "-o", tmp_path / "out", "--in-place", "--only", "breaks", "--resume")
    assert [tier.name for tier in read_textgrid(corpus / "one.TextGrid").tiers[:-2]] == [
        "words",
        "phones",
        "tones",
        "pbi",
    ]


def test_resume_does_only_what_is_missing_or_outdated(command, corpus, tmp_path):
    def analysed(*more):
        return command("analyse", corpus, "-o", tmp_path / "out", "--resume", "--only", "fujisaki", *more)[1].split(
            "Analysed "
        )[1][0]

    assert [analysed(), analysed()] == ["2", "0"]
    (tmp_path / "out" / "one.PAC").unlink()
    assert analysed() == "1"
    correct_by_hand(corpus / "sub" / "two.TextGrid")
    assert [analysed(), analysed("--beta", 25)] == ["1", "2"]


@posix
def test_a_task_that_kills_its_worker_fails_alone():
    def square(number):
        if number == 2:
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    results = dict(run_each(square, range(6), jobs=2))
    assert isinstance(results.pop(2), Failure)
    assert results == {0: 0, 1: 1, 3: 9, 4: 16, 5: 25}


@posix
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_after_an_interruption_all_results_are_whole_and_resume_finishes(command, tmp_path, stop, status):
    (tmp_path / "in").mkdir()
    for number in range(24):
        shutil.copy(EXAMPLE, tmp_path / "in" / f"{number}.wav")
    arguments, out = ["analyse", tmp_path / "in", "-o", tmp_path / "out", "--jobs", "1"], tmp_path / "out"
    # A shell's background jobs ignore SIGINT, and their children inherit that.
    process = subprocess.Popen(
        [sys.executable, "-m", "praat_prosody", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and len(list(out.glob("*.TextGrid"))) < 2:
        time.sleep(0.01)
    process.send_signal(getattr(signal, stop))

    # The pipe closes only when every worker has gone too.
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == status
    done = [read_textgrid(path) for path in out.glob("*.TextGrid")]
    assert all(read_pac(path).accents for path in out.glob("*.PAC"))
    assert f"Analysed {24 - len(done)} of 24" in command(*arguments, "--resume")[1]
    assert not list(out.rglob("*.partial"))


def test_a_full_disk_leaves_the_old_result(command, corpus, tmp_path, monkeypatch):
    arguments = ("analyse", corpus / "one.wav", "-o", tmp_path / "out", "--resume")
    command(*arguments)
    before, write = (tmp_path / "out" / "one.TextGrid").read_bytes(), type(tmp_path).write_bytes

    def fill_up(path, content):
        if path.parent == tmp_path / "out" and b"TextGrid" in content[:60]:
            write(path, content[:100])
            raise OSError(28, "No space left on device")
        return write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(type(tmp_path), "write_bytes", fill_up)
        assert "one.TextGrid cannot be written: No space left" in command(*arguments, "--alpha", 2)[2]
    assert (tmp_path / "out" / "one.TextGrid").read_bytes() == before
    assert not list(tmp_path.rglob("*.partial"))
    assert "Analysed 1 of 1" in command(*arguments, "--alpha", 2)[1]

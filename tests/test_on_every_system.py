"""What goes wrong on Windows unless it is seen to. These tests run on every system, and under Wine."""

import contextlib
import csv
import os
import shutil
import subprocess
import sys
import unicodedata
from pathlib import Path

import numpy as np
import psutil
import pytest
import soundfile

from praat_prosody import analyse_corpus
from praat_prosody.errors import OutputError, access_advice
from praat_prosody.formats.atomic import write_atomically
from praat_prosody.formats.audio import mp3
from praat_prosody.formats.audio.reading import open_audio
from programs import is_alive, wait_for
from synthetic import EXAMPLE

# Like the installed command, this does not look in the working folder itself. But its workers would.
# It starts processes as macOS and Windows do.
COMMAND = """
import sys
del sys.path[0]
import multiprocessing
from praat_prosody.cli.main import program
multiprocessing.set_start_method("spawn")
sys.exit(program())
"""


@contextlib.contextmanager
def open_in_excel(path, monkeypatch):
    """On Windows an open file cannot be replaced. Elsewhere that system's error is imitated."""
    replace = Path.replace

    def refusing(source, target):
        if Path(target).name != path.name:
            return replace(source, target)
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    with path.open("rb"), monkeypatch.context() as patch:
        if sys.platform != "win32":
            patch.setattr(Path, "replace", refusing)
        yield


def alphas_in(path):
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return {row["alpha_or_beta"] for row in rows if row["type"] == "phrase"}


def test_a_table_that_is_open_in_excel_costs_no_other_result(command, tmp_path, monkeypatch):
    arguments = ("analyse", EXAMPLE, "-o", tmp_path, "--tables", "--resume", "--alpha")
    command(*arguments, 2)
    table, spare = tmp_path / "commands.csv", tmp_path / "commands (not yet replaced).csv"
    for name in ("recordings.csv", "movements.csv", "praat-prosody-run.json"):
        (tmp_path / name).unlink()

    with open_in_excel(table, monkeypatch):
        status, printed, error = command(*arguments, 3)
        with pytest.warns(UserWarning, match="open in another program"):
            analyse_corpus(EXAMPLE, tmp_path, tables=True, resume=True, alpha=3)
    assert status == 1 and "Analysed 1 of 1" in printed
    assert "commands.csv is open in another program, such as Excel" in error and spare.name in error
    assert "space" not in error
    assert (alphas_in(table), alphas_in(spare)) == ({"2.0"}, {"3.0"})
    assert all((tmp_path / name).exists() for name in ("recordings.csv", "movements.csv", "praat-prosody-run.json"))

    assert command(*arguments, 3)[0] == 0
    assert alphas_in(table) == {"3.0"} and not spare.exists()
    assert not list(tmp_path.rglob("*.partial"))


def test_only_a_full_disk_is_blamed_on_space(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match="Choose a folder that you may write to"):
        write_atomically(tmp_path / "file" / "table.csv", "")


def test_on_a_mac_a_refused_folder_is_explained(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert "Files & Folders" in access_advice(PermissionError(1, "Operation not permitted"), "Check it.")
    assert access_advice(FileNotFoundError(2, "No such file"), "Check it.") == "Check it."


def test_wildcards_are_expanded(command, tmp_path, monkeypatch):
    folder = tmp_path / "take [1]"
    folder.mkdir()
    for name in ("a1.wav", "a2.wav", "b1.wav"):
        shutil.copy(EXAMPLE, folder / name)
    monkeypatch.chdir(folder)
    assert "Analysed 2 of 2" in command("analyse", "a*.wav", "-o", "out", "--only", "ipo", "--jobs", 1)[1]
    assert sorted(path.stem for path in Path("out").glob("*.TextGrid")) == ["a1", "a2"]
    assert "No file matches *.flac" in command("analyse", "*.flac")[2]


@pytest.mark.parametrize("most_loaded", [mp3.MOST_VALUES_LOADED, 1000], ids=["short", "long"])
@pytest.mark.parametrize("name", [unicodedata.normalize("NFD", "Müller.mp3"), "misnamed.wav"], ids=["NFD", "misnamed"])
def test_an_mp3_opens_under_any_name_and_leaves_no_copy(tmp_path, monkeypatch, name, most_loaded):
    samples, rate = soundfile.read(EXAMPLE)
    for file_name in (name, "plain.mp3"):
        with (tmp_path / file_name).open("wb") as file:
            soundfile.write(file, samples, rate, format="MP3")
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(mp3, "MOST_VALUES_LOADED", most_loaded)
    with open_audio(tmp_path / name) as audio, open_audio(tmp_path / "plain.mp3") as plain:
        assert np.array_equal(audio.read(0, 50_000), plain.read(0, 50_000))
        assert np.abs(audio.read(0, 50_000)).max() > 0.1
    assert list((tmp_path / "temporary").iterdir()) == []


@pytest.mark.parametrize("start", [("-c", COMMAND), ("-m", "praat_prosody")], ids=["command", "module"])
def test_the_users_random_py_does_not_break_the_workers(corpus, start):
    for name in ("random", "signal", "numpy"):
        (corpus / f"{name}.py").write_text("raise SystemExit('the wrong module was imported')")
    arguments = ["analyse", ".", "-o", "out", "--jobs", "2", "--only", "ipo"]
    finished = subprocess.run([sys.executable, *start, *arguments], cwd=corpus, capture_output=True, text=True)
    assert "Analysed 2 of 2" in finished.stdout and "wrong module" not in finished.stderr
    assert (corpus / "out" / "one.TextGrid").is_file()


def test_workers_do_not_outlive_a_killed_parent(tmp_path):
    code = """
import os, pathlib, time
from praat_prosody.batch.workers import run_each
pathlib.Path(f"{os.getpid()}.parent").touch()
list(run_each(lambda task: (pathlib.Path(f"{os.getpid()}.worker").touch(), time.sleep(600)), [1, 2], jobs=2))
"""
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stderr=subprocess.DEVNULL):
        wait_for(lambda: len(list(tmp_path.glob("*.worker"))) == 2, "the workers")
        workers = [psutil.Process(int(path.stem)) for path in tmp_path.glob("*.worker")]
        os.kill(int(next(tmp_path.glob("*.parent")).stem), 9)
    try:
        assert wait_for(lambda: not any(map(is_alive, workers)), "the workers to end")
    finally:
        for worker in filter(is_alive, workers):
            worker.kill()

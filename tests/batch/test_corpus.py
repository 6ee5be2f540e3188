import csv
import shutil
import unicodedata

import pytest

from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.formats.corpus import find_files, speaker_of
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID, even_syllables, save, voice


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_subfolders_are_mirrored_inputs_untouched_and_jobs_change_nothing(command, corpus, tmp_path):
    before = contents(corpus)
    for jobs in (1, 2):
        assert (
            command("analyse", corpus, "-o", tmp_path / str(jobs), "--jobs", jobs, "--tables", "--pitch-tiers")[0] == 0
        )
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert {"one.TextGrid", "sub/two.PAC", "one.close-copy.PitchTier", "breaks.csv"} <= set(contents(tmp_path / "1"))
    assert contents(corpus) == before


def test_a_cluster_gives_the_same_files(command, corpus, tmp_path):
    distributed = pytest.importorskip("distributed")
    command("analyse", corpus, "-o", tmp_path / "here")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert command("analyse", corpus, "-o", tmp_path / "there", "--scheduler", cluster.scheduler_address)[0] == 0
    assert contents(tmp_path / "here") == contents(tmp_path / "there")


def test_one_bad_file_does_not_stop_the_rest(command, corpus, tmp_path):
    (corpus / "bad.wav").write_text("no audio")
    (corpus / "._one.wav").write_text("a macOS resource fork")
    status, output, error = command("analyse", corpus, "-o", tmp_path / "out")
    assert status == 1
    assert "Analysed 2 of 3" in output
    assert "1 failed:\n  bad: " in error


def test_no_input_is_an_error(command, tmp_path):
    assert "holds no recordings" in command("analyse", tmp_path)[2]
    assert "does not exist" in command("analyse", tmp_path / "gone.wav")[2]


def test_textgrids_are_found_in_another_tree_whatever_the_case_and_composition(command, tmp_path):
    for source, name in (
        (EXAMPLE, "audio/é/Zoé.WAV"),
        (EXAMPLE_GRID, unicodedata.normalize("NFD", "grids/é/zoé.textgrid")),
    ):
        (tmp_path / name).parent.mkdir(parents=True)
        shutil.copy(source, tmp_path / name)
    command("analyse", tmp_path / "audio", "--textgrid", tmp_path / "grids", "-o", tmp_path / "out", "--only", "breaks")
    assert [tier.name for tier in read_textgrid(tmp_path / "out/é/Zoé.TextGrid").tiers] == [
        "words",
        "phones",
        "tones",
        "pbi",
        "prosody-doubts",
        "prosody-record",
    ]


def test_two_inputs_never_share_an_output_name(tmp_path):
    for name in ("a/x.wav", "a/x.flac", "a/x_wav.wav", "b/x.wav", "b/y.1.wav"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    entries = find_files([tmp_path / "a", tmp_path / "b", tmp_path / "b/x.wav"], (".wav", ".flac"), "")
    assert [entry.name for entry in entries] == ["a/x_flac", "a/x_wav_2", "a/x_wav", "b/x", "b/y.1"]


def test_speakers_are_told_by_folder_prefix_or_pattern():
    assert [speaker_of("anna/s1/F12_take-3", rule) for rule in ("folder", "prefix", r"/s(\d)/")] == ["anna", "F12", "1"]


def test_each_speaker_gets_one_baseline_and_a_column_in_the_tables(command, tmp_path):
    for name, hertz in (("a_1", 100), ("a_2", 115), ("b_1", 200)):
        save(
            tmp_path / "in" / f"{name}.wav",
            voice(lambda t, hertz=hertz: hertz * (1.3 - 0.2 * t), 1.7, even_syllables(0.2, 1.6)),
        )
    command("analyse", tmp_path / "in", "-o", tmp_path, "--base-per-speaker", "--speaker-from", "prefix", "--tables")

    first, second, other = (read_pac(tmp_path / f"{name}.PAC").base_frequency for name in ("a_1", "a_2", "b_1"))
    assert first == second < 105 < 170 < other
    rows = csv.DictReader((tmp_path / "commands.csv").read_text("utf-8-sig").splitlines())
    assert {(row["file"], row["speaker"]) for row in rows} == {("a_1", "a"), ("a_2", "a"), ("b_1", "b")}

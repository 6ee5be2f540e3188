"""`praat-prosody align`, and `analyse --language`, on folders."""

import csv
import shutil
from pathlib import Path

import pytest

from praat_prosody import align, analyse
from praat_prosody.annotations.speakers import speakers_of
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from spoken import AUSTEN
from synthetic import EXAMPLE, EXAMPLE_GRID

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def folder(tmp_path):
    for name in ("one", "sub/two"):
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(EXAMPLE, tmp_path / "in" / f"{name}.wav")
        (tmp_path / "in" / f"{name}.txt").write_text(AUSTEN)
    return tmp_path / "in"


def names(path):
    return [tier.name for tier in read_textgrid(path).tiers]


def relabel(path):
    path.write_text(path.read_text(encoding="utf-8").replace('"selfish"', '"shellfish"'), encoding="utf-8")


def test_a_folder_is_mirrored_and_a_recording_that_fails_costs_only_itself(command, folder, tmp_path):
    shutil.copy(EXAMPLE, folder / "bare.wav")
    (folder / "one.txt").write_text(AUSTEN.replace("and rather selfish,", ""))
    status, out, error = command("align", folder, "-o", tmp_path / "out", "--language", "en", "--tables", "--jobs", 1)
    assert status == 1
    assert 'bare: There is no transcript of "bare"' in error
    assert "Aligned 2 of 3 recordings; in 1 the text and the speech disagree" in out
    assert names(tmp_path / "out" / "sub" / "two.TextGrid") == ["words", "syllables", "phones", "alignment-confidence"]
    (row,) = csv.DictReader((tmp_path / "out" / "alignment-problems.csv").read_text("utf-8-sig").splitlines())
    assert (row["file"], row["problem"]) == ("one", "not in the transcript")
    assert not list(folder.rglob("*.TextGrid"))


def test_a_result_is_replaced_only_while_it_is_unedited(command, folder, tmp_path):
    run, result = (
        ("align", folder / "one.wav", "-o", tmp_path / "out", "--language", "en"),
        tmp_path / "out/one.TextGrid",
    )
    assert command(*run)[0] == command(*run, "--text", AUSTEN.replace("Unless", "UNLESS"))[0] == 0
    assert '"UNLESS"' in result.read_text(encoding="utf-8")
    relabel(result)
    assert "was edited or made elsewhere" in command(*run)[2]
    assert "shellfish" in result.read_text(encoding="utf-8")
    assert command(*run, "--overwrite")[0] == 0
    assert "shellfish" not in result.read_text(encoding="utf-8")


def test_an_input_is_written_to_only_in_place(command, folder):
    shutil.copy(EXAMPLE_GRID, grid_file := folder / "one.TextGrid")
    run = ("align", folder / "one.wav", "-o", folder, "--language", "en")
    assert "is an input" in command(*run, "--overwrite")[2]
    assert grid_file.read_bytes() == EXAMPLE_GRID.read_bytes()
    assert command(*run, "--in-place")[0] == 0
    assert read_textgrid(grid_file).tiers[:3] == read_textgrid(EXAMPLE_GRID).tiers
    assert names(grid_file)[3:] == ["words-2", "syllables-2", "phones-2", "alignment-confidence-2"]


def test_a_wrong_language_code_stops_the_run_before_it_starts(command, folder, tmp_path):
    for verb in ("align", "analyse"):
        status, _, error = command(verb, folder, "-o", tmp_path / "out", "--language", "englsh")
        assert (status, 'Did you mean "english"?' in error) == (2, True)
    assert not (tmp_path / "out").exists()
    assert "Dutch" in command("align", "--list-languages")[1]


def test_analyse_resumes_by_the_transcript_and_keeps_corrected_words(command, folder, tmp_path):
    out = tmp_path / "out"
    plain = ("analyse", folder / "one.wav", "-o", out, "--tables")
    run = (*plain, "--language", "en", "--only", "breaks", "--resume")
    assert command(*run)[0] == 0
    assert "1 were up to date" in command(*run)[1]
    (folder / "one.txt").write_text(AUSTEN.replace("Unless", "UNLESS"))
    assert command(*run)[0] == 0
    assert "UNLESS" in (out / "breaks.csv").read_text(encoding="utf-8")

    relabel(out / "one.TextGrid")
    assert command(*run)[0] == 0
    assert "shellfish" in (out / "breaks.csv").read_text(encoding="utf-8")
    assert "was edited" in command(*run[:-1])[2]
    assert command(*plain, "--only", "boundaries")[0] == 0
    assert names(out / "one.TextGrid")[:6] == [
        "words",
        "syllables",
        "phones",
        "alignment-confidence",
        "pbi",
        "phrase-boundary",
    ]


def test_analysing_in_place_aligns_once(command, folder, tmp_path):
    run = ("analyse", folder / "one.wav", "-o", tmp_path / "out", "--language", "en", "--in-place", "--resume")
    assert command(*run)[0] == 0
    before = names(folder / "one.TextGrid")
    assert command(*run)[0] == command(*run, "--alpha", 2)[0] == 0
    assert names(folder / "one.TextGrid") == before


def test_a_stored_folder_of_format_1_is_still_known_as_ours_and_its_tiers_are_filled(command, folder, tmp_path):
    out = shutil.copytree(STORED / "aligned-1", tmp_path / "out")
    run = ("align", folder / "one.wav", "--language", "en", "--text", "is to be ill disposed", "--start-time", 3.65)
    filling = ("--textgrid", out / "one.TextGrid", "--existing-tiers", "fill", "-o", tmp_path / "filled")
    assert command(*run, *filling)[0] == 0
    assert len(read_textgrid(tmp_path / "filled" / "one.TextGrid").tiers[0].labelled) == 14
    assert command(*run, "-o", out)[0] == 0


def test_refined_tiers_are_no_second_speaker_and_are_not_mixed_with_the_users_words():
    refined = align(EXAMPLE, EXAMPLE_GRID, language="en", refine_words=True).textgrid
    assert speakers_of(from_parselmouth(refined)) == {}
    assert analyse(EXAMPLE, refined, only="breaks").tiers_used == {"word": "words", "phone": "phones"}

"""Results that users have stored: of the first release, and of each format since. All are of synthetic speech.

Never regenerate the samples in stored/; add new ones beside them.
"""

import json
import shutil

import pytest

from correcting import PHRASES, dialogue, grid_in, names_in, retype, rows_in, tier_in, words_of
from praat_prosody import analyse
from praat_prosody.batch.review_plan import plan_review
from praat_prosody.batch.updating import update_folder
from praat_prosody.corrections.recorded_grid import RecordedGrid
from praat_prosody.corrections.undo import restore
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import ROOT, sound_of

STORED = ROOT / "tests" / "stored"
TALK = sound_of(sum(dialogue()[0]) / 2)


def test_a_record_of_format_1_gives_its_numbers_and_its_last_change_can_be_taken_back():
    tables = analyse(TALK, STORED / "record-1.TextGrid", existing_tiers="keep").tables
    for name, rows in json.loads((STORED / "record-1.json").read_text()).items():
        assert [{column: row[column] for column in rows[0]} for row in tables[name]] == rows
    restored = restore(RecordedGrid.of(read_textgrid(STORED / "record-1.TextGrid"), "x"), "x")
    assert tier_in(restored.recorded_grid.grid(), "pbi-2").marks[0].text == "2?"


def test_a_record_with_certainties_and_hesitations_gives_them():
    tables = analyse(STORED / "hesitant.flac", STORED / "record-certainty-1.TextGrid", existing_tiers="keep").tables
    for name, rows in json.loads((STORED / "record-certainty-1.json").read_text()).items():
        assert [{column: row[column] for column in rows[0]} for row in tables[name]] == rows


def test_a_record_gives_the_standard_error_of_fb_if_it_has_one():
    def error(name):
        result = analyse(STORED / "hesitant.flac", STORED / name, only="fujisaki", existing_tiers="keep")
        return result.measures["base_frequency_se_hz"]

    assert (error("record-base-error-1.TextGrid"), error("record-certainty-1.TextGrid")) == (5.12, None)


def test_an_earlier_record_has_neither():
    tables = analyse(TALK, STORED / "record-1.TextGrid", existing_tiers="keep").tables
    assert (
        {row["confidence"] for row in tables["commands"]} == {row["p_hesitation"] for row in tables["breaks"]} == {None}
    )


def test_a_record_knows_a_renamed_tier_the_users_own_and_the_corrections_that_tones_followed():
    path = STORED / "record-renamed-1.TextGrid"
    result = analyse(STORED / "corpus" / "a.flac", path, only="breaks,prominence,tones", existing_tiers="keep")
    assert {row["index"] for row in result.tables["breaks"]} == {"x"}
    assert [tier.name for tier in RecordedGrid.of(read_textgrid(path), "").new_tiers] == []
    assert not any("was made before" in notice for notice in result.notices)


@pytest.mark.parametrize(("who", "number"), [("Ann", ""), ("Bob", "-2")])
def test_the_first_releases_tiers_of_two_speakers_are_told_apart(who, number):
    path = STORED / "dialogue-without-record.TextGrid"
    old, result = read_textgrid(path), analyse(TALK, path, speaker=who, existing_tiers="keep")
    assert grid_in(result) == old
    assert result.tiers_used["accent command"] == f"fujisaki-accent{number}"
    assert [row["end"] for row in result.tables["breaks"]] == [end for _, end, _ in words_of(PHRASES[who])]
    assert [row["index"] for row in result.tables["breaks"]] == [
        int(m.text) for m in tier_in(old, f"pbi{number}").marks
    ]
    assert "H*" in [row["label"] for row in result.tables["commands"]]


@pytest.fixture(params=["results-1", "results-2"])
def folder(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / "out")


def test_a_results_folder_gives_the_corrections_under_its_own_constants(command, folder):
    def resume(*options):
        command("analyse", STORED / "corpus", "-o", folder, "--only", "fujisaki", "--resume", "--tables", *options)
        return rows_in(folder / "commands.csv")

    rows = rows_in(folder / "commands.csv")
    retype(folder / "a.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    # A run with other options or models is refused, but the corrected rows are in the tables.
    for corrected in (resume("--alpha", 2), resume()):
        assert corrected[1]["amplitude"] == "0.77"
        for column in ("alpha_or_beta", "base_frequency_hz", "label"):
            assert [row[column] for row in corrected] == [row[column] for row in rows]


def test_the_first_releases_folder_can_be_reviewed_once_a_run_has_found_its_sounds(command, tmp_path):
    folder = shutil.copytree(STORED / "results-1", tmp_path / "out")
    corrected = retype(folder / "a.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    assert "Analyse the folder again" in plan_review(folder, ["a"], is_by_doubt=True, jobs=1).problems[0]
    (folder / "praat-prosody-run.json").write_text('{"versions": {"praat-prosody": "0.1.0"}}')
    output = command("analyse", STORED / "corpus", "-o", folder, "--only", "fujisaki", "--resume", "--tables")[1]
    assert "were of release 0.1.0" in output and "a may have been analysed" in output
    assert "analyse the whole corpus with --resume" not in output
    assert plan_review(folder, ["a"], is_by_doubt=True, jobs=1).problems == []
    assert corrected in tier_in(read_textgrid(folder / "a.TextGrid"), "fujisaki-accent").marks


def test_a_results_folder_renews_its_copy_of_the_elan_file_that_its_record_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = shutil.copytree(STORED / "results-elan-2", tmp_path / "out")
    corpus = shutil.copytree(STORED / "corpus", tmp_path / "corpus")
    (corpus / "a.eaf").write_text((folder / "a.eaf").read_text().replace('AUTHOR=""', 'AUTHOR="the original"'))
    retype(folder / "a.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    assert update_folder(folder).problems == []
    copy = (folder / "a.eaf").read_text()
    assert 'AUTHOR="the original"' in copy
    assert "Aa=0.77" in copy


def test_a_results_folder_takes_another_analysis_and_keeps_its_tiers(command, folder):
    old = read_textgrid(folder / "a.TextGrid")
    assert command("analyse", STORED / "corpus", "-o", folder, "--only", "breaks", "--tables")[0] == 0
    grid = read_textgrid(folder / "a.TextGrid")
    assert names_in(grid) == [*names_in(old), "pbi"]
    assert grid.tiers[:5] == old.tiers[:5]
    assert len(rows_in(folder / "commands.csv")) == 5


def test_resuming_in_place_keeps_the_first_releases_tiers_with_their_constants(command, tmp_path):
    out, corpus = (shutil.copytree(STORED / name, tmp_path / name) for name in ("results-1", "corpus"))
    rows = rows_in(out / "commands.csv")
    for name in ("a.TextGrid", "a.PAC"):
        (out / name).replace(corpus / name)
    retype(corpus / "a.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    corrected = read_textgrid(corpus / "a.TextGrid")
    assert command("analyse", corpus, "-o", out, "--only", "fujisaki", "--in-place", "--resume", "--tables")[0] == 0
    assert read_textgrid(corpus / "a.TextGrid") == corrected
    row = rows_in(out / "commands.csv")[1]
    assert (row["amplitude"], row["base_frequency_hz"]) == ("0.77", rows[1]["base_frequency_hz"])

import shutil

import numpy as np
import pytest

from correcting import rows_in
from praat_prosody import analyse_corpus
from praat_prosody.batch.conditions import design_cells, name_cells
from praat_prosody.errors import FormatError, OptionError
from tunes import experiment

FIELDS = "speaker_condition_item"


def joined(tmp_path, text, names):
    (tmp_path / "design.csv").write_text(text, encoding="utf-8")
    notices = []
    return design_cells(tmp_path / "design.csv", names, None, notices), notices


@pytest.mark.parametrize("cell", ["a.1", "A.1.WAV", "s1/a.1.flac", r"C:\data\s1\a.1.wav", "./s1/a.1.TextGrid"])
def test_a_row_finds_its_recording_with_or_without_suffix_and_folder(tmp_path, cell):
    cells, notices = joined(tmp_path, f"tune,file\nrise,{cell}\n", ["s1/a.1"])
    assert (cells, notices) == ({"s1/a.1": {"tune": "rise"}}, [])


@pytest.mark.parametrize(
    "sheet", ["order,name,tune\n1,2.wav,rise\n2,1.wav,fall", "order,file,tune\n1,2,rise\n2,1,fall"]
)
def test_a_column_of_trial_numbers_is_not_taken_for_names_that_are_numbers(tmp_path, sheet):
    assert joined(tmp_path, sheet, ["1", "2"])[0]["1"]["tune"] == "fall"


def test_two_columns_that_could_name_the_recordings_are_refused(tmp_path):
    with pytest.raises(FormatError, match='"order" and the column "item"'):
        joined(tmp_path, "order,item\n1,2\n2,1\n", ["1", "2"])


def test_rejections_go_with_the_textgrids_into_another_folder_and_a_misspelt_one_is_named(tmp_path):
    corpus, first, final = experiment(tmp_path / "in", ["ann"], [1]), tmp_path / "first", tmp_path / "final"
    analyse_corpus(corpus, first, only="breaks", jobs=1)
    lines = ["review\tfile\treason", "rejected\tann_question_1\tcough", "rejected\tann_statment_1\t"]
    (first / "review.tsv").write_text("\n".join(lines), encoding="utf-8")
    notices = analyse_corpus(corpus, first, only="breaks", resume=True, jobs=1).notices
    assert "rejects ann_statment_1, but" in str(notices)
    analyse_corpus(corpus, final, textgrid=first, existing_tiers="keep", only="breaks", tables=True, jobs=1)
    reviews = [(row["review"], row["review_reason"]) for row in rows_in(final / "recordings.csv")]
    assert reviews == [("rejected", "cough"), ("unchecked", "NA")]


def test_trials_without_a_row_and_rows_without_a_trial_are_listed(tmp_path):
    cells, notices = joined(tmp_path, "file,tune\na,rise\nz,fall\n", ["a", "b"])
    assert cells["b"] == {"tune": ""}
    assert notices == [
        "1 recording(s) have no row in design.csv: b.",
        "1 row(s) of design.csv have no recording in this run, and were ignored: z (line 3).",
    ]


def test_values_that_differ_only_in_case_are_pointed_out(tmp_path):
    _, (notice,) = joined(tmp_path, "file,tune\na,rise\nb,Rise\n", ["a", "b"])
    assert 'has both "Rise" and "rise"' in notice


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,tune\na,rise\n", "could be s1/a or s2/a"),
        ("file,tune\ns1/a,rise\ns1/a.wav,fall\n", "two rows for s1/a, in lines 2 and 3"),
        ("file,tune\nb,rise\n", "No column of .* names any of the recordings"),
    ],
)
def test_a_sheet_that_cannot_be_joined_safely_is_refused(tmp_path, text, message):
    with pytest.raises(FormatError, match=message):
        joined(tmp_path, text, ["s1/a", "s2/a"])


def test_fields_come_from_folders_and_names_and_a_misfit_is_not_guessed():
    notices = []
    cells = name_cells("speaker/*_item-take", ["all/ann/x_7-2", "all/ann/x_y_7-2"], notices)
    assert cells["all/ann/x_7-2"] == {"speaker": "ann", "item": "7", "take": "2"}
    assert set(cells["all/ann/x_y_7-2"].values()) == {""}
    assert "all/ann/x_y_7-2" in notices[0]
    with pytest.raises(OptionError, match="fits no name"):
        name_cells("a_b", ["x_y_z"], [])


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    folder = experiment(tmp_path_factory.mktemp("experiment") / "in")
    rows = [f"{path.name};long;{path.stem[-1]}" for path in folder.glob("*.wav")]
    (folder / "design.csv").write_text("\n".join(["sound;duration;list", *rows]))
    options = {"design": folder / "design.csv", "name_fields": FIELDS, "contours_by": "condition"}
    analyse_corpus(folder, folder.parent / "out", only="measures,boundaries", jobs=1, **options)
    return folder.parent


def test_every_table_of_trials_has_the_conditions_and_keeps_its_own_columns(analysed):
    for name in ("recordings", "intervals", "contours"):
        row = rows_in(analysed / "out" / f"{name}.csv")[0]
        assert [row[column] for column in ("file", "speaker", "condition", "list", "review", "duration_design")] == [
            *("ann_question_1", "ann", "question", "1", "unchecked", "long")
        ]
    assert float(rows_in(analysed / "out" / "intervals.csv")[0]["duration"]) == pytest.approx(0.4)


def last_points(folder):
    rows = rows_in(folder / "contours-by-condition.csv")
    return {row["condition"]: row for row in rows if (row["interval"], row["point"]) == ("6", "9")}


def test_a_mean_contour_is_the_mean_of_the_speakers_means_with_their_interval(analysed):
    rows = rows_in(analysed / "out" / "contours.csv")
    values = [row for row in rows if (row["condition"], row["label"], row["point"]) == ("question", "w5", "9")]
    means = np.reshape([float(row["f0_st"]) for row in values], (3, 2)).mean(axis=1)
    question, statement = last_points(analysed / "out").values()
    assert float(question["mean_st"]) == pytest.approx(means.mean(), abs=0.01)
    reach = float(question["high_st"]) - float(question["mean_st"])
    assert reach == pytest.approx(4.303 * means.std(ddof=1) / 3**0.5, rel=0.05)
    assert float(question["low_st"]) > float(statement["high_st"]) + 3
    assert (analysed / "out" / "contours-by-condition.pdf").read_bytes().startswith(b"%PDF")


def test_rejected_trials_keep_their_rows_and_leave_the_means_also_in_a_run_without_the_conditions(analysed, tmp_path):
    folder = shutil.copytree(analysed, tmp_path / "moved")
    (folder / "out" / "review.tsv").write_text("review\tfile\treason\nrejected\tbob_question_1\tcough\n")
    options = {"only": "measures,boundaries", "speaker_from": "prefix", "resume": True, "jobs": 1}
    analyse_corpus(folder / "in", folder / "out", **options)
    assert [row["trials"] for row in last_points(folder / "out").values()] == ["5", "6"]
    rejected = [row for row in rows_in(folder / "out" / "intervals.csv") if row["review"] == "rejected"]
    assert [(row["file"], row["condition"]) for row in rejected] == [("bob_question_1", "question")] * 6
    of_speakers = [row for row in rows_in(folder / "out" / "speakers.csv") if row["file"] == "NA"]
    assert {row["speaker"]: row["syllables"] for row in of_speakers} == {"ann": "48", "bob": "36", "cy": "48"}
    assert "1 was rejected" in (folder / "out" / "praat-prosody-methods.txt").read_text(encoding="utf-8")


def test_an_unknown_column_to_draw_by_lists_the_known_ones(analysed, tmp_path):
    with pytest.raises(OptionError, match=r'no column "tone".*condition, item'):
        analyse_corpus(analysed / "in", tmp_path, only="measures", name_fields=FIELDS, contours_by="tone")

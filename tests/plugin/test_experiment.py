"""The commands for an experiment, and for several recordings or speakers at once, in real Praat."""

import numpy as np
from matplotlib.image import imread

from correcting import names_in, remove, rows_in, save_dialogue
from praat_prosody.formats.textgrid.files import read_textgrid
from tunes import experiment

WHOLE = (0, 0, 0, 0)


def test_from_the_folder_to_the_figure_and_the_tunes(praat, script, tmp_path):
    corpus = experiment(tmp_path / "trials", items=[1])
    rows = [f"{path.stem};{';'.join(path.stem.split('_')[:2])}" for path in corpus.glob("*.wav")]
    (corpus / "design.csv").write_text("\n".join(["trial;who;mood", *rows]))
    remove(corpus / "cy_question_1.TextGrid", "tune")
    conditions, analyses = (corpus / "design.csv", "", "who"), ("yes", "", "no", "no", "no", "no")
    outcome = script(
        praat.call("experiment", corpus, "prosody-results", "none: do not align texts", *conditions, *analyses, ""),
        praat.call("draw_conditions", corpus, "mood", ""),
        'Save as 300-dpi PNG file: "contours.png"',
        praat.call("group_tunes", corpus, 2, "", "--jobs 1"),
        praat.call("learn_tunes", corpus, "tune", "", "--jobs 1"),
    )
    assert (outcome.error, outcome.objects) == ("", [])
    assert "Tune 2, 3 times" in outcome.info
    assert np.mean(np.ptp(imread(tmp_path / "contours.png")[..., :3], axis=2) > 0.4) > 0.001
    results = corpus / "prosody-results"
    assert {row["speakers"] for row in rows_in(results / "contours-by-mood.csv") if row["point"] == "5"} == {"3"}
    assert [(row["speaker"], row["mood"], row["tune"]) for row in rows_in(results / "tunes.csv")[-2:]] == [
        ("cy", "question", "rise"),
        ("cy", "statement", "fall"),
    ]
    assert len(rows_in(results / "intervals.csv")) == 36


def test_the_menus_tables_join_the_recordings_and_one_without_the_tier_loses_only_its_measures(praat, script, tmp_path):
    corpus = experiment(tmp_path, ["ann"], [1])
    remove(corpus / "ann_question_1.TextGrid", "tune")
    reading = [f'Read from file: "{path.name}"' for path in sorted(corpus.glob("ann_*"))]
    options = "--only breaks,measures --measures-tier tune"
    saving = [
        f'selectObject: "Table {name}"\nSave as comma-separated file: "{name}.csv"' for name in ("breaks", "intervals")
    ]
    outcome = script(*reading, "select all", praat.call("joined_tables", *WHOLE, options), *saving)
    assert outcome.error == ""
    assert [row["file"] for row in rows_in(tmp_path / "breaks.csv")] == ["ann_question_1"] * 6 + ["ann_statement_1"] * 6
    assert [row["file"] for row in rows_in(tmp_path / "intervals.csv")] == ["ann_statement_1"]

    separate = script(*reading, "select all", praat.call("tables", *WHOLE, "--only breaks"))
    assert separate.selected == ["Table ann_question_1_breaks", "Table ann_statement_1_breaks"]


def test_a_dialogue_is_shown_with_its_tiers_named_by_speaker_or_for_one(praat, script, command, tmp_path):
    save_dialogue(tmp_path / "in" / "talk.wav")
    command("analyse", tmp_path / "in", "-o", tmp_path, "--all-speakers", "--only", "breaks")
    lines = [
        f'Read from file: "talk.TextGrid"\n{praat.call("speaker_tiers", who, "")}\nSave as text file: "{name}.TextGrid"'
        for who, name in (("", "all"), ("bob", "bob"))
    ]
    assert script(*lines).error == ""
    assert names_in(read_textgrid(tmp_path / "all.TextGrid"))[-2:] == ["Ann - pbi", "Bob - pbi"]
    assert names_in(read_textgrid(tmp_path / "bob.TextGrid")) == ["Bob - words", "Bob - tones", "Bob - pbi"]

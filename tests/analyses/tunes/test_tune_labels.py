import shutil

import numpy as np
import pytest

from correcting import remove, retype, rows_in, tier_in
from praat_prosody import analyse, analyse_corpus
from praat_prosody.errors import OptionError
from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.options import Options
from synthetic import save
from tunes import DURATION, END, START, experiment, sentence


@pytest.fixture(scope="module")
def grouped(tmp_path_factory):
    folder = experiment(tmp_path_factory.mktemp("tunes") / "in")
    analyse_corpus(folder, folder.parent / "out", only="tunes", tunes=2, name_fields="speaker_condition_item", jobs=1)
    return folder.parent


def test_two_kinds_are_the_questions_and_the_statements_of_all_voices(grouped):
    rows = rows_in(grouped / "out" / "tunes.csv")
    assert len(rows) == 12
    assert len({(row["condition"], row["tune"]) for row in rows}) == len({row["tune"] for row in rows}) == 2
    assert (
        tier_in(read_textgrid(grouped / "out" / "ann_question_1.TextGrid"), "tunes").labelled[0].text == rows[0]["tune"]
    )
    crossed = [row for row in rows_in(grouped / "out" / "tunes-by-condition.csv") if row["by"] == "condition"]
    assert sorted(row["n"] for row in crossed) == ["0", "0", "6", "6"]
    best = max(rows_in(grouped / "out" / "tune-choices.csv"), key=lambda row: float(row["silhouette"]))
    assert float(best["explained"]) > 0.5
    assert (grouped / "out" / "tunes.pdf").exists()


def test_each_interval_of_a_tier_gets_a_tune_and_one_without_f0_a_question_mark(grouped, tmp_path):
    samples = np.concatenate([sentence(rises=True), sentence(), np.zeros(16000)])
    spans = [(START, END, "a"), (DURATION + START, DURATION + END, "b"), (2 * DURATION + 0.2, 2 * DURATION + 0.6, "c")]
    save(tmp_path / "x.wav", samples, utterances=spans)
    model = grouped / "out" / "tunes-model.json"
    result = analyse(
        tmp_path / "x.wav", tmp_path / "x.TextGrid", only="tunes", tunes_model=model, tunes_tier="utterances"
    )
    kinds = {row["condition"]: row["tune"] for row in rows_in(grouped / "out" / "tunes.csv")}
    assert [row["tune"] for row in result.tables["tunes"]] == [kinds["question"], kinds["statement"], "?"]


def test_own_categories_are_learned_from_the_labelled_trials_and_given_to_the_rest(grouped, tmp_path, command):
    corpus = shutil.copytree(grouped / "in", tmp_path / "in")
    for path in corpus.glob("cy_*.TextGrid"):
        remove(path, "tune")
    status, output, _ = command("train", "tunes", corpus, "--tier", "tune", "-o", tmp_path / "m.json", "--jobs", 1)
    assert status == 0
    assert "fall: 4" in output and "commonest tune" in output
    tables = analyse_corpus(corpus, tmp_path / "out", only="tunes", tunes_model=tmp_path / "m.json", jobs=1).tables
    assert [row["tune"] for row in tables["tunes"][-4:]] == ["rise", "rise", "fall", "fall"]
    assert min(row["confidence"] for row in tables["tunes"]) > 0.5


def test_a_corrected_tune_stays_and_a_rejected_trial_is_in_no_kind(grouped, tmp_path):
    folder = shutil.copytree(grouped, tmp_path / "copy")
    retype(folder / "out" / "ann_question_1.TextGrid", "tunes", 0, "mine")
    (folder / "out" / "review.tsv").write_text("review\tfile\treason\nrejected\tbob_statement_1\t\n")
    options = {"only": "tunes", "tunes": 2, "name_fields": "speaker_condition_item", "resume": True, "jobs": 1}
    assert not analyse_corpus(folder / "in", folder / "out", **options).failures
    rows = rows_in(folder / "out" / "tunes.csv")
    assert (len(rows), rows[0]["tune"], rows[0]["confidence"]) == (12, "mine", "NA")
    assert sorted(row["n"] for row in rows_in(folder / "out" / "tune-kinds.csv")) == ["1", "5", "5"]


def test_a_number_of_kinds_asks_for_the_analysis_unless_others_are_named():
    assert Options(tunes=3).analyses == [*Options().analyses, "tunes"]
    assert Options(tunes=3, only="ipo").analyses == ["ipo"]


@pytest.mark.parametrize(("options", "message"), [({}, "Give --tunes N"), ({"tunes": 2}, "Analyse a whole folder")])
def test_one_recording_cannot_be_grouped(grouped, options, message):
    with pytest.raises(OptionError, match=message):
        analyse(grouped / "in" / "ann_question_1.wav", only="tunes", **options)


def test_the_kinds_keep_their_numbers_when_rejections_change_their_sizes(tmp_path):
    corpus, out = experiment(tmp_path / "in", ["ann", "bob"]), tmp_path / "out"
    out.mkdir()
    tunes = []
    for condition in ("question", "statement"):
        (out / "review.tsv").write_text(f"review\tfile\nrejected\tann_{condition}_1\n", encoding="utf-8")
        analyse_corpus(corpus, out, only="tunes", tunes=2, resume=True, jobs=1)
        tunes.append([row["tune"] for row in rows_in(out / "tunes.csv")])
    assert tunes[0] == tunes[1] == list("22112211")

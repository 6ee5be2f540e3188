import json

import pytest

from praat_prosody import Commands, ProsodyError, analyse, analyse_corpus, evaluate, train
from synthetic import EXAMPLE, EXAMPLE_GRID


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_corpus_run_writes_what_the_command_writes(command, corpus, tmp_path):
    (tmp_path / "o.toml").write_text("alpha = 2\nbeta = 30")
    command("analyse", corpus, "-o", tmp_path / "a", "--options", tmp_path / "o.toml", "--beta", 25, "--tables")
    result = analyse_corpus(corpus, tmp_path / "b", options=tmp_path / "o.toml", beta=25, tables=True)

    assert contents(tmp_path / "a") == contents(result.folder)
    assert (result.recordings, result.failures) == (["one", "sub/two"], {})
    alone = analyse(EXAMPLE, EXAMPLE_GRID, alpha=2, beta=25).tables["commands"]
    shared = {"file": "one", "speaker": None, "review": "unchecked"}
    assert result.tables["commands"][: len(alone)] == [row | shared for row in alone]


def test_a_recording_that_fails_is_listed_and_warned_of(corpus, tmp_path):
    (corpus / "bad.wav").write_text("no audio")
    with pytest.warns(UserWarning, match=r"1 recording\(s\) failed.*bad.wav"):
        result = analyse_corpus([corpus / "one.wav", corpus / "bad.wav"], tmp_path / "out", only="breaks")
    assert (result.recordings, list(result.failures)) == (["one"], ["bad"])


def test_training_writes_the_commands_model_and_its_result_stands_for_the_file(command, labelled_corpus, tmp_path):
    command("train", "breaks", labelled_corpus, "-o", tmp_path / "a.json", "--method", "kang", "--folds", 2)
    trained = train("breaks", labelled_corpus, tmp_path / "b.json", method="kang", folds=2)

    assert trained.path.read_bytes() == (tmp_path / "a.json").read_bytes()
    assert trained.figures == json.loads(trained.path.read_text())["about"]["cross_validation"]
    assert trained.examples == {"0": 24, "1": 24, "2": 8, "3": 8}
    assert analyse(EXAMPLE, EXAMPLE_GRID, only="breaks", breaks_model=trained).methods == {"breaks": "kang"}
    with pytest.raises(ProsodyError, match='"fujisaki" cannot be trained'):
        train("fujisaki", labelled_corpus, tmp_path / "c.json")


def test_evaluation_takes_files_results_and_commands(command, labelled_corpus, tmp_path):
    reference = labelled_corpus / "s0_0.TextGrid"
    result = analyse(reference.with_suffix(".wav"), reference, only="breaks")
    result.save(tmp_path / "x.TextGrid")
    printed = json.loads(command("evaluate", reference, tmp_path / "x.TextGrid", "--task", "breaks", "--json")[1])
    for sides in ((reference, tmp_path / "x.TextGrid"), (reference, result), (result.textgrid,)):
        agreement = evaluate(*sides, task="breaks")
        assert {"task": "breaks", "files": 1, **agreement.figures, "confusion": agreement.confusion} == printed

    figures = evaluate(Commands(90, [(0, 0.4), (2, 0.4)]), Commands(90, [(0.1, 0.4)])).figures
    assert (figures["phrase_recall"], figures["phrase_precision"]) == (0.5, 1)

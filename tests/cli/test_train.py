import json
import re
import shutil

import pytest

from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import melody_corpus, phrased_corpus, tiers_of


def figure(output, row):
    return float(re.search(rf"^{row} +([\d.]+)", output, re.M)[1])


@pytest.fixture(scope="module")
def unseen(tmp_path_factory):
    sound = phrased_corpus(tmp_path_factory.mktemp("more"), 9) / "s0_8.wav"
    return sound, sound.with_suffix(".TextGrid")


@pytest.mark.parametrize("method", ["trees-lexical", "trees", "kang", "kang-lda", "kang-parametric"])
def test_every_break_method_beats_its_baselines_and_labels_new_speech(
    command, labelled_corpus, unseen, tmp_path, method
):
    status, output, _ = command(
        "train", "breaks", labelled_corpus, "-o", tmp_path / "m.json", "--method", method, "--folds", 2
    )

    assert status == 0
    assert "scale 0-3 (0 -> 0" in output
    assert 'only 8 example(s) of "2"' in output
    assert figure(output, method) > figure(output, "pause only") > figure(output, "commonest class")
    result = analyse(*unseen, only="breaks", breaks_model=tmp_path / "m.json")
    assert result.methods == {"breaks": method}
    assert tiers_of(result)["pbi"] == tiers_of(result)["breaks"]


def test_the_same_input_gives_the_same_model_and_folds_go_by_speaker(command, labelled_corpus, tmp_path):
    for jobs in (1, 2):
        arguments = ("-o", tmp_path / f"{jobs}.json", "--jobs", jobs, "--speaker-from", "prefix")
        assert "2 folds by speaker" in command("train", "breaks", labelled_corpus, *arguments)[1]
    assert (tmp_path / "1.json").read_bytes() == (tmp_path / "2.json").read_bytes()
    assert json.loads((tmp_path / "1.json").read_text())["version"] == 2


def test_a_boundary_model_works_with_and_without_words(command, labelled_corpus, unseen, tmp_path):
    assert "pause only" in command("train", "boundaries", labelled_corpus, "-o", tmp_path / "m.json", "--folds", 2)[1]
    truth = [mark.start for mark in read_textgrid(unseen[1]).tiers[1].marks[:-1] if mark.text >= "2"]
    for grid in (unseen[1], None):
        found = analyse(unseen[0], grid, only="boundaries", boundaries_model=tmp_path / "m.json").tables["boundaries"]
        assert [row["time"] for row in found] == pytest.approx(truth, abs=0.03)


@pytest.mark.parametrize("method", ["network", "polynomial"])
def test_movements_are_learned_with_any_label_set(command, tmp_path, method):
    corpus = melody_corpus(tmp_path / "corpus")
    _, output, _ = command(
        "train", "ipo", corpus, "-o", tmp_path / "m.json", "--tier", "tune", "--method", method, "--folds", 2
    )
    assert re.search("word_accuracy +words_correct +substitutions +deletions +insertions", output)
    assert figure(output, method) > 0.8
    result = analyse(corpus / "m0.wav", only="ipo", ipo_model=tmp_path / "m.json")
    assert [mark.text for mark in tiers_of(result)["ipo"]] == ["quiet", "flat", "up", "flat", "down", "flat", "quiet"]


def test_training_stops_for_an_unlabelled_recording_and_never_replaces_other_files(command, labelled_corpus, tmp_path):
    corpus = shutil.copytree(labelled_corpus, tmp_path / "corpus")
    assert "is not a model" in command("train", "breaks", corpus, "-o", corpus / "s0_0.TextGrid")[2]
    (corpus / "s1_1.TextGrid").unlink()
    status, _, error = command("train", "breaks", corpus, "-o", tmp_path / "m.json")
    assert status == 1
    assert "s1_1.wav has no TextGrid" in error
    assert not (tmp_path / "m.json").exists()

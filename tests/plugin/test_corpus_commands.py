"""New > Prosody, and the batch recipes, in real Praat."""

import csv
import json
import re
import shutil

import pytest

from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from synthetic import ROOT

RECIPES = ROOT / "praat_scripts"


def test_a_folder_is_analysed_after_an_estimate_of_the_time(praat, script, corpus):
    outcome = script(praat.call("analyse_folder", corpus, "prosody-results", "all", "yes", "no", "yes", ""))
    assert re.search(r"2 recording\(s\), 11 seconds of sound. This takes about .*Analysed 2 of 2", outcome.info, re.S)
    assert (corpus / "prosody-results" / "sub" / "two.TextGrid").is_file()
    assert (corpus / "prosody-results" / "commands.csv").is_file()
    assert outcome.objects == []


@pytest.mark.parametrize(
    ("choice", "rule", "only"),
    [
        ("all, per speaker (a subfolder each)", "folder", None),
        ("fujisaki, per speaker (names up to the first _ or -)", "prefix", "fujisaki"),
    ],
)
def test_the_folder_form_learns_per_speaker(praat, script, corpus, tmp_path, choice, rule, only):
    corpus = corpus / "sub" if rule == "prefix" else shutil.copytree(corpus, tmp_path / "all" / "anna").parent
    assert (
        script(praat.call("analyse_folder", corpus, tmp_path / "out", choice, "no", "no", "no", "--jobs 1")).error == ""
    )
    options = json.loads((tmp_path / "out" / "praat-prosody-run.json").read_text())["options"]
    assert (options["per_speaker"], options["speaker_from"], options["only"]) == (True, rule, only)


def test_a_video_beside_its_wav_is_named_in_the_info_window(praat, script, corpus, tmp_path):
    (corpus / "one.mp4").touch()
    outcome = script(praat.call("analyse_folder", corpus, tmp_path / "out", "ipo", "no", "no", "no", "--jobs 1"))
    assert "Passed over: one.mp4" in outcome.info
    assert outcome.error == ""


def test_a_skipped_file_is_an_error_in_praat(praat, script, corpus, tmp_path):
    (corpus / "broken.wav").write_text("no audio")
    outcome = script(praat.call("analyse_folder", corpus, tmp_path / "out", "ipo", "no", "no", "no", ""))
    assert "broken.wav cannot be read as audio" in outcome.error
    assert (tmp_path / "out" / "one.TextGrid").is_file()


@pytest.mark.parametrize(
    "call",
    [
        ("analyse_folder", "", "", "all", "yes", "no", "yes"),
        ("train", "breaks", "", "", ""),
        ("compare_folders", "", "", "breaks", "pbi", "auto"),
    ],
)
def test_an_empty_folder_field_is_refused(praat, script, call):
    assert "Choose the folder of" in script(praat.call(*call, "")).error


def test_a_model_is_trained_from_the_menu(praat, script, labelled_corpus, tmp_path):
    outcome = script(praat.call("train", "breaks", labelled_corpus, "", tmp_path / "my.json", "--method kang-lda"))
    assert "commonest class" in outcome.info
    assert json.loads((tmp_path / "my.json").read_text())["kind"] == "breaks"


def test_tiers_are_compared_over_a_folder(praat, script, corpus):
    outcome = script(praat.call("compare_folders", corpus, "", "words", "phones", "auto", ""))
    assert "Compared tiers in 2 file(s)" in outcome.info


def test_the_installation_is_checked(praat, script):
    assert "All is well" in script(praat.call("doctor")).info


def test_help_in_the_last_field_lists_the_options(praat, script):
    sound = 'Create Sound as pure tone: "tone", 1, 0, 0.4, 16000, 200, 0.2, 0.01, 0.01'
    outcome = script(sound, praat.call("analyse", 0, 0, 0, 0, "--help"))
    assert "--command-price" in outcome.info
    assert outcome.objects == ["Sound tone"]


def test_the_file_recipe_takes_names_from_the_current_folder(praat, corpus, example_result):
    assert praat.run(RECIPES / "analyse_file.praat", "one.wav", "my results", "none", cwd=corpus).returncode == 0
    assert read_textgrid(corpus / "my results" / "one.TextGrid") == from_parselmouth(example_result.textgrid)


def test_the_recipes_find_the_plugin_in_the_other_folder_too(own_praat, corpus):
    def run():
        return own_praat.run(RECIPES / "analyse_file.praat", "one.wav", "out", "--only ipo", cwd=corpus)

    shutil.rmtree(own_praat.plugin_folders[1])
    assert "Analysed 1 of 1" in run().stdout
    shutil.rmtree(own_praat.plugin_folders[0])
    assert "Open install.praat" in run().stderr


def test_the_folder_recipe_resumes(praat, corpus):
    first, second = (
        praat.run(RECIPES / "analyse_folder.praat", "corpus", "out", last, cwd=corpus.parent) for last in ("", "none")
    )
    assert "Analysed 2 of 2" in first.stdout
    assert "2 were up to date" in second.stdout


def test_the_tobi_recipe_summarises_commands_per_speaker_and_label(praat, corpus):
    praat.run(RECIPES / "tobi_to_command_table.praat", "corpus", "out", "prefix", "", cwd=corpus.parent)
    rows = list(csv.DictReader((corpus.parent / "out" / "command-summary.csv").read_text("utf-8-sig").splitlines()))
    assert {(row["speaker"], row["n"]) for row in rows if row["label"] == "L+H*"} == {("one", "2"), ("two", "2")}
    rows = csv.DictReader((corpus.parent / "out" / "commands.csv").read_text("utf-8-sig").splitlines())
    assert {(row["type"], row["alpha_or_beta"]) for row in rows} == {("phrase", "3.0"), ("accent", "20.0")}


def test_the_training_recipe_labels_with_the_new_model(praat, labelled_corpus, corpus):
    arguments = ("breaks", labelled_corpus, "breaks", "corpus", "out", "")
    assert (
        "breaks: trees-lexical" in praat.run(RECIPES / "train_then_label.praat", *arguments, cwd=corpus.parent).stdout
    )
    assert read_textgrid(corpus.parent / "out" / "one.TextGrid").tiers[3].name == "pbi"

"""`evaluate` and `train` read corrected tiers, and measure alike."""

import shutil

import parselmouth
import pytest

from correcting import dialogue, dialogue_grid, grid_in, retype, save_monologue, tier_in, with_marks
from praat_prosody import Commands, ProsodyError, analyse, analyse_corpus, evaluate, train
from praat_prosody.annotations.break_labels import BreakScale
from praat_prosody.formats.textgrid.files import read_textgrid, to_parselmouth, write_textgrid
from synthetic import EXAMPLE, grid_of, sound_of


def test_corrected_tiers_count_and_not_the_pac_file_beside_them(tmp_path):
    analyse_corpus(save_monologue(tmp_path / "a.wav"), tmp_path / "made", only="fujisaki")
    path = shutil.copytree(tmp_path / "made", tmp_path / "corrected") / "a.TextGrid"
    accents = tier_in(read_textgrid(path), "fujisaki-accent").labelled
    write_textgrid(with_marks(read_textgrid(path), "fujisaki-accent", accents[1:]), path)
    share = pytest.approx(1 - 1 / len(accents))
    assert evaluate(tmp_path / "corrected", tmp_path / "made", task="fujisaki").figures["accent_precision"] == share
    assert evaluate(tmp_path / "made", tmp_path / "corrected", task="fujisaki").figures["accent_recall"] == share


def test_a_pac_file_agrees_with_its_textgrid_whenever_that_starts(tmp_path):
    sound = parselmouth.Sound(str(EXAMPLE))
    sound.shift_times_by(120.5)
    result = analyse(sound, only="fujisaki")
    result.save(tmp_path / "x.PAC")
    for reference, other in ((tmp_path / "x.PAC", result), (result, tmp_path / "x.PAC"), (result.commands, result)):
        figures = evaluate(reference, other, task="fujisaki").figures
        assert (figures["phrase_f1"], figures["accent_f1"]) == (1, 1)


def test_the_error_is_measured_against_a_pitch_track_beside_the_reference(tmp_path):
    write_textgrid(grid_of(1, notes=[(0.5, "x")]), tmp_path / "x.TextGrid")
    (tmp_path / "x.f0_ascii").write_text("200 1 1 1\n0 0 0 0\n" * 50)
    figures = evaluate(tmp_path / "x.TextGrid", Commands(100, [(2, 0.3)]), task="fujisaki").figures
    assert figures == pytest.approx({"rmse_semitones": 12, "median_rmse_semitones": 12, "commands_per_second": 1})


def test_a_boundary_spans_its_pause_and_long_pauses_and_the_ends_count_neither_way():
    words = [(1, 2, "a"), (2.4, 3, "b"), (4, 5, "c"), (5, 6, "d"), (6, 7, "e")]
    found = [(time, "0.9") for time in (0.9, 2.55, 3.5, 5.0, 7.1)]
    grid = grid_of(
        8, words=words, breaks=list(zip([2, 3, 5, 6, 7], "23023", strict=True)), **{"phrase-boundary": found}
    )
    assert evaluate(to_parselmouth(grid), task="boundaries").figures == {
        "recall": 0.5,
        "precision": 0.5,
        "f1": 0.5,
        "n": 2,
    }
    assert "no word tier" in evaluate(to_parselmouth(grid), task="boundaries", words_tier="none").notices[-1]


def test_movements_are_measured_against_movements_or_tones():
    found = [(0, 1, "D"), (1, 1.2, "b"), (1.2, 2.2, "D"), (2.2, 2.4, "1"), (2.4, 3, "D")]
    true = [(0, 1.1, "D"), (1.1, 1.3, "b"), (1.3, 2.2, "D"), (2.2, 2.4, "2"), (2.4, 3, "D")]
    assert evaluate(to_parselmouth(grid_of(3, movements=true, ipo=found)), task="ipo").figures["movement_f1"] == 0.5
    words, tones = [(0, 1, "a"), (1, 2, "b"), (2, 3, "c")], [(1.5, "H*"), (3, "L%")]
    figures = evaluate(to_parselmouth(grid_of(3, words=words, tones=tones, ipo=found)), task="ipo").figures
    assert [figures[name] for name in ("accent_recall", "accent_precision", "final_direction")] == [1, 0.5, 1]


@pytest.mark.parametrize(("task", "row"), [("boundaries", "cues, with words"), ("breaks", "trees-lexical")])
def test_train_prints_what_evaluate_gives_for_the_same_output(labelled_corpus, tmp_path, task, row):
    """Of two recordings that are the same, each is tested on a model of the other."""
    for folder, name in (("one", "a"), ("two", "a"), ("two", "b")):
        (tmp_path / folder).mkdir(exist_ok=True)
        for suffix in (".wav", ".TextGrid"):
            shutil.copy(labelled_corpus / f"s0_0{suffix}", tmp_path / folder / (name + suffix))
        path = tmp_path / folder / f"{name}.TextGrid"
        first, *words = tier_in(read_textgrid(path), "words").labelled
        # Leaving a word out makes a long pause, at a boundary.
        write_textgrid(with_marks(read_textgrid(path), "words", [first, *words[2:]]), path)
        breaks = tier_in(read_textgrid(path), "breaks").marks
        write_textgrid(with_marks(read_textgrid(path), "breaks", [breaks[0]._replace(text="3"), *breaks[3:]]), path)
    printed = train(task, tmp_path / "two", tmp_path / "two.json", folds=2, jobs=1).figures[row]
    model = train(task, tmp_path / "one", tmp_path / "one.json", folds=0)
    result = analyse(tmp_path / "one/a.wav", tmp_path / "one/a.TextGrid", only=task, **{f"{task}_model": model})
    doubled = {
        name: 2 * value if name in ("n", "major_n") else value
        for name, value in evaluate(result, task=task).figures.items()
    }
    assert printed == pytest.approx(doubled)


def test_a_dialogues_results_are_compared_speaker_by_speaker():
    result = analyse(
        sound_of(sum(dialogue()[0]) / 2), to_parselmouth(dialogue_grid()), all_speakers=True, only="fujisaki"
    )
    with pytest.raises(ProsodyError, match=r'"Ann", "Bob"\. Choose one with --speaker'):
        evaluate(result, result, task="fujisaki")
    figures = evaluate(result.speakers["Ann"].commands, result, task="fujisaki", speaker="Ann").figures
    assert figures["accent_f1"] == 1


def test_training_takes_the_corrected_result_tier_and_warns_of_uncorrected_ones(tmp_path):
    for name in "ab":
        sound = save_monologue(tmp_path / f"{name}.wav")
        write_textgrid(
            grid_in(analyse(sound, sound.with_suffix(".TextGrid"), only="breaks")), sound.with_suffix(".TextGrid")
        )
    for index, level in enumerate(["1-", "1p", "1", "2"]):
        retype(tmp_path / "a.TextGrid", "pbi", index, level)
    trained = train("breaks", tmp_path, tmp_path / "m.json", method="kang-lda", folds=0, jobs=1)
    assert trained.examples["1"] >= 3
    assert any("1 of 2 recordings (b)" in notice for notice in trained.notices)


@pytest.mark.parametrize(
    ("labels", "scale"),
    [
        ("0 0 1 0 2 3 0 1 2- 3", "0-3"),
        ("1 1 2 1 3 1 1 2- 3", "0-3"),
        ("0 0 1 0 2 3 0 4 2 3", "0-3"),
        ("0 0 1 0 2 3 0 B2 3", "0-3"),
        ("1 1 3 1 1 4", "tobi"),
        ("1 1 3- 1 2p 1 3", "tobi"),
    ],
)
def test_a_stray_label_does_not_decide_the_scale(labels, scale):
    found = BreakScale.of(labels.split())
    assert found.name == scale
    assert bool(found.label_warnings(labels.split())) == (scale == "0-3")

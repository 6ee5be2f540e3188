"""The figures that `train` prints, on corpora whose honest figures follow from how they were made."""

import re

import numpy as np
import pytest

from synthetic import even_syllables, save, voice


def record(path, words):
    """Words of two syllables, each given as (break level, length of its last syllable, pause after it)."""
    t, syllables, spans, breaks = 0.3, [], [], []
    for number, (level, last, pause) in enumerate([*words, (3, 0.3, 0.3)]):
        middle, end = round(t + 0.2, 3), round(t + 0.2 + last, 3)
        syllables += [(t, middle, "ma"), (middle, end, "ma")]
        spans.append((t, end, f"{path.stem}-{number}"))
        breaks.append((end, str(level)))
        t = round(end + pause, 3)
    samples = voice(lambda t: 130 + 15 * np.sin(5 * t), t, [syllable[:2] for syllable in syllables])
    save(path, samples, words=spans, syllables=syllables, breaks=breaks)


def figures(output):
    """The cross-validation table, by row and column."""
    header, *rows = output.split("Cross-validation")[1].split("\n\n")[1].splitlines()
    cells = [re.split(" {2,}", row) for row in rows]
    return {
        name: {
            column: None if value == "-" else float(value) for column, value in zip(header.split(), values, strict=True)
        }
        for name, *values in cells
    }


@pytest.fixture
def train(command, tmp_path):
    def run(task, *arguments):
        status, output, error = command(
            "train", task, tmp_path, "-o", tmp_path / "m.json", "--folds", 2, "--jobs", 1, *arguments
        )
        assert status == 0, error
        return output

    return run


def test_labels_that_can_only_be_memorised_score_near_chance(train, tmp_path):
    random = np.random.default_rng(0)
    for name in ("one", "two"):
        levels, lengths = random.permutation([0, 1] * 30), random.uniform(0.1, 0.25, 60)
        record(tmp_path / f"{name}.wav", zip(levels, lengths, np.zeros(60), strict=True))
    # 120 tosses of a coin have a standard deviation of 0.046.
    assert figures(train("breaks", "--method", "trees"))["trees"]["accuracy"] == pytest.approx(0.5, abs=0.15)


def test_a_speaker_is_tested_on_a_model_of_the_other_speakers_alone(train, tmp_path):
    """Speaker a lengthens at level 1 and speaker b at level 0, so each one's model gets the other all wrong."""
    random = np.random.default_rng(0)
    for name in ("a_1", "a_2", "b_1", "b_2"):
        lengths = (0.15, 0.3) if name.startswith("a") else (0.3, 0.15)
        levels = random.permutation([0, 1] * 5)
        record(tmp_path / f"{name}.wav", [(k, lengths[k] + random.uniform(0, 0.02), 0) for k in levels])

    output = train("breaks", "--method", "kang-lda", "--speaker-from", "prefix")
    assert "2 folds by speaker" in output
    assert figures(output)["kang-lda"]["accuracy"] == 0


def test_a_movement_label_that_only_the_tested_recording_has_is_never_found(train, tmp_path):
    times = [0.3, 0.8, 1.0, 1.6, 1.8, 2.3]
    samples = voice(lambda t: np.interp(t, times, [120, 118, 175, 170, 112, 108]), 2.6, even_syllables(0.3, 2.3))
    for name, labels in (("lower", "pdudfdp"), ("upper", "PDUDFDP")):
        save(tmp_path / f"{name}.wav", samples, tune=list(zip([0, *times], [*times, 2.6], labels, strict=True)))
    assert figures(train("ipo", "--tier", "tune", "--method", "polynomial"))["polynomial"]["words_correct"] == 0


@pytest.fixture
def counted_corpus(tmp_path):
    """Each recording has the levels 0 1 1 1 1 1 2 without a pause, and 0 0 2 2 2 3 with one."""
    words = [(k, 0.25, 0) for k in (0, 1, 1, 1, 1, 1, 2)] + [(k, 0.25, 0.35) for k in (0, 0, 2, 2, 2, 3)]
    for number in range(2):
        record(tmp_path / f"{number}.wav", [words[i] for i in np.random.default_rng(number).permutation(13)])


def test_the_break_baselines_guess_the_commonest_level_overall_and_by_pause(train, counted_corpus):
    output = train("breaks", "--method", "kang-lda")
    commonest, by_pause = figures(output)["commonest class"], figures(output)["pause only"]

    # The last word of a recording is no example.
    assert "0: 6, 1: 10, 2: 8, 3: 2" in output
    # Always 1; and 1 without a pause, 2 with one.
    assert (commonest["accuracy"], commonest["kappa"]) == pytest.approx((5 / 13, 0), abs=1e-3)
    assert by_pause["accuracy"] == pytest.approx((5 + 3) / 13, abs=1e-3)
    assert (by_pause["major_recall"], by_pause["major_precision"]) == pytest.approx((4 / 5, 4 / 6), abs=1e-3)


def test_the_boundary_baseline_puts_a_boundary_at_every_pause(train, counted_corpus):
    by_pause = figures(train("boundaries"))["pause only"]
    assert (by_pause["recall"], by_pause["precision"], by_pause["n"]) == pytest.approx((4 / 5, 4 / 6, 10), abs=1e-3)

"""x.Pitch in a results folder is that recording's F0."""

import parselmouth
import pytest

from correcting import retype, rows_in, save_dialogue, tier_in
from praat_prosody import analyse, analyse_corpus
from praat_prosody.batch.review_plan import plan_review
from praat_prosody.batch.updating import update_folder
from praat_prosody.formats.textgrid.files import read_textgrid
from tunes import END, experiment


def mend(folder, name, voice, start, end):
    """Raise a stretch of our F0 by an octave, as in the review."""
    (row,) = plan_review(folder, [name], is_by_doubt=False, jobs=1).table.records()
    pitch = parselmouth.read(row[f"pitch{voice}"])
    pitch.octave_up(start, end)
    pitch.save(row[f"mended{voice}"])


def mean_f0(folder, **where):
    rows = rows_in(folder / "intervals.csv")
    return [float(row["f0_mean_hz"]) for row in rows if where.items() <= row.items()]


@pytest.mark.parametrize("is_in_place", [False, True])
def test_unedited_labels_follow_it_in_every_later_run_and_edited_ones_stay(tmp_path, is_in_place):
    corpus, out, name = experiment(tmp_path / "in", ["ann"], [1]), tmp_path / "out", "ann_statement_1"
    options = {"only": "tones,measures,fujisaki", "in_place": is_in_place, "jobs": 1}
    analyse_corpus(corpus, out, **options)
    path, before = (corpus if is_in_place else out) / f"{name}.TextGrid", mean_f0(out, file=name)
    assert tier_in(read_textgrid(path), "auto-tones").marks[-1].text.endswith("L%")

    edited = retype(path, "auto-tones", 0, "L*+H")
    mend(out, name, 1, END - 0.12, END + 0.1)
    for later_run in (lambda: update_folder(out), lambda: analyse_corpus(corpus, out, resume=True, **options)):
        later_run()
        tones = tier_in(read_textgrid(path), "auto-tones").marks
        assert (tones[0], tones[-1].text[-2:]) == (edited, "H%")
        assert mean_f0(out, file=name)[:-1] == pytest.approx(before[:-1], rel=0.005)
        assert mean_f0(out, file=name)[-1] > 1.1 * before[-1]
        assert [row["label"] for row in rows_in(out / "tones.csv") if row["file"] == name][-1].endswith("H%")


def test_a_plain_run_uses_it_and_without_the_file_our_f0_returns(tmp_path):
    corpus, out = experiment(tmp_path / "in", ["ann"], [1]), tmp_path / "out"
    analyse_corpus(corpus, out, only="measures", jobs=1)
    before = mean_f0(out, label="w2")
    mend(out, "ann_question_1", 1, 0, END)
    analyse_corpus(corpus, out, only="measures", jobs=1)
    assert mean_f0(out, label="w2") == pytest.approx([2 * before[0], before[1]], rel=0.02)
    (out / "ann_question_1.Pitch").unlink()
    analyse_corpus(corpus, out, only="measures", resume=True, jobs=1)
    assert mean_f0(out, label="w2") == before


def test_a_corrected_label_stays_while_f0_is_mended_and_put_back_and_the_tunes_are_grouped_again(tmp_path):
    corpus, out, name = experiment(tmp_path / "in", ["ann"], [1, 2]), tmp_path / "out", "ann_statement_1"

    def resumed():
        result = analyse_corpus(corpus, out, only="breaks,measures,tunes", tunes=2, resume=True, jobs=1)
        assert not result.failures
        return mean_f0(out, file=name)[-1], next(row for row in rows_in(out / "breaks.csv") if row["file"] == name)

    before, _ = resumed()
    mend(out, name, 1, END - 0.3, END + 0.1)
    retype(out / f"{name}.TextGrid", "pbi", 0, "3?")
    hertz, row = resumed()
    assert hertz > 1.1 * before and row["index"] == "3?"
    (out / f"{name}.Pitch").unlink()
    hertz, row = resumed()
    assert hertz == before and row["index"] == "3?"


def test_the_textgrid_finds_it_again_once_a_moved_folder_is_resumed(tmp_path):
    corpus, out, name = experiment(tmp_path / "in", ["ann"], [1]), tmp_path / "out", "ann_question_1"
    analyse_corpus(corpus, out, only="breaks", jobs=1)
    mend(out, name, 1, 0, END)
    update_folder(out)
    moved = out.rename(tmp_path / "moved")

    def measured():
        result = analyse(corpus / f"{name}.wav", moved / f"{name}.TextGrid", only="measures")
        return result.tables["intervals"][2]["f0_mean_hz"], "no longer in" in str(result.notices)

    tracked, is_told = measured()
    assert is_told
    analyse_corpus(corpus, moved, only="breaks", resume=True, jobs=1)
    assert measured() == (pytest.approx(2 * tracked, rel=0.02), False)


def test_in_a_dialogue_each_speaker_has_their_own(tmp_path):
    (tmp_path / "in").mkdir()
    save_dialogue(tmp_path / "in" / "talk.wav")
    out = tmp_path / "out"
    analyse_corpus(tmp_path / "in", out, only="measures,fujisaki", all_speakers=True, jobs=1)
    ann, bob = mean_f0(out, speaker="Ann"), mean_f0(out, speaker="Bob")
    mend(out, "talk", 2, 0, 7.2)
    assert update_folder(out).problems == []
    assert [path.name for path in out.glob("*.Pitch")] == ["talk.Bob.Pitch"]
    assert mean_f0(out, speaker="Ann") == ann
    assert mean_f0(out, speaker="Bob") == pytest.approx([2 * hertz for hertz in bob], rel=0.02)
    assert float(rows_in(out / "recordings.csv")[1]["base_frequency_hz"]) == pytest.approx(190, rel=0.15)

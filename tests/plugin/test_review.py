"""The review of a folder, clicked through in Praat's real windows."""

import pytest

from correcting import rows_in, tier_in
from desktop import Desktop
from praat_prosody import analyse_corpus
from praat_prosody.formats.textgrid.files import read_textgrid
from programs import wait_for
from tunes import END, experiment

FORM, REVIEW = "Review a folder", "Prosody: Review$"


def begin(desktop, folder):
    desktop.choose("Praat Objects", "New", "Prosody", f"{FORM}...")
    desktop.field(FORM, "Results").set_text(str(folder))
    desktop.press(FORM, "OK")
    desktop.wait_for_window(REVIEW)


def open_trial(desktop, number):
    """Wait until the window shows this place in the review, and give the trial's name."""
    return desktop.widget(REVIEW, rf"{number} of 4: .*", ["label"]).name.split()[3]


def in_editor(desktop, title, *lines):
    desktop.send(f'editor: "{title}"', *lines, "endeditor")


def doubts_in(path):
    return [doubt for mark in tier_in(read_textgrid(path), "prosody-doubts").marks for doubt in mark.text.split("; ")]


@pytest.fixture
def results(tmp_path):
    corpus = experiment(tmp_path / "trials", ["ann", "bob"], [1])
    options = {"only": "measures,tones", "name_fields": "speaker_condition_item", "jobs": 1}
    analyse_corpus(corpus, corpus / "prosody-results", **options)
    return corpus / "prosody-results"


def test_mending_editing_rejecting_a_crash_and_stopping_all_reach_the_tables(own_praat, tmp_path, results):
    before = {(row["file"], row["label"]): row for row in rows_in(results / "intervals.csv")}
    with Desktop.started(own_praat, tmp_path) as desktop:
        begin(desktop, results.parent)
        mended = open_trial(desktop, 1)
        in_editor(desktop, f"Pitch {mended}", f"Select: {END - 0.8}, {END - 0.4}", "Octave up")
        desktop.press(REVIEW, "Save and next")
        desktop.wait_for_window(REVIEW)

        edited = open_trial(desktop, 2)
        tier = [tier.name for tier in read_textgrid(results / f"{edited}.TextGrid").tiers].index("auto-tones") + 1
        desktop.send(f'selectObject: "TextGrid {edited}"', f'Set point text: {tier}, 1, "L*+H"')
        desktop.press(REVIEW, "Save and next")

        rejected = open_trial(desktop, 3)
        desktop.press(REVIEW, "Reject")
        desktop.field("Prosody: Reject", "Reason for rejecting").set_text("a cough, très fort")
        desktop.press("Prosody: Reject", "Reject")
        last = open_trial(desktop, 4)
        assert desktop.consents <= 2
    # Leaving the block has killed Praat.

    (tmp_path / "managed").unlink()
    with Desktop.started(own_praat, tmp_path) as desktop:
        begin(desktop, results)
        assert open_trial(desktop, 4) == last
        desktop.press(REVIEW, "Back")
        assert open_trial(desktop, 3) == rejected
        desktop.press(REVIEW, "Stop")
        desktop.wait_for_info("1 unchecked, 2 checked, 1 rejected.")
        wait_for(lambda: not desktop.find(FORM), "the form to close")
        desktop.wait_until_idle()
        begin(desktop, results)
        assert open_trial(desktop, 3) == rejected

    reviews = {row["file"]: (row["review"], row["review_reason"]) for row in rows_in(results / "recordings.csv")}
    assert reviews == {
        mended: ("checked", "NA"),
        edited: ("checked", "NA"),
        rejected: ("rejected", "a cough, très fort"),
        last: ("unchecked", "NA"),
    }
    after = {(row["file"], row["label"]): row for row in rows_in(results / "intervals.csv")}
    ratios = {key: float(after[key]["f0_mean_hz"]) / float(row["f0_mean_hz"]) for key, row in before.items()}
    assert ratios[mended, "w4"] == pytest.approx(2, abs=0.1)
    assert ratios[mended, "w1"] == pytest.approx(1, abs=0.01)
    assert [path.stem for path in results.glob("*.Pitch")] == [mended]
    assert next(row["label"] for row in rows_in(results / "tones.csv") if row["file"] == edited) == "L*+H"
    assert "1 was rejected" in (results / "praat-prosody-methods.txt").read_text(encoding="utf-8")


def test_a_doubt_takes_one_click_to_reach_and_one_to_accept(own_praat, tmp_path, corpus):
    results = tmp_path / "out"
    analyse_corpus(corpus / "one.wav", results, also="prominence,tones", jobs=1)
    doubts = doubts_in(results / "one.TextGrid")
    with Desktop.started(own_praat, tmp_path) as desktop:
        begin(desktop, results)
        desktop.press(REVIEW, "Doubts")
        first = desktop.widget("Doubtful labels", r"In .*", ["label"]).name
        desktop.press("Doubtful labels", "Accept label")
        desktop.widget("Doubtful labels", rf"In .*\({len(doubts) - 2} more\)", ["label"])
        desktop.press("Doubtful labels", "Done")
        desktop.press(REVIEW, "Save and next")
        desktop.wait_for_info("1 checked")
    after = doubts_in(results / "one.TextGrid")
    ((was, now),) = [pair for pair in zip(doubts, after, strict=True) if pair[0] != pair[1]]
    assert was in first and was[0] == min(doubts)[0]
    assert now == "ok" + was[1 : was.index("]") + 1]

"""A tier that does not count as edited is made anew when its options change, so every kind of correction must count."""

import pytest

from correcting import save_monologue, tier_in, with_change
from praat_prosody import analyse_corpus
from praat_prosody.annotations.speakers import VoiceIdentity
from praat_prosody.corrections.recorded_tier import Origin, RecordedLabel, RecordedTier
from praat_prosody.corrections.slots import LabelTiming, Slot
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Mark, Segment, Tier, TimeRange

FIRST, SECOND = Mark(0.5, 0.8, "Aa=0.30"), Mark(1.2, 1.5, "Aa=0.40")


def tier_with(*marks):
    """A run made FIRST and SECOND, and now the tier has these marks."""
    origin = Origin(0, "fujisaki", VoiceIdentity(), "search", Segment(0, 2), Segment(0, 2), {}, {})
    tier = Tier.of_intervals("fujisaki-accent", marks).fitted(0, 2)
    return RecordedTier(tier, (origin,), (RecordedLabel(FIRST), RecordedLabel(SECOND)))


def test_rounded_times_are_no_edit():
    assert not tier_with(FIRST, SECOND._replace(end=1.500001)).is_edited


@pytest.mark.parametrize(
    "marks",
    [
        pytest.param([FIRST], id="deleted"),
        pytest.param([FIRST, SECOND, Mark(1.7, 1.9, "Aa=0.20")], id="added"),
        pytest.param([FIRST, SECOND._replace(text="Aa=0.41")], id="retyped"),
        pytest.param([FIRST, SECOND._replace(start=1.21)], id="start moved"),
        pytest.param([FIRST, SECOND._replace(end=1.51)], id="end moved"),
    ],
)
def test_any_one_change_to_a_label_makes_the_tier_edited(marks):
    assert tier_with(*marks).is_edited


def test_a_deleted_label_stays_deleted_when_the_options_change(tmp_path):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "a.TextGrid"
    options = {"only": "breaks", "in_place": True, "jobs": 1}
    analyse_corpus(sound, tmp_path / "out", **options)
    first, *others = tier_in(read_textgrid(path), "pbi").labelled
    write_textgrid(with_change(read_textgrid(path), "pbi", first, None), path)
    again = analyse_corpus(sound, tmp_path / "out", resume=True, break_index="weighted", **options)
    assert not again.failures
    assert tier_in(read_textgrid(path), "pbi").labelled == others


def test_replacing_a_range_does_not_bring_back_a_deleted_label_that_reaches_beyond_it():
    """Only what lies wholly in the range is replaced, and that holds for a deletion too."""
    slot = Slot(tier_with(FIRST), TimeRange(0.0, 1.4), LabelTiming(), "replace")
    assert [entry.mark for entry in slot.admit([RecordedLabel(FIRST), RecordedLabel(SECOND)])] == [FIRST]

import pytest

from praat_prosody.annotations.break_labels import BreakScale


@pytest.mark.parametrize(
    ("labels", "levels"),
    [("0 1 2 3", [0, 1, 2, 3]), ("0 1? 2p 3- 4 x", [0, 0, 1, 2, 3, None]), ("B1 B2 B3 B9", [0, 2, 3, 1])],
)
def test_break_labels_are_mapped_by_their_convention(labels, levels):
    assert list(map(BreakScale.of(labels.split()).level, labels.split())) == levels

import pytest

from praat_prosody.analyses.fujisaki.tones import dialect_table, parse_label, read_tone_table, read_tones
from praat_prosody.errors import FormatError
from praat_prosody.formats.tiers import Tier
from praat_prosody.speech.units import Syllable


def points(labels):
    return Tier.of_points("tones", enumerate(labels.split()))


@pytest.mark.parametrize(
    ("label", "parts"),
    [
        ("L-L%", "L- L%"),
        ("H-L%", "H-L%"),
        ("!H*", "H*"),
        ("^H*", "H*"),
        (">H*", "> H*"),
        ("L+!H*", "L+H*"),
        ("H+!H*", "H+!H*"),
        ("?H+!H*", "H+!H*"),
        ("L?*", "L*"),
        ("L* (creak)", "L*"),
        (" H*\n", "H*"),
        ("L-H\\% ", "L- H%"),
        ("H* !H-L%", "H* H-L%"),
    ],
)
def test_labels_are_read_as_people_write_them(label, parts):
    assert [tone.label for tone in parse_label(label, dialect_table("tobi"))] == parts.split()


@pytest.mark.parametrize(
    ("labels", "dialect"),
    [
        ("H* L+H* L-L%", "tobi"),
        ("L*+H H+!H* L-%", "gtobi"),
        ("L+H* B3 B9", "verbmobil"),
        ("%L H*L L*HL %HL %", "todi"),
        ("%wL H- H*+L L% LH%", "j-tobi"),
        ("L +H L+ Ha La LHL%", "k-tobi"),
    ],
)
def test_the_dialect_is_told_from_the_labels(labels, dialect):
    reading = read_tones(points(labels))
    assert (reading.dialect, reading.unknown) == (dialect, ())


def test_unknown_labels_are_kept_with_their_times_and_others_say_nothing():
    reading = read_tones(points("H* HiF0 M* (*) L-L%"))
    assert [(mark.start, mark.text) for mark in reading.unknown] == [(2, "M*")]
    assert [tone.time for tone in reading.tones] == [0, 4, 4]


def test_in_an_interval_an_accent_sits_in_the_vowel_and_a_boundary_at_the_end():
    reading = read_tones(Tier.of_intervals("t", [(1, 2, "H* L-L%")]), [Syllable(1, 1.4, 1.1, 1.3, 1.4)])
    assert [tone.time for tone in reading.tones] == pytest.approx([1.2, 2, 2])


@pytest.mark.parametrize(
    "row", ["M*\taccent\trise -0.1, fall 0.2", "M*;accent;rise -0,1, fall 0,2;", 'M*,accent,"rise -0.1, fall 0.2",']
)
def test_users_extend_a_dialect_from_an_editor_or_a_spreadsheet(tmp_path, row):
    (tmp_path / "t").write_text(row[2].join(["label", "kind", "switches", "edge"]) + "\r\n" + row, encoding="utf-16")
    (tone,) = read_tones(points("M*"), extra=read_tone_table(tmp_path / "t")).tones
    assert [(switch.action, switch.delay) for switch in tone.switches] == [("rise", -0.1), ("fall", 0.2)]


def test_a_bad_row_is_named(tmp_path):
    (tmp_path / "t").write_text("label\tkind\tswitches\tedge\nM*\taccent\tjump")
    with pytest.raises(FormatError, match='line 2: switches cannot be "jump"'):
        read_tone_table(tmp_path / "t")

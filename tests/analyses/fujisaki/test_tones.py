import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.tiers.input_labels import read_tones
from praat_prosody.annotations.tier_finder import Annotation
from praat_prosody.annotations.tones import TONES, dialect_table, parse_label, read_tone_table
from praat_prosody.errors import FormatError
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Tier
from praat_prosody.speech.units import Syllable
from synthetic import EXAMPLE, grid_of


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
        ("l+h*", "L+H*"),
        ("h+!h* l-l%", "H+!H* L- L%"),
        ("hif0", "HiF0"),
        ("L+¡H*", "L+H*"),
        ("L+\\!dH*", "L+H*"),
        ("L–H％", "L- H%"),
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
        ("l +h l+ ha la lhl%", "k-tobi"),
        ("h* l+h* l-l%", "tobi"),
        ("L+>H* L+¡H* LH- L+<H* ¡H* M% L!H% HH%", "sp-tobi"),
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


def test_a_tier_in_lower_case_is_found_but_yields_to_one_in_capitals():
    lower, upper = [(0.2, "h*"), (0.8, "l-l%")], [(0.3, "L*"), (0.8, "H-H%")]
    assert Annotation(grid_of(1, tones=lower), "x").find(TONES).name == "tones"
    assert Annotation(grid_of(1, tones=lower, tobi=upper), "x").find(TONES).name == "tobi"


def test_a_tone_tier_that_holds_no_tones_is_named_in_a_notice():
    textgrid = to_parselmouth(grid_of(5.3, tones=[(1, "half-rise"), (2, "fall")]))
    notices = analyse(EXAMPLE, textgrid, only="fujisaki").notices
    assert 'Tier 1 "tones" was not taken for the tone tier, because its labels do not look like' in notices[0]

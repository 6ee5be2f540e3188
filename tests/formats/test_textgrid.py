import parselmouth
import pytest
import tgt
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from praat_prosody.errors import FormatError, OptionError
from praat_prosody.formats.textgrid.files import (
    from_parselmouth,
    from_tgt,
    long_text,
    read_textgrid,
    to_parselmouth,
    write_textgrid,
)
from praat_prosody.formats.tiers import Grid, Mark, Tier
from synthetic import grid_of

HEAD = 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 3 <exists> 1\n'
LABELS = ['say "ʃiː"', "two\nlines ", " ", "a = b ! <c> [1]", "𝔘 漢字", "50\\% "]
GRID = grid_of(
    1, 100.25, x=[(100.25 + i / 7, 100.25 + (i + 1) / 7, text) for i, text in enumerate(LABELS)], y=[(100.5, "")]
)


@pytest.mark.parametrize("kind", ["text file", "short text file", "binary file", "chronological text file"])
def test_every_format_that_praat_saves_is_read_exactly(tmp_path, kind):
    call(to_parselmouth(GRID), f"Save as {kind}", str(tmp_path / "x"))
    assert read_textgrid(tmp_path / "x") == GRID


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline):
    (tmp_path / "x").write_bytes(long_text(GRID).replace("\n", newline).encode(encoding))
    assert read_textgrid(tmp_path / "x") == GRID


def test_western_text_is_read_with_a_notice_and_other_code_pages_must_be_named(tmp_path):
    path, notices = tmp_path / "x.TextGrid", []
    path.write_bytes(long_text(grid_of(1, w=[(0, 1, "größer")])).encode("cp1252"))
    assert read_textgrid(path, notices=notices).tiers[0].marks[0].text == "größer"
    assert "Windows-1252" in notices[0]

    path.write_bytes(long_text(grid_of(1, w=[(0, 1, "слово")])).encode("cp1251"))
    with pytest.raises(FormatError, match=r"x\.TextGrid.*--encoding"):
        read_textgrid(path)
    with pytest.raises(OptionError, match="unknown"):
        read_textgrid(path, "cp9999")
    assert read_textgrid(path, "cp1251").tiers[0].marks[0].text == "слово"


def test_a_line_separator_pasted_into_a_label_is_read_as_praat_reads_it(tmp_path):
    (tmp_path / "x").write_text(HEAD + '"IntervalTier" "w" 0 3 1  0 3 "a\u2028b"', encoding="utf-8")
    assert read_textgrid(tmp_path / "x") == from_parselmouth(parselmouth.read(str(tmp_path / "x")))


def test_one_broken_letter_does_not_garble_the_rest(tmp_path):
    (tmp_path / "x").write_bytes(long_text(GRID).encode().replace(b"lines", b"l\xe9nes"))
    with pytest.raises(FormatError, match="line 23 has a broken letter"):
        read_textgrid(tmp_path / "x")


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ('"IntervalTier" "w" 0 3 3  0 1 "a" 1 3 "b"', "claims 3 items, but at item 3, after 3 s"),
        ('"IntervalTier" "w" 0 3 1  0 1 "a" 1 3 "b"', "more follow after 1 s"),
        ('"IntervalTier" "w" 0 3 999999999999  0 3 "a"', "claims 999999999999 items"),
        ('"IntervalTier" "w" 0 3 2  0 2 "a" 1.5 3 "b"', "overlap from 1.5 to 2 s"),
        ('"IntervalTier" "w" 0 3 3  0 1 "a" 1 1 "b" 1 3 "c"', "from 1 to 1 s has no length"),
        ('"IntervalTier" "w" 0 3 2  0 1,5 "a" 1,5 3 "b"', "line 4 has 1,5"),
        ('"TextTier" "w" 0 3 2  2 "a" 2 "b"', "both at 2 s"),
    ],
)
def test_damage_is_refused_with_its_tier_and_place(tmp_path, body, place):
    (tmp_path / "x").write_text(HEAD + body)
    with pytest.raises(FormatError, match=f'tier 1 "w".*{place}'):
        read_textgrid(tmp_path / "x")


def test_another_praat_object_is_named(tmp_path):
    call("Create PitchTier", "p", 0, 1).save(str(tmp_path / "x"))
    with pytest.raises(FormatError, match="holds a PitchTier"):
        read_textgrid(tmp_path / "x")


def test_a_tgt_textgrid_gets_its_empty_intervals_back():
    textgrid = tgt.TextGrid()
    textgrid.add_tier(tgt.IntervalTier(0, 2, "words", [tgt.Interval(0.5, 1, "a")]))
    assert from_tgt(textgrid) == grid_of(2, words=[(0.5, 1, "a")])


times = st.floats(-1, 3, allow_nan=False)
texts = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r\x85\u2028\u2029\x0c"), max_size=8)


@given(st.lists(st.tuples(times, times, texts), max_size=8), st.lists(st.tuples(times, texts), max_size=8))
def test_new_tiers_are_always_valid_for_praat(tmp_path, intervals, points):
    tiers = (Tier.of_intervals("i", intervals).fitted(0, 2), Tier.of_points("p", points).fitted(0, 2))
    write_textgrid(Grid(0, 2, tiers), tmp_path / "x")

    assert from_parselmouth(parselmouth.read(str(tmp_path / "x"))).tiers == tiers
    assert [0, *(mark.end for mark in tiers[0].marks)] == [*(mark.start for mark in tiers[0].marks), 2]


def test_points_that_land_on_one_time_keep_both_labels():
    assert Tier.of_points("p", [(-2, "a"), (-1, "b")]).fitted(0, 1).marks == (Mark(0, 0, "a; b"),)

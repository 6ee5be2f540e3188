"""Intervals of no length, overlaps and coinciding points."""

import shutil
from dataclasses import replace
from itertools import pairwise

import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praat_prosody import analyse, train
from praat_prosody.errors import FormatError
from praat_prosody.formats.textgrid.files import from_parselmouth, long_text, read_textgrid, to_parselmouth
from praat_prosody.formats.textgrid.repair import with_usable_times
from praat_prosody.formats.tiers import Grid, Mark, Tier
from synthetic import EXAMPLE

SQUEEZED = [(0, 1, "one"), (1, 1, "uh"), (1, 5.3, "two")]
IDLE = [(0, 1, "one"), (1, 1, ""), (1, 5.3, "two")]


def grid(marks, is_interval=True, end=5.3):
    return Grid(0, end, (Tier("words", is_interval, tuple(Mark(*mark) for mark in marks), 0, end),))


def recording(folder, marks):
    shutil.copy(EXAMPLE, folder / "x.wav")
    (folder / "x.TextGrid").write_text(long_text(grid(marks)))
    return folder / "x.wav"


def first_tier(path):
    return list(from_parselmouth(parselmouth.read(str(path))).tiers[0].marks)


@pytest.mark.parametrize(
    ("marks", "kept", "notice"),
    [
        (IDLE, [IDLE[0], IDLE[2]], "no length at 1 s"),
        ([(0, 1.001, "one"), (1, 5.3, "two")], [(0, 1.001, "one"), (1, 5.3, "two")], "overlaps at 1 s"),
    ],
)
def test_what_costs_no_label_is_analysed_with_a_notice(tmp_path, command, marks, kept, notice):
    status, output, _ = command("analyse", recording(tmp_path, marks), "-o", tmp_path / "out")
    assert status == 0
    assert 'Tier 1 "words" has' in output
    assert notice in output
    assert first_tier(tmp_path / "out" / "x.TextGrid") == kept


def test_a_label_of_no_length_is_refused_until_its_repair_is_asked_for(tmp_path, command):
    arguments = ["analyse", recording(tmp_path, SQUEEZED), "-o", tmp_path / "out"]
    assert "--repair-textgrid" in command(*arguments)[2]
    output = command(*arguments, "--repair-textgrid")[1]
    assert '"uh" at 1 s is now from 1 to 1.001 s; "two" from 1 to 5.3 s is now from 1.001 to 5.3 s' in output
    assert first_tier(tmp_path / "out" / "x.TextGrid") == [(0, 1, "one"), (1, 1.001, "uh"), (1.001, 5.3, "two")]
    assert (tmp_path / "x.TextGrid").read_text() == long_text(grid(SQUEEZED))


@pytest.mark.parametrize("marks", [SQUEEZED, IDLE])
def test_a_mended_textgrid_never_replaces_the_input(tmp_path, command, marks):
    sound = recording(tmp_path, marks)
    status, _, error = command("analyse", sound, "-o", tmp_path / "out", "--repair-textgrid", "--in-place")
    assert status == 1
    assert "Leave out --in-place" in error
    assert (tmp_path / "x.TextGrid").read_text() == long_text(grid(marks))
    assert not (tmp_path / "x.PAC").exists()


def test_a_textgrid_object_is_checked_and_repaired_like_a_file():
    textgrid = to_parselmouth(grid([(0, 2, "one"), (1, 5.3, "two")]))
    with pytest.raises(FormatError, match="overlap from 1 to 2 s"):
        analyse(EXAMPLE, textgrid)
    notices = analyse(EXAMPLE, textgrid, only="ipo", repair_textgrid=True).notices
    assert '"one" from 0 to 2 s is now from 0 to 1 s' in notices[0]


def test_coinciding_points_are_set_apart_and_a_repeated_one_needs_no_repair():
    assert with_usable_times(grid([(1, 1, "H*")] * 2, False), "x") == grid([(1, 1, "H*")], False)
    both = grid([(5.3, 5.3, "L-"), (5.3, 5.3, "H%")], False)
    assert with_usable_times(both, "x", repair=True) == grid([(5.299, 5.299, "L-"), (5.3, 5.3, "H%")], False)


def test_two_intervals_on_one_stretch_share_it():
    twins = grid([(0, 1, ""), (1, 2, "a"), (1, 2, "b"), (2, 5.3, "")])
    assert with_usable_times(twins, "x", repair=True) == grid([(0, 1, ""), (1, 1.5, "a"), (1.5, 2, "b"), (2, 5.3, "")])


def test_training_lists_the_repairs_too(tmp_path, labelled_corpus):
    folder = shutil.copytree(labelled_corpus, tmp_path / "in", ignore=shutil.ignore_patterns("*_[2-7].*"))
    whole = read_textgrid(folder / "s0_0.TextGrid")
    notes = Tier("notes", True, (Mark(0, 0, "noise"), Mark(0, whole.end, "")), 0, whole.end)
    (folder / "s0_0.TextGrid").write_text(long_text(replace(whole, tiers=(*whole.tiers, notes))))
    trained = train("breaks", folder, tmp_path / "m.json", repair_textgrid=True, folds=0, jobs=1)
    assert any(notice.startswith('s0_0: Tier 3 "notes" was repaired') for notice in trained.notices)


times = st.sampled_from([0, 0.5, 0.5005, 0.501, 1, 1.5, 1.9995, 2])


@settings(max_examples=300)
@given(st.lists(st.tuples(times, times, st.booleans()), min_size=1, max_size=7), st.booleans())
def test_a_repair_keeps_every_label_and_leaves_nothing_to_repair(items, is_interval):
    marks = [(a, b if is_interval else a, f"w{n}" * has_text) for n, (a, b, has_text) in enumerate(items)]
    damaged, notices = grid(marks, is_interval, end=2), []
    mended = with_usable_times(damaged, "x", notices, repair=True)
    (tier,) = mended.tiers
    assert sorted(mark.text for mark in tier.labelled) == sorted(text for _, _, text in marks if text)
    assert with_usable_times(mended, "x") == mended
    assert all(a.start < b.start for a, b in pairwise(sorted(tier.marks)))
    assert all(f'"{mark.text}"' in " ".join(notices) for mark in tier.labelled if mark not in marks)

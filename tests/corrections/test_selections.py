"""A time range is analysed with the speech around it, and fits in with the labels around it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from correcting import comparable, grid_in, names_in, speech, tier_in, tiers_for, with_change
from praat_prosody import ProsodyError, analyse
from praat_prosody.corrections.recorded_grid import RecordedGrid
from praat_prosody.corrections.undo import restore, with_snapshots
from praat_prosody.formats.source import Source
from praat_prosody.formats.textgrid.files import read_textgrid, to_parselmouth
from praat_prosody.options import Options
from praat_prosody.pipeline import analyse_speakers
from synthetic import EXAMPLE, EXAMPLE_GRID, grid_of, sound_of

PHRASES = [(0.4, 1.6), (1.9, 3.1), (3.4, 4.6)]
SOUND, GRID = sound_of(speech(120, PHRASES, 5)), grid_of(5, **tiers_for(PHRASES))


def ranged(grid, start, end, existing, sound=SOUND, **options):
    return analyse(sound, to_parselmouth(grid), start_time=start, end_time=end, existing_tiers=existing, **options)


@pytest.fixture(scope="module")
def whole():
    return analyse(SOUND, to_parselmouth(GRID))


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_three_parts_share_their_constants_and_fit_as_well_as_the_whole(example_result, order):
    grid, constants = read_textgrid(EXAMPLE_GRID), set()
    for start, end in (((0, 2.22), (2.22, 3.6), (3.6, 5.3))[part] for part in order):
        # Only the first part is told its alpha.
        part = ranged(grid, start, end, "fill", EXAMPLE, alpha=None if constants else 2.5)
        grid = grid_in(part)
        constants.add(tuple(part.measures[name] for name in ("base_frequency_hz", "alpha", "beta")))
    together = ranged(grid, None, None, "keep", EXAMPLE)
    assert len(constants) == 1
    assert together.measures["rmse_semitones"] < example_result.measures["rmse_semitones"] + 0.15
    assert names_in(grid) == names_in(grid_in(example_result))
    assert all(tier_in(grid, name) == tier_in(grid_in(example_result), name) for name in ("pbi", "ipo", "intoneme"))


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize(("start", "end"), [(0, 1.85), (1.9, 3.35), (1.0, 3.2), (1.62, 5)])
def test_replacing_neither_drops_nor_doubles_a_neighbouring_phrase_command(whole, start, end, has_record):
    grid = grid_in(whole) if has_record else replace(grid_in(whole), tiers=grid_in(whole).tiers[:-2])
    again = ranged(grid, start, end, "replace")
    assert [command.onset for command in again.commands.phrases] == pytest.approx(
        [command.onset for command in whole.commands.phrases], abs=0.2
    )
    assert all(a.end == b.start and a.text for a, b in pairwise(tier_in(grid_in(again), "ipo").marks))


def test_a_corrected_phrase_command_in_the_range_stays_if_it_leads_the_next_phrase(whole):
    grid = grid_in(whole)
    second = min(tier_in(grid, "fujisaki-phrase").marks, key=lambda mark: abs(mark.start - 1.7))
    grid = with_change(grid, "fujisaki-phrase", second, (1.7, 1.7, "Ap=0.9"))
    assert (1.7, 1.7, "Ap=0.9") in tier_in(grid_in(ranged(grid, 0, 1.85, "replace")), "fujisaki-phrase").marks
    assert "Ap=0.9" not in str(tier_in(grid_in(ranged(grid, 1.6, 3.2, "replace")), "fujisaki-phrase").marks)


def test_a_range_that_ends_inside_a_word_forces_no_break(whole):
    part = ranged(GRID, 0, 1.0, "add", only="breaks")
    assert comparable(part.tables)["breaks"] == comparable(whole.tables)["breaks"][:1]


def test_keeping_a_range_gives_its_own_rows_of_the_whole(whole):
    part, rows = comparable(ranged(grid_in(whole), 1.75, 3.25, "keep").tables), comparable(whole.tables)
    assert all(row in rows[name] for name in rows for row in part[name])
    assert {row["word"] for row in part["commands"]} <= {"w1.9", "w2.3", "w2.7"}
    assert {row["type"] for row in part["commands"]} == {"phrase", "accent"}


def test_other_constants_never_join_a_tier(whole):
    with pytest.raises(ProsodyError, match=r"fitted under Fb .* alpha 1\.00.* cannot share a tier"):
        ranged(grid_in(whole), 0, 1.75, "replace", alpha=1)
    filled = ranged(grid_in(ranged(GRID, 0, 1.75, "fill")), 1.75, 5, "fill", alpha=1)
    assert {"fujisaki-phrase-2", "pbi"} <= set(names_in(grid_in(filled))) and "pbi-2" not in names_in(grid_in(filled))


def test_a_tier_keeps_to_one_inventory(whole):
    with pytest.raises(ProsodyError, match="another inventory"):
        ranged(grid_in(whole), 0, 1.75, "replace", ipo_inventory="dutch")
    dutch = ranged(GRID, 0, 1.75, "fill", only="ipo", ipo_inventory="dutch")
    assert "dutch inventory" in ranged(grid_in(dutch), 1.75, 5, "fill", only="ipo").methods["ipo"]


def test_a_corrected_label_across_the_edge_stays_with_a_notice(whole):
    grid = grid_in(whole)
    accent = tier_in(grid, "fujisaki-accent").labelled[0]
    grid = with_change(grid, "fujisaki-accent", accent, accent._replace(text="Aa=0.9"))
    again = ranged(grid, accent.start + 0.01, 3.2, "replace")
    assert accent._replace(text="Aa=0.9") in tier_in(grid_in(again), "fujisaki-accent").marks
    assert any('"Aa=0.9"' in notice and "stayed" in notice for notice in again.notices)


def test_tables_of_a_part_say_that_they_are_of_a_part():
    notices = ranged(grid_in(ranged(GRID, 0, 1.75, "add")), None, None, "keep").notices
    assert any("cover only the time from 0.00 to 1.75 s" in notice for notice in notices)


def test_a_range_in_another_voice_is_doubted():
    sound = sound_of(np.append(speech(95, PHRASES, 5), speech(210, PHRASES, 5)))
    assert any("another speaker's" in notice for notice in analyse(sound, only="ipo", start_time=5).notices)


def test_parts_of_a_long_recording_hear_only_their_surroundings_and_keep_their_rows():
    phrases = [(0.4, 1.6), (1.9, 3.1), (61.0, 62.2), (62.5, 63.7)]
    sound = sound_of(np.concatenate([speech(120, phrases[:2], 60), speech(130, [(1, 2.2), (2.5, 3.7)], 4)]))
    first = ranged(grid_of(64, **tiers_for(phrases)), 0, 4, "fill", sound, only="breaks")
    second = ranged(grid_in(first), 60, 64, "fill", sound, only="breaks")
    (tier,) = (recorded for recorded in RecordedGrid.of(grid_in(second), "").tiers if recorded.origins)
    assert [(origin.measured_span.start, origin.measured_span.end) for origin in tier.origins] == [(0, 30), (30, 64)]
    both = comparable(ranged(grid_in(second), None, None, "keep", sound, only="breaks").tables)["breaks"]
    assert both == comparable(first.tables)["breaks"] + comparable(second.tables)["breaks"]


def changed_in_editor(grid, **options):
    analysed = analyse_speakers(Source(SOUND, to_parselmouth(grid)), Options(**options))
    return with_snapshots(analysed.before, analysed.after).grid()


def restored(grid):
    return restore(RecordedGrid.of(grid, "x"), "x").recorded_grid.grid()


@pytest.mark.parametrize(
    "options",
    [
        {"existing_tiers": "replace", "start_time": 1.0, "end_time": 3.2, "breaks_method": "kang"},
        {"existing_tiers": "replace"},
        {"existing_tiers": "add"},
        {"only": "fujisaki", "fujisaki_method": "refit", "start_time": 1.0, "end_time": 3.2},
    ],
)
def test_restoring_gives_back_the_textgrid_with_its_corrections(whole, options):
    grid = with_change(grid_in(whole), "pbi", tier_in(grid_in(whole), "pbi").marks[3], None)
    changed = changed_in_editor(grid, **options)
    assert changed != grid == restored(changed)
    assert restored(changed_in_editor(GRID)) == GRID
    with pytest.raises(ProsodyError, match="nothing to restore"):
        restored(grid)


def test_restoring_keeps_later_edits_elsewhere_and_can_give_back_those_that_it_took(whole):
    def retyped(grid, index, text):
        mark = tier_in(grid, "pbi").marks[index]
        return with_change(grid, "pbi", mark, mark._replace(text=text))

    def labels(grid):
        return [tier_in(grid, "pbi").marks[index].text for index in (0, 8)]

    changed = changed_in_editor(retyped(grid_in(whole), 0, "first"), existing_tiers="replace", end_time=1.75)
    back = restored(retyped(retyped(changed, 0, "second"), 8, "far"))
    assert (labels(back), labels(restored(back))) == (["first", "far"], ["second", "far"])


def test_restoring_leaves_a_tier_that_was_only_superseded_and_ends_with_a_run_outside_the_editor(whole):
    first = tier_in(grid_in(whole), "pbi").marks[0]
    doubted = with_change(grid_in(whole), "prosody-doubts", None, first._replace(text=f"pbi [{first.text}] ?"))
    changed = with_change(changed_in_editor(doubted, only="breaks"), "pbi", first, first._replace(text="mine"))
    assert restored(changed) == with_change(doubted, "pbi", first, first._replace(text="mine"))
    with pytest.raises(ProsodyError, match="nothing to restore"):
        restored(grid_in(ranged(changed, None, None, "replace", only="ipo")))


def test_doubts_point_at_the_labels_that_are_near_a_decision():
    result = analyse(EXAMPLE, EXAMPLE_GRID, only="boundaries", sensitivity=0.99)
    weak = [row["time"] for row in result.tables["boundaries"] if row["strength"] < 0.7]
    assert [mark.start for mark in tier_in(grid_in(result), "prosody-doubts").marks] == weak != []

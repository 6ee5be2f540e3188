"""The TextGrid alone says how its results were made, also after Praat has worked on it."""

from dataclasses import replace

import parselmouth
import pytest
import tgt
from parselmouth.praat import call

from correcting import PHRASES, comparable, dialogue, dialogue_grid, grid_in, tier_in, with_change, with_marks
from praat_prosody import Commands, ProsodyError, analyse
from praat_prosody.annotations.speakers import VoiceIdentity
from praat_prosody.corrections.recorded_grid import RecordedGrid
from praat_prosody.corrections.recorded_tier import Origin, RecordedLabel, RecordedTier
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, to_parselmouth
from praat_prosody.formats.tiers import Grid, Mark, Segment, Tier
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT, sound_of

TALK = sound_of(sum(dialogue()[0]) / 2)


def kept(grid, sound=EXAMPLE, **options):
    return analyse(sound, to_parselmouth(grid) if isinstance(grid, Grid) else grid, existing_tiers="keep", **options)


def column(result, name, table="commands"):
    return [row[name] for row in result.tables[table]]


def test_keeping_gives_the_runs_tables_labels_and_constants(example_result):
    again = kept(example_result.textgrid)
    assert comparable(again.tables) == comparable(example_result.tables)
    assert again.measures == example_result.measures
    assert "L+H*" in column(again, "label")


def test_the_settings_and_a_users_inventory_are_remembered(tmp_path):
    inventory = ROOT / "python_bridge/praat_prosody/analyses/ipo/data/inventories/dutch.tsv"
    (tmp_path / "mine.tsv").write_text(inventory.read_text("utf-8").replace("accent", "connecting"), "utf-8")
    options = {"phones_tier": "none", "words_tier": 1, "pitch_floor": 55, "accent_ceiling": "difference"}
    made = analyse(EXAMPLE, EXAMPLE_GRID, ipo_inventory=tmp_path / "mine.tsv", breaks_method="kang", **options)
    (tmp_path / "mine.tsv").unlink()
    call(made.textgrid, "Insert interval tier", 1, "notes")
    again = kept(made.textgrid)
    assert (comparable(again.tables), again.measures) == (comparable(made.tables), made.measures)


def test_results_made_with_a_pitch_object_ask_for_it_again():
    made = analyse(EXAMPLE, only="ipo", pitch=parselmouth.Sound(str(EXAMPLE)).to_pitch())
    assert any("your own pitch track" in notice for notice in kept(made.textgrid, only="ipo").notices)


@pytest.mark.parametrize("way", ["BINARY", "SHORT_TEXT", "trigraphs", "tgt", "split", "renamed"])
def test_the_record_survives(example_result, tmp_path, way):
    grid, path = example_result.textgrid.copy(), tmp_path / "x.TextGrid"
    if way == "trigraphs":
        call(grid, "Convert to backslash trigraphs")
        call(grid, "Convert to Unicode")
    elif way == "split":
        call(grid, "Insert boundary", 11, 2.0)
    elif way == "renamed":
        call(grid, "Set tier name", 11, "leave me")
    if way == "tgt":
        tgt.write_to_file(example_result.to_tgt(), path, format="long")
    else:
        grid.save(str(path), way if way.isupper() else "TEXT")
    assert comparable(kept(path).tables) == comparable(example_result.tables)


@pytest.mark.parametrize("keeps_times", [True, False])
def test_a_part_that_is_cut_out_keeps_its_constants_and_amplitudes(example_result, keeps_times):
    grid = call(example_result.textgrid, "Extract part", 0.86, 3.59, keeps_times)
    sound = parselmouth.Sound(str(EXAMPLE)).extract_part(0.86, 3.59, preserve_times=keeps_times)
    part = kept(grid, sound, only="fujisaki")
    inside = [accent for accent in example_result.commands.accents if accent.onset > 0.86 and accent.offset < 3.59]
    assert inside and {accent.amplitude for accent in inside} <= set(column(part, "amplitude"))
    assert part.commands.base_frequency == example_result.commands.base_frequency


def test_joined_textgrids_keep_each_parts_baseline_and_say_so():
    sound, results = (
        parselmouth.Sound(str(EXAMPLE)),
        [analyse(EXAMPLE, only="fujisaki", base_frequency=f) for f in (60, 66)],
    )
    both = kept(
        call([run.textgrid for run in results], "Concatenate"),
        call([sound, sound.copy()], "Concatenate"),
        only="fujisaki",
    )
    assert column(both, "base_frequency_hz") == pytest.approx(
        [f for run in results for f in column(run, "base_frequency_hz")]
    )
    assert any("different Fb" in notice for notice in both.notices)


def test_a_tier_stays_its_speakers_under_the_name_of_the_others():
    made = analyse(TALK, to_parselmouth(dialogue_grid()), all_speakers=True, only="breaks")
    call(made.textgrid, "Remove tier", 5)
    call(made.textgrid, "Set tier name", 5, "pbi")
    bob = kept(made.textgrid, TALK, speaker="Bob", only="breaks")
    assert (bob.methods, comparable(bob.tables)) == ({"breaks": "kept"}, comparable(made.speakers["Bob"].tables))
    assert kept(made.textgrid, TALK, speaker="Ann", only="breaks").methods != {"breaks": "kept"}


def test_two_speakers_textgrids_can_be_merged():
    made = [analyse(TALK, to_parselmouth(dialogue_grid()), speaker=who, only="fujisaki") for who in PHRASES]
    merged = kept(call([run.textgrid for run in made], "Merge"), TALK, only="fujisaki")
    assert merged.tables["commands"] == [row for run in made for row in run.tables["commands"]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("'alpha':", "'alpha':1", "damaged from 0.00 to 5.30 s.*remove that tier"), ("record 1", "record 2", "Upgrade")],
)
def test_a_changed_or_newer_record_is_an_error_and_never_a_number(example_result, old, new, message):
    grid = grid_in(example_result)
    (page,) = tier_in(grid, "prosody-record").marks
    with pytest.raises(ProsodyError, match=message):
        kept(with_marks(grid, "prosody-record", [page._replace(text=page.text.replace(old, new))]))


def test_without_the_record_labels_are_found_again_and_constants_are_called_estimates(example_result):
    grid = grid_in(example_result)
    again = kept(replace(grid, tiers=grid.tiers[:-2]))
    assert column(again, "label") == column(example_result, "label")
    assert column(again, "index", "breaks") == column(example_result, "index", "breaks")
    assert any("were estimated" in notice for notice in again.notices)


def test_a_corrected_tone_shows_in_the_row_of_its_command_and_in_no_other(example_result):
    grid, rows = grid_in(example_result), example_result.tables["commands"]
    row = next(row for row in rows if row["label"] == "L+H*")
    tone = Mark(row["label_time"], row["label_time"], "L+H*")
    changed = kept(with_change(grid, "tones", tone, tone._replace(text="L*+H")))
    assert changed.tables["commands"] == [other | {"label": "L*+H"} if other is row else other for other in rows]
    moved = kept(with_change(grid, "tones", tone, (tone.start + 0.02, tone.start + 0.02, tone.text)))
    assert column(moved, "label_time")[rows.index(row)] == tone.start + 0.02
    assert column(kept(with_change(grid, "tones", tone, None)), "label")[rows.index(row)] is None


def test_a_command_that_is_drawn_anew_gets_the_label_that_is_free():
    without = analyse(EXAMPLE, EXAMPLE_GRID, only="fujisaki", start_time=0, end_time=1.2)
    grid = with_change(grid_in(without), "fujisaki-accent", None, (2.8, 3.05, "0.5"))
    assert kept(grid, only="fujisaki").tables["commands"][-1]["label"] == "L+H*"


def test_overlapping_commands_of_a_pac_file_are_tabulated_as_they_are(tmp_path):
    given = Commands(70, [(-0.4, 0.3), (-0.1, 0.2)], [(1, 2, 0.3), (1.2, 1.5, 0.1), (1.4, 2.5, 0.2)])
    given.save(tmp_path / "x.PAC")
    rendered = analyse(EXAMPLE, only="fujisaki", fujisaki_method="render", pac=tmp_path / "x.PAC")
    assert rendered.commands == kept(rendered.textgrid, only="fujisaki").commands == given


def test_a_break_that_is_at_no_words_end_is_named(example_result):
    grid = grid_in(example_result)
    result = kept(with_change(grid, "pbi", None, (1.45, 1.45, "2")), only="breaks")
    assert any('"2" at 1.450 s' in notice for notice in result.notices)


def test_the_record_of_an_hour_fits_praats_binary_format(tmp_path):
    entries = tuple(
        RecordedLabel(Mark(t / 3, t / 3, "0"), (1 / 3, 1 / 7, 1 / 9, 1 / 11), serial=1) for t in range(1, 10_000)
    )
    origin = Origin(
        1,
        "breaks",
        VoiceIdentity('Zoë "Z" \\'),
        "trees",
        Segment(0, 3600),
        Segment(0, 3600),
        {"pitch_method": "combined"},
        {},
    )
    tier = RecordedTier(Tier("pbi", False, tuple(e.mark for e in entries), 0, 3600), (origin,), entries)
    to_parselmouth(RecordedGrid(Grid(0, 3600), (tier,)).grid()).save(str(tmp_path / "x.TextGrid"), "BINARY")
    assert RecordedGrid.of(read_textgrid(tmp_path / "x.TextGrid"), "").tiers == (tier,)


def test_a_tier_that_the_user_put_after_ours_keeps_its_number(example_result):
    grid = example_result.textgrid.copy()
    call(grid, "Insert point tier", 12, "mine")
    names = [tier.name for tier in from_parselmouth(analyse(EXAMPLE, grid, only="breaks").textgrid).tiers]
    assert names[9:] == ["prosody-doubts", "prosody-record", "mine", "pbi-2"]

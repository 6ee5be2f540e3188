"""Several speakers in one recording, by their tiers or their channels."""

from dataclasses import replace

import numpy as np
import pytest

from correcting import (
    BASES,
    DURATION,
    PHRASES,
    comparable,
    dialogue,
    dialogue_grid,
    grid_in,
    names_in,
    rename_speaker,
    retype,
    rows_in,
    save_dialogue,
    tier_in,
    words_of,
)
from praat_prosody import ProsodyError, analyse, analyse_corpus
from praat_prosody.annotations.speakers import speakers_of
from praat_prosody.formats.textgrid.files import read_textgrid, to_parselmouth
from synthetic import EXAMPLE, EXAMPLE_GRID, grid_of, sound_of

(ANN, BOB), _ = dialogue()
MIXED = sound_of((ANN + BOB) / 2)
STEREO = sound_of(np.array([BOB + 0.1 * ANN, ANN + 0.1 * BOB]))
OVERLAPPING = {"Ann": PHRASES["Ann"], "Bob": [(2.8, 5.2), (6.1, 6.9)]}


def ends(who):
    return [end for _, end, _ in words_of(PHRASES[who])]


@pytest.fixture(scope="module")
def both():
    return analyse(MIXED, to_parselmouth(dialogue_grid()), all_speakers=True)


def test_each_speaker_has_their_own_range_baseline_tiers_and_rows(both):
    for who, number in (("Ann", ""), ("Bob", "-2")):
        of_speaker = both.speakers[who]
        assert of_speaker.measures["base_frequency_hz"] == pytest.approx(BASES[who], rel=0.12)
        assert [mark.start for mark in tier_in(grid_in(both), f"pbi{number}").marks] == ends(who)
        assert [row["end"] for row in both.tables["breaks"] if row["speaker"] == who] == ends(who)
        alone = analyse(MIXED, to_parselmouth(dialogue_grid()), speaker=who)
        assert comparable(of_speaker.tables) == comparable(alone.tables)
    assert both.speakers["Ann"].measures["pitch_floor_hz"] > 1.5 * both.speakers["Bob"].measures["pitch_floor_hz"]
    with pytest.raises(ProsodyError, match=r'result.speakers\["Ann"\]'):
        both.commands  # noqa: B018


def test_keeping_needs_no_names_and_replacing_does_where_both_speak(both):
    assert comparable(analyse(MIXED, both.textgrid, existing_tiers="keep").tables) == comparable(both.tables)
    with pytest.raises(ProsodyError, match=r"results of Ann and Bob.*nothing was replaced"):
        analyse(MIXED, both.textgrid, existing_tiers="replace")
    bobs = analyse(MIXED, both.textgrid, existing_tiers="replace", start_time=2.7, end_time=4.5, only="breaks")
    assert {row["speaker"] for row in bobs.tables["breaks"]} == {"Bob"}


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize("choice", [{"speaker": "Bob"}, {"words_tier": "Bob - words", "tones_tier": "none"}])
def test_replacing_for_one_speaker_leaves_the_others_tiers(choice, has_record):
    anns = grid_in(analyse(MIXED, to_parselmouth(dialogue_grid()), speaker="Ann"))
    anns = anns if has_record else replace(anns, tiers=anns.tiers[:-2])
    grid = grid_in(analyse(MIXED, to_parselmouth(anns), existing_tiers="replace", **choice))
    assert grid.tiers[:10] == anns.tiers[:10]
    assert [mark.start for mark in tier_in(grid, "pbi-2").marks] == ends("Bob")


def test_an_old_tier_that_is_nobodys_for_sure_is_not_read_and_the_user_is_told():
    shared = grid_of(DURATION, pbi=[(end, "1") for who in PHRASES for end in ends(who)]).tiers
    grid = replace(dialogue_grid(), tiers=(*dialogue_grid().tiers, *shared))
    result = analyse(MIXED, to_parselmouth(grid), speaker="Ann", only="breaks", existing_tiers="keep")
    assert any('"pbi" were not read' in notice for notice in result.notices)


def test_channels_tell_speakers_apart_in_spite_of_crosstalk():
    shared_words = grid_of(DURATION, words=sorted(words_of(PHRASES["Ann"] + PHRASES["Bob"])))
    result = analyse(STEREO, to_parselmouth(shared_words), all_speakers=True)
    for channel, who in (("channel 1", "Bob"), ("channel 2", "Ann")):
        of_speaker = result.speakers[channel]
        assert of_speaker.measures["base_frequency_hz"] == pytest.approx(BASES[who], rel=0.12)
        assert [row["end"] for row in of_speaker.tables["breaks"]] == ends(who)
        times, hertz = of_speaker.f0
        assert all(any(a - 0.1 < t < b + 0.1 for a, b in PHRASES[who]) for t in times[np.isfinite(hertz)])
    assert comparable(analyse(STEREO, result.textgrid, existing_tiers="keep").tables) == comparable(result.tables)
    again = analyse(STEREO, result.textgrid, channel=2, existing_tiers="replace", only="ipo")
    assert names_in(grid_in(again)) == names_in(grid_in(result))
    assert tier_in(grid_in(again), "ipo") == tier_in(grid_in(result), "ipo")


def test_overlap_is_doubtful_in_one_channel_and_not_with_a_channel_each():
    voices, tiers = dialogue(OVERLAPPING)
    grid = to_parselmouth(grid_of(DURATION, **tiers))
    mixed = analyse(sound_of(sum(voices) / 2), grid, all_speakers=True)
    assert {(r["speaker"], r["word"]) for r in mixed.tables["breaks"] if r["overlap"]} == {
        *(("Ann", word) for word in ("w4.7", "w5.1")),
        *(("Bob", word) for word in ("w4.4", "w4.8")),
    }
    assert "Ann: Bob can be heard at the same time from 4.70 to 5.20 s" in " ".join(mixed.notices)
    doubts = tier_in(grid_in(mixed), "prosody-doubts").marks
    assert [mark.start for mark in doubts if "overlap: Ann and Bob, for 0.50 s" in mark.text] == [4.95]

    apart = analyse(sound_of(np.array(voices[::-1])), grid, all_speakers=True)
    assert not any(row["overlap"] for rows in apart.tables.values() for row in rows)
    assert apart.speakers["Ann"].measures["base_frequency_hz"] == pytest.approx(BASES["Ann"], rel=0.12)


def test_a_speaker_who_is_silent_in_the_range_is_never_given_the_others_voice():
    result = analyse(MIXED, to_parselmouth(dialogue_grid()), speaker="Bob", start_time=0.2, end_time=2.6)
    assert result.tables == {}


def test_one_voice_is_analysed_as_such_with_a_notice(example_result):
    result = analyse(EXAMPLE, EXAMPLE_GRID, all_speakers=True)
    assert "No speakers could be told apart" in result.notices[0]
    assert grid_in(result) == grid_in(example_result)
    with pytest.raises(ProsodyError, match="Leave out either it or --speaker"):
        analyse(EXAMPLE, all_speakers=True, speaker="Ann")


def test_speakers_are_named_as_their_tiers_name_them():
    names = ["Zoë - words", "Zoë - phones", "wd@Or", "B_word-txt-en", "B_word-gls-en", "phones_Al", "words", "notes"]
    assert list(speakers_of(grid_of(1, **{name: [(0, 0.2, "a")] for name in names}))) == ["Zoë", "Or", "B", "Al"]


def test_in_place_each_speaker_keeps_their_corrections_and_their_rows(command, tmp_path):
    sound = save_dialogue(tmp_path / "talk.wav")
    path, arguments = sound.with_suffix(".TextGrid"), ("analyse", sound, "--in-place", "-o", tmp_path / "out")
    command(*arguments, "--speaker", "Ann")
    corrected = retype(path, "pbi", 0, "2?")
    command(*arguments, "--speaker", "Bob", "--existing-tiers", "replace")
    assert corrected in tier_in(read_textgrid(path), "pbi").marks

    command("analyse", sound, "-o", tmp_path / "ann", "--speaker", "Ann", "--existing-tiers", "keep", "--tables")
    assert {row["word"] for row in rows_in(tmp_path / "ann" / "commands.csv")} <= {
        w for *_, w in words_of(PHRASES["Ann"])
    }
    assert rows_in(tmp_path / "ann" / "breaks.csv")[0]["index"] == "2?"


def test_one_run_writes_each_speakers_files_rows_and_baseline(tmp_path):
    for name in ("one", "two"):
        save_dialogue(tmp_path / "in" / f"{name}.wav")
    options = {"all_speakers": True, "only": "fujisaki", "base_per_speaker": True, "tables": True, "jobs": 1}
    corpus = analyse_corpus(tmp_path / "in", tmp_path / "out", **options)
    assert sorted(path.name for path in (tmp_path / "out").glob("one.*PAC")) == ["one.Ann.PAC", "one.Bob.PAC"]
    rows = rows_in(tmp_path / "out" / "recordings.csv")
    assert [(row["file"], row["speaker"]) for row in rows] == [(name, who) for name in ("one", "two") for who in BASES]
    assert [float(row["base_frequency_hz"]) for row in rows] == pytest.approx([*BASES.values()] * 2, rel=0.12)
    assert any("speakers of one name were taken for one person" in notice for notice in corpus.notices["one"])


def test_speakers_whose_names_differ_only_in_case_are_two_and_get_files_that_any_system_tells_apart(run, tmp_path):
    sound, out = save_dialogue(tmp_path / "talk.wav"), tmp_path / "out"
    expected = analyse(sound, sound.with_suffix(".TextGrid"), all_speakers=True, only="fujisaki").tables["commands"]
    for old, new in (("Ann", "anna"), ("Bob", "Anna")):
        rename_speaker(sound.with_suffix(".TextGrid"), old, new)
    assert run(sound, "--all-speakers", "--only", "fujisaki")[0] == 0
    retype(out / "talk.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    assert run(sound, "--speaker", "Anna", "--only", "fujisaki", "--tables")[0] == 0
    assert sorted(path.name.casefold() for path in out.glob("*.PAC")) == ["talk.anna.pac", "talk.anna_.pac"]
    rows = sorted(rows_in(out / "commands.csv"), key=lambda row: row["speaker"] == "Anna")
    assert [row["speaker"] for row in rows] == [{"Ann": "anna", "Bob": "Anna"}[row["speaker"]] for row in expected]
    assert [float(row["onset"]) for row in rows] == pytest.approx([row["onset"] for row in expected], abs=1e-4)
    assert [row["speaker"] for row in rows if row["amplitude"] == "0.77"] == ["anna"]

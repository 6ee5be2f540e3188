"""A result tier is followed by its record and its labels when the user renames, copies or removes it."""

import shutil
from dataclasses import replace

import pytest

from correcting import (
    change_tiers,
    duplicate,
    names_in,
    remove,
    rename,
    rename_speaker,
    retype,
    rows_in,
    save_dialogue,
    save_monologue,
    tier_in,
)
from praat_prosody import Commands, ProsodyError, analyse, evaluate
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, to_parselmouth
from synthetic import EXAMPLE


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    sound = save_monologue(tmp_path_factory.mktemp("analysed") / "a.wav")
    analyse(sound, sound.with_suffix(".TextGrid")).save(sound.with_name("result.TextGrid"))
    return sound


@pytest.fixture
def path(analysed, tmp_path):
    return shutil.copy(analysed.with_name("result.TextGrid"), tmp_path / "a.TextGrid")


@pytest.fixture
def kept(analysed, path):
    def read(only="breaks", **options):
        return analyse(analysed, path, **{"only": only, "existing_tiers": "keep"} | options)

    return read


def first_index(result):
    return result.tables["breaks"][0]["index"]


@pytest.mark.parametrize("name", ["pbi-checked", "Anna - pbi", "my breaks"])
def test_a_corrected_tier_is_read_under_any_name(kept, path, name):
    retype(path, "pbi", 0, "2?")
    rename(path, "pbi", name)
    assert first_index(kept()) == "2?"
    assert f'Tier "{name}" was read as "pbi".' in kept().notices


def test_a_name_that_the_record_has_learned_holds_when_every_label_changes(kept, path):
    rename(path, "pbi", "mine")
    kept("ipo", existing_tiers="replace").save(path)
    for index in range(5):
        retype(path, "mine", index, "x")
    assert [row["index"] for row in kept().tables["breaks"]] == ["x"] * 5


def test_renamed_commands_keep_their_constants(kept, path):
    before = kept("fujisaki").tables["commands"]
    rename(path, "fujisaki-phrase", "Ap")
    rename(path, "fujisaki-accent", "fujisaki-accent (checked)")
    assert str(kept("fujisaki").tables["commands"]) == str(before)


def test_a_corrected_copy_counts_and_an_untouched_backup_does_not(kept, path):
    duplicate(path, "pbi", "pbi-checked")
    duplicate(path, "pbi", "pbi-backup", place=8)
    retype(path, "pbi-checked", 0, "2?")
    assert first_index(kept()) == "2?"
    assert not any("not in these results" in notice for notice in kept().notices)


def test_copies_with_different_corrections_stop_the_run_until_one_is_named(kept, path):
    for name, text in (("pbi-Anna", "2?"), ("pbi-Ben", "3?")):
        duplicate(path, "pbi", name)
        retype(path, name, 0, text)
    with pytest.raises(ProsodyError, match=r'a\.TextGrid: the tiers "pbi-Ben" and "pbi-Anna" .* counts "pbi-2"'):
        kept()
    assert evaluate(path, path, task="tiers", reference_tier="pbi-Anna", tier="pbi-Ben").files == 1
    rename(path, "pbi-Ben", "pbi-2")
    assert first_index(kept()) == "3?"
    assert any('"pbi-Anna" has 1 correction(s) that are not in these results' in notice for notice in kept().notices)


def test_a_copy_under_an_unrelated_name_is_named_and_not_read(kept, path):
    duplicate(path, "pbi", "second opinion")
    retype(path, "second opinion", 0, "2?")
    kept("ipo", existing_tiers="replace").save(path)
    assert first_index(kept()) != "2?"
    assert any('"second opinion" looks like a copy of "pbi" with 1 changed' in notice for notice in kept().notices)


def test_the_users_own_tier_is_not_taken_for_a_result_that_is_gone(kept, path):
    rename(path, "pbi", "by hand")
    retype(path, "by hand", 0, "2?")
    change_tiers(path, lambda tiers: [tier for tier in tiers if tier.name in ("words", "by hand")])
    kept().save(path)
    remove(path, "pbi")
    assert first_index(kept()) != "2?"
    assert any('The tier "pbi" is gone' in notice for notice in kept().notices)


def test_replacing_leaves_a_renamed_tier_and_adds_a_copy(kept, path):
    rename(path, "pbi", "pbi-checked")
    for index in (0, -1):
        retype(path, "pbi-checked", index, "2?")
    checked = tier_in(read_textgrid(path), "pbi-checked")
    kept(existing_tiers="replace", start_time=1.6).save(path)
    assert tier_in(read_textgrid(path), "pbi-checked") == checked
    assert [row["index"] for row in kept().tables["breaks"]][::4] == ["2?", 3]


def test_a_corrected_tier_that_a_later_one_hides_is_named(kept, path):
    retype(path, "pbi", 0, "2?")
    again = kept(existing_tiers="add")
    assert any(
        '"pbi" has 1 correction(s) that are not in these results, which come from "pbi-2"' in n for n in again.notices
    )


@pytest.mark.parametrize("place", [(), ("--in-place",)], ids=["folder", "in place"])
@pytest.mark.parametrize("new_names", [("Anna", "Bob"), ("Bob", "Ann")], ids=["renamed", "swapped"])
def test_results_follow_their_speaker_to_a_new_name(run, tmp_path, place, new_names):
    sound = save_dialogue(tmp_path / "talk.wav")
    path = sound.with_suffix(".TextGrid") if place else tmp_path / "out" / "talk.TextGrid"
    options = ("--all-speakers", "--only", "breaks", "--tables", "--resume", *place)
    run(sound, *options)
    names = names_in(read_textgrid(path))
    retype(path, "pbi", 0, "2?")
    for old, new in (("Ann", "someone"), ("Bob", new_names[1]), ("someone", new_names[0])):
        rename_speaker(path, old, new)
    assert run(sound, *options)[0] == 0
    rows = rows_in(tmp_path / "out" / "breaks.csv")
    assert [(row["speaker"], row["index"]) for row in rows if row["word"] == "w0.3"] == [(new_names[0], "2?")]
    assert len(rows) == 14 and len(names_in(read_textgrid(path))) == len(names)


@pytest.mark.parametrize("naming", [(), ("--name-tiers-by-speaker",)], ids=["numbered", "by speaker"])
@pytest.mark.parametrize("bob", [[(1.1, 1.9), (2.7, 3.5)], [(0.35, 0.75)]], ids=["touching turns", "a backchannel"])
def test_speakers_whose_words_meet_may_swap_their_names(run, tmp_path, naming, bob):
    sound = save_dialogue(tmp_path / "talk.wav", {"Ann": [(0.3, 1.1), (1.9, 2.7), (3.5, 4.3)], "Bob": bob})
    options, out = ("--all-speakers", "--only", "breaks", "--tables", "--resume", *naming), tmp_path / "out"
    run(sound, *options)
    swapped = {"Ann": "Bob", "Bob": "Ann"}
    expected = {(swapped[row["speaker"]], row["word"], row["index"]) for row in rows_in(out / "breaks.csv")}
    for old, new in (("Ann", "someone"), ("Bob", "Ann"), ("someone", "Bob")):
        rename_speaker(out / "talk.TextGrid", old, new)
    assert "correction" not in run(sound, *options)[1]
    assert {(row["speaker"], row["word"], row["index"]) for row in rows_in(out / "breaks.csv")} == expected


def test_a_speaker_keeps_their_new_name_in_a_later_analysis_and_does_not_overlap_the_old_one(run, tmp_path):
    sound, out = save_dialogue(tmp_path / "talk.wav"), tmp_path / "out"
    duplicate(sound.with_suffix(".TextGrid"), "Bob - words", "Bob - syllables")
    run(sound, "--all-speakers", "--only", "breaks")
    rename(out / "talk.TextGrid", "Bob - words", "Cy - words")
    assert run(sound, "--all-speakers", "--only", "prominence", "--tables")[0] == 0
    for table in ("breaks.csv", "prominence.csv"):
        assert {(row["speaker"], row["overlap"]) for row in rows_in(out / table)} == {("Ann", "0"), ("Cy", "0")}


def test_a_corrected_copy_of_the_words_is_named_and_a_backup_is_not(kept, path):
    for name, is_named in (("words-old", False), ("words-checked", True)):
        duplicate(path, "words", name)
        retype(path, name, 0, "other")
        assert any(f'"{name}" looks like a changed copy' in notice for notice in kept().notices) == is_named


def test_resume_counts_the_corrections_of_a_renamed_tier_and_names_a_removed_one(run, tmp_path):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "out" / "a.TextGrid"
    run(sound, "--tables")
    retype(path, "pbi", 0, "2?")
    rename(path, "pbi", "pbi-checked")
    remove(path, "ipo")
    output = run(sound, "--tables", "--resume")[1]
    assert rows_in(tmp_path / "out" / "breaks.csv")[0]["index"] == "2?"
    assert "1 correction(s) were read" in output and 'The tier "ipo" is gone' in output


def test_a_table_whose_only_tier_is_removed_loses_its_rows(run, tmp_path):
    sound = save_monologue(tmp_path / "a.wav")
    run(sound, "--tables")
    remove(tmp_path / "out" / "a.TextGrid", "pbi")
    run(sound, "--tables", "--resume")
    assert rows_in(tmp_path / "out" / "breaks.csv") == []


def test_automatic_tones_may_take_the_name_of_the_users_own(kept, path):
    kept("tones", existing_tiers="add").save(path)
    retype(path, "auto-tones", 0, "L*+H")
    remove(path, "tones")
    rename(path, "auto-tones", "tones")
    assert kept("tones").tables["tones"][0]["label"] == "L*+H"


def test_a_renamed_speakers_files_get_the_new_name(run, tmp_path):
    sound, out = save_dialogue(tmp_path / "talk.wav"), tmp_path / "out"
    run(sound, "--all-speakers", "--only", "fujisaki")
    for old, new in (("Ann", "Cleo"), ("Bob", "Ann")):
        rename_speaker(out / "talk.TextGrid", old, new)
    output = run(sound, "--all-speakers", "--only", "fujisaki", "--resume")[1]
    is_high = {path.name: Commands.read(path).base_frequency > 150 for path in out.glob("*.PAC")}
    assert is_high == {"talk.Cleo.PAC": True, "talk.Ann.PAC": False}
    assert "Bob" not in output and "Notice: The results of Ann are in the tiers fujisaki-phrase-2" in output


def test_a_corrected_intoneme_stays_when_a_resumed_run_renews_the_commands(run, tmp_path):
    sound = save_monologue(tmp_path / "a.wav")
    run(sound, "--in-place", "--resume")
    corrected = retype(sound.with_suffix(".TextGrid"), "intoneme", 0, "mine")
    output = run(sound, "--in-place", "--resume", "--pitch-floor", 55)[1]
    assert corrected in tier_in(read_textgrid(sound.with_suffix(".TextGrid")), "intoneme").marks
    assert 'Your 1 correction(s) in tier "intoneme" stay there' in output


def test_corrected_syllables_stay_in_use_when_they_are_asked_for_again(kept, path):
    options = {"only": "measures", "write_syllables": True, "existing_tiers": "add"}
    kept(**options).save(path)
    retype(path, "auto-syllables", 0, "")
    kept(**options).save(path)
    assert kept(**options).tables["speakers"][0]["syllables_from"] == "corrected tier"


def test_two_different_result_tiers_of_one_name_are_refused_if_no_record_tells_which_was_corrected(example_result):
    grid = from_parselmouth(example_result.textgrid)
    breaks = next(tier for tier in grid.tiers if tier.name == "pbi")
    other = replace(breaks, marks=tuple(mark._replace(text="1") for mark in breaks.marks))
    both = to_parselmouth(replace(grid, tiers=(grid.tiers[0], breaks, other)))
    with pytest.raises(ProsodyError, match='"pbi"'):
        analyse(EXAMPLE, both, only="breaks", existing_tiers="keep")
    with pytest.raises(ProsodyError, match='2 different tiers "pbi"'):
        evaluate(example_result, both, task="breaks", reference_tier="pbi")

"""A results folder gathers what its runs have found, and its tables follow the corrections."""

from correcting import names_in, retype, rows_in, save_dialogue, save_monologue, tier_in
from praat_prosody import Commands, analyse, analyse_corpus
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from synthetic import grid_of


def test_a_second_speaker_joins_the_first_whose_corrections_stay_guarded(run, tmp_path):
    sound, out = save_dialogue(tmp_path / "talk.wav"), tmp_path / "out"
    run(sound, "--speaker", "Ann")
    anns, corrected = (out / "talk.PAC").read_bytes(), retype(out / "talk.TextGrid", "pbi", 0, "2?")
    status, output, _ = run(sound, "--speaker", "Bob", "--tables")

    assert status == 0
    assert "The results of Bob are in the tiers phrase-boundary-2" in output
    assert (out / "talk.PAC").read_bytes() == anns
    assert Commands.read(out / "talk.Bob.PAC").base_frequency < 110
    rows = rows_in(out / "breaks.csv")
    assert (rows[0]["speaker"], rows[0]["index"], rows[-1]["speaker"]) == ("Ann", "2?", "Bob")
    assert "was edited" in run(sound, "--speaker", "Ann", "--tables")[2]
    assert rows_in(out / "breaks.csv") == rows
    assert run(sound, "--speaker", "Bob", "--overwrite", "--alpha", 2)[0] == 0
    assert corrected in tier_in(read_textgrid(out / "talk.TextGrid"), "pbi").marks


def test_another_only_keeps_the_earlier_tiers_their_rows_and_the_users_own_tier(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    run(sound, "--only", "breaks,ipo")
    grid, notes = read_textgrid(out / "a.TextGrid"), grid_of(2.8, notes=[(1, "check")]).tiers
    write_textgrid(type(grid)(grid.start, grid.end, (*grid.tiers, *notes)), out / "a.TextGrid")
    retype(out / "a.TextGrid", "pbi", 0, "2?")
    assert run(sound, "--only", "boundaries,ipo", "--tables")[0] == 0
    assert names_in(read_textgrid(out / "a.TextGrid"))[2:] == ["pbi", "ipo", "notes", "phrase-boundary"]
    assert rows_in(out / "breaks.csv")[0]["index"] == "2?"
    assert len(rows_in(out / "recordings.csv")) == 1
    assert list(analyse_corpus(sound, out, only="ipo").tables) == ["movements", "recordings"]


def test_results_of_another_sound_of_that_name_are_not_carried_over(run, tmp_path):
    run(save_monologue(tmp_path / "a.wav"), "--only", "breaks")
    run(save_monologue(tmp_path / "a.wav", 150), "--only", "ipo")
    assert names_in(read_textgrid(tmp_path / "out" / "a.TextGrid"))[2:] == ["ipo"]


def test_resume_puts_a_correction_into_the_tables_and_the_pac_file_and_leaves_the_textgrid(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    run(sound, "--tables")
    assert "were read" not in run(sound, "--tables", "--resume")[1]
    retype(out / "a.TextGrid", "fujisaki-accent", 0, "Aa=0.77")
    corrected = (out / "a.TextGrid").read_bytes()
    printed = run(sound, "--tables", "--resume")[1]
    assert "1 were up to date" in printed and "1 correction(s) were read, in 1 recording(s)" in printed
    assert "0.77" in [row["amplitude"] for row in rows_in(out / "commands.csv")]
    assert Commands.read(out / "a.PAC").accents[0].amplitude == 0.77
    assert (out / "a.TextGrid").read_bytes() == corrected

    retype(out / "a.TextGrid", "fujisaki-accent", 0, "big")
    assert '"big" at' in run(sound, "--tables", "--resume")[2]


def test_commands_that_were_refitted_since_are_read_under_their_own_constants(run, tmp_path):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "out" / "a.TextGrid"
    options = ("--only", "fujisaki", "--alpha", 2, "--resume", "--tables")
    run(sound, *options)
    analyse(sound, path, only="fujisaki", fujisaki_method="refit", alpha=4).save(path)
    run(sound, *options)
    assert rows_in(tmp_path / "out" / "recordings.csv")[0]["alpha"] == "4.0"


def test_in_place_resume_follows_the_words_and_keeps_corrected_tiers(run, tmp_path):
    sound = save_monologue(tmp_path / "a.wav")
    path, options = sound.with_suffix(".TextGrid"), ("--in-place", "--resume", "--tables")
    run(sound, *options)
    names = names_in(read_textgrid(path))
    retype(path, "pbi", 0, "2?")
    assert "1 were up to date" in run(sound, *options)[1]
    retype(path, "words", 0, "new")
    output = run(sound, *options)[1]
    assert "Analysed 1 of 1" in output and '"pbi" may hold your corrections' in output
    assert names_in(read_textgrid(path)) == names
    assert [rows_in(tmp_path / "out" / "breaks.csv")[0][column] for column in ("word", "index")] == ["new", "2?"]
    assert "1 were up to date" in run(sound, *options)[1]


def test_running_one_file_again_leaves_the_others_in_the_tables_as_they_are_now(run, tmp_path):
    sounds, out = [save_monologue(tmp_path / "in" / f"{name}.wav") for name in "abc"], tmp_path / "out"
    for sound in sounds:
        run(sound, "--only", "breaks")
    retype(out / "c.TextGrid", "pbi", -1, "2?")
    output = run(sounds[1], "--only", "breaks", "--tables")[1]
    assert [row["file"] for row in rows_in(out / "recordings.csv")] == ["a", "b", "c"]
    assert rows_in(out / "breaks.csv")[-1]["index"] == "2?"
    assert "also hold 2 recording(s)" in output and "other options" not in output

    sounds[0].unlink()
    output = run(sounds[1], "--only", "breaks", "--tables", "--breaks-method", "kang")[1]
    assert [row["file"] for row in rows_in(out / "recordings.csv")] == ["b", "c"]
    assert "c may have been analysed with other options" in output and "a had results here" in output


def test_one_baseline_for_men_and_women_is_noticed_and_doubted(run, tmp_path):
    for name, base in (("f_1", 200), ("m_1", 100), ("m_2", 104)):
        sound = save_monologue(tmp_path / "in" / f"{name}.wav", base)
    options, table = ("--only", "fujisaki", "--base-per-speaker", "--tables"), tmp_path / "out" / "recordings.csv"
    assert "all recordings were taken for one speaker's" in run(tmp_path / "in", *options)[1]
    assert all("different speakers" in row["doubts"] for row in rows_in(table))

    output = run(tmp_path / "in", *options, "--speaker-from", "prefix")[1]
    assert "speaker's" not in output and "different speakers" not in output
    assert "averages amplitudes that were fitted under different" in output
    pooled = rows_in(table)
    run(sound, *options, "--speaker-from", "prefix")
    assert rows_in(table) == pooled

"""Tables follow the words as they are now, and a later analysis follows the corrections that it rests on."""

import pytest

from correcting import comparable, join_words, retype, rows_in, save_monologue, speech, tier_in, with_marks, words_of
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Mark
from synthetic import save

EVERYTHING = ("--also", "prominence,tones,measures", "--resume")


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize(
    ("text", "accented"), [("2", 1), ("100", 1), ("1.50", 1), ("-1", 0), ("H*", 1), ("–", 0), ("0?", 0)]
)
def test_any_value_for_one_words_prominence_changes_that_row_alone(tmp_path, text, accented, has_record):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "result.TextGrid"
    made = analyse(sound, sound.with_suffix(".TextGrid"), only="prominence")
    made.save(path)
    grid = read_textgrid(path)
    write_textgrid(grid if has_record else type(grid)(grid.start, grid.end, grid.tiers[:-2]), path)
    retype(path, "prominence", 1, text)
    before = made.tables["prominence"]
    after = analyse(sound, path, only="prominence", existing_tiers="keep").tables["prominence"]
    assert any(row["accented"] for row in before)
    assert after[1]["accented"] == accented
    assert [after[0], *after[2:]] == [before[0], *before[2:]]


def accented_words(folder):
    return [row["word"] for row in rows_in(folder / "tones.csv") if row["kind"] == "accent"]


def accent_only(path, number):
    for index in range(5):
        retype(path, "prominence", index, "1" if index == number else "0")


def test_tones_follow_the_prominence_that_was_corrected_in_the_results_folder(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    run(sound, "--only", "prominence")
    for number, word in ((1, "w0.7"), (2, "w1.1")):
        accent_only(out / "a.TextGrid", number)
        assert run(sound, "--only", "tones", "--tables", "--resume")[0] == 0
        assert accented_words(out) == [word]
    assert "1 were up to date" in run(sound, "--only", "tones", "--tables", "--resume")[1]


def test_a_later_analysis_reads_the_words_that_were_corrected_in_the_results_folder(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    run(sound, "--only", "breaks")
    retype(out / "a.TextGrid", "words", 0, "mended")
    for analysis in ("prominence", "breaks"):
        assert run(sound, "--only", analysis, "--tables")[0] == 0
        assert rows_in(out / f"{analysis}.csv")[0]["word"] == "mended"


def test_tones_that_were_made_before_a_correction_say_so(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    run(sound, *EVERYTHING)
    accent_only(out / "a.TextGrid", 1)
    assert '"auto-tones" was made before your last corrections in "prominence"' in run(sound, *EVERYTHING)[1]
    run(sound, "--only", "tones", "--tables")
    assert accented_words(out) == ["w0.7"]
    assert "was made before" not in rows_in(out / "recordings.csv")[0]["doubts"]
    # The first command still resumes, although one of its analyses was done again.
    status, output, _ = run(sound, *EVERYTHING)
    assert status == 0 and "5 correction(s) were read" in output
    assert accented_words(out) == ["w0.7"]
    assert [row["accented"] for row in rows_in(out / "prominence.csv")] == list("01000")
    assert "was edited" in run(sound, *EVERYTHING, "--prominence-cues", "acoustic", "--pitch-floor", 60)[2]


def test_measures_keep_their_phrases_when_the_textgrid_is_read_again(run, tmp_path):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    options = ("--only", "measures", "--shortest-pause", 0.5, "--resume")
    run(sound, *options)
    before = rows_in(out / "speakers.csv")
    retype(out / "a.TextGrid", "tones", 0, "L*")
    run(sound, *options)
    assert rows_in(out / "speakers.csv") == before


@pytest.mark.parametrize(
    ("index", "misfits"), [(0, {"prominence", "pbi"}), (2, {"prominence", "pbi", "phrase-boundary"})]
)
def test_joined_words_have_one_row_and_each_tier_that_no_longer_fits_is_named(run, tmp_path, index, misfits):
    sound, out = save_monologue(tmp_path / "a.wav"), tmp_path / "out"
    assert "words have changed" not in run(sound, *EVERYTHING)[1]
    retype(out / "a.TextGrid", "prominence", index + 1, "0.01")
    joined = join_words(out / "a.TextGrid", "words", index)
    output = run(sound, *EVERYTHING)[1]
    words = [word.text for word in tier_in(read_textgrid(out / "a.TextGrid"), "words").labelled]
    for table, column in (("prominence", "word"), ("breaks", "word"), ("intervals", "label")):
        assert [row[column] for row in rows_in(out / f"{table}.csv")] == words
    for table in ("commands", "tones"):
        assert {row["word"] for row in rows_in(out / f"{table}.csv")} <= {*words, ""}
    row = rows_in(out / "prominence.csv")[index]
    assert [float(row[column]) for column in ("start", "end", "prominence")] == pytest.approx([*joined[:2], 0.01])
    assert all(f'ier "{name}"' in output for name in misfits)


def test_the_part_of_a_split_word_that_has_no_label_is_named(tmp_path):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "result.TextGrid"
    made = analyse(sound, sound.with_suffix(".TextGrid"), only="breaks,prominence")
    made.save(path)
    grid = read_textgrid(path)
    words = [Mark(0.3, 0.45, "first"), Mark(0.45, 0.7, "second"), *tier_in(grid, "words").labelled[1:]]
    write_textgrid(with_marks(grid, "words", words), path)
    kept = analyse(sound, path, only="breaks,prominence", existing_tiers="keep")
    assert sum('"first" at 0.30 s' in notice for notice in kept.notices) == 2
    assert [comparable(kept.tables)["prominence"][0][column] for column in ("word", "start")] == ["second", 0.45]


def test_results_stay_the_speakers_when_the_word_tier_is_emptied(tmp_path):
    sound = save(
        tmp_path / "a.wav",
        speech(120, [(0.3, 1.5)], 1.8),
        words=[(0.3, 1.5, "mama")],
        syllables=[(0.3, 0.9, "ma"), (0.9, 1.5, "ma")],
    )
    path = tmp_path / "result.TextGrid"
    analyse(sound, sound.with_suffix(".TextGrid"), only="ipo").save(path)
    retype(path, "ipo", 0, "mine")
    write_textgrid(with_marks(read_textgrid(path), "words", []), path)
    assert analyse(sound, path, only="ipo", existing_tiers="keep").tables["movements"][0]["label"] == "mine"


def test_a_time_range_in_which_no_word_ends_still_has_a_table_of_breaks(tmp_path):
    sound = save_monologue(tmp_path / "a.wav")
    assert analyse(sound, sound.with_suffix(".TextGrid"), start_time=0.35, end_time=0.65).tables["breaks"] == []


def test_a_one_stays_an_accent_however_many_words_get_higher_numbers(tmp_path):
    sound, path = save_monologue(tmp_path / "a.wav"), tmp_path / "result.TextGrid"
    analyse(sound, sound.with_suffix(".TextGrid"), only="prominence").save(path)
    for index, text in enumerate("12132"):
        retype(path, "prominence", index, text)
    rows = analyse(sound, path, only="prominence", existing_tiers="keep").tables["prominence"]
    assert [row["accented"] for row in rows] == [1] * 5


def test_a_word_that_takes_in_the_pause_after_it_is_not_said_to_have_changed(tmp_path):
    phrases = [(0.3, 1.5), (2.1, 2.9)]
    words = [(start, 2.1 if end == 1.5 else end, label) for start, end, label in words_of(phrases)]
    sound = save(tmp_path / "a.wav", speech(120, phrases, 3.2), words=words)
    result = analyse(sound, sound.with_suffix(".TextGrid"), only="boundaries")
    assert 1.4 < result.tables["boundaries"][-1]["time"] < 1.7
    assert "have changed" not in str(result.notices)

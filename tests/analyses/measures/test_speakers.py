import numpy as np
import pytest
from pytest import approx

from correcting import PHRASES, dialogue, dialogue_grid, grid_in, names_in, retype, rows_in, with_change
from praat_prosody import analyse, analyse_corpus
from praat_prosody.formats.textgrid.files import read_textgrid, to_parselmouth
from spoken import STORY, spoken
from synthetic import EXAMPLE, even_syllables, grid_of, save, sound_of, tiers_of, voice

# Two phrases of 1.6 s, with 0.5 s between them. Syllables last 0.1 and 0.3 s in turn, and their vowels half of that.
SYLLABLES = [
    (start + 0.4 * i + a, start + 0.4 * i + b)
    for start in (0.3, 2.4)
    for i in range(4)
    for a, b in [(0, 0.1), (0.1, 0.4)]
]
PHONES = [phone for a, b in SYLLABLES for phone in [(a, (a + b) / 2, "m"), ((a + b) / 2, b, "a")]]


def profile(**options):
    sound = sound_of(voice(lambda t: 100 * 2 ** np.interp(t, [0.3, 1.9, 2.4, 4.0], [1, 0, 1, 0]), 4.3, SYLLABLES))
    tiers = {"phones": PHONES, "phrase-boundary": [(1.1, "1"), (1.9, "1")]}
    (row,) = analyse(sound, to_parselmouth(grid_of(4.3, **tiers)), only="measures", **options).tables["speakers"]
    return row


def test_level_and_range_of_a_glide_over_an_octave():
    row = profile()
    assert (row["f0_median_hz"], row["f0_mean_hz"]) == approx((141.4, 100 / np.log(2)), rel=0.02)
    assert (row["f0_range_st"], row["f0_sd_st"]) == approx((10.8, 12 / np.sqrt(12)), abs=0.3)


def test_rates_pauses_phrases_and_rhythm():
    row = profile()
    assert (row["syllables"], row["syllables_from"], row["pauses"], row["pause_mean"]) == (16, "phones", 1, approx(0.5))
    assert (row["articulation_rate"], row["speech_rate"]) == approx((16 / 3.2, 16 / 3.7))
    assert row["pauses_per_minute"] == approx(60 / 3.7)
    assert (row["phrases"], row["phrase_mean"], row["phrase_syllables"]) == (3, approx(3.2 / 3), approx(16 / 3))
    assert (row["npvi_syllables"], row["npvi_vowels"]) == approx((100, 100))


def test_a_silence_shorter_than_the_shortest_pause_counts_as_speech():
    row = profile(shortest_pause=0.6)
    assert (row["pauses"], row["pause_mean"], row["articulation_rate"]) == (0, None, approx(16 / 3.7))


def test_the_other_speakers_turn_is_no_pause():
    sound, grid = sound_of(sum(dialogue()[0]) / 2), to_parselmouth(dialogue_grid())
    ann, bob = analyse(sound, grid, only="measures", all_speakers=True, shortest_pause=0.15).tables["speakers"]
    assert (ann["pauses"], ann["pause_mean"], bob["pauses"]) == (1, approx(0.2), 0)
    assert bob["speech_time"] == approx(sum(end - start for start, end in PHRASES["Bob"]))


def test_without_tiers_the_syllables_are_counted_measured_and_written():
    result = analyse(EXAMPLE, only="measures")
    assert result.tables["speakers"][0]["syllables"] == approx(20, abs=2)
    assert [row["start"] for row in result.tables["intervals"]] == [m.start for m in tiers_of(result)["auto-syllables"]]
    assert any("counted in the signal" in notice for notice in result.notices)


def test_written_syllables_are_no_input_of_other_analyses_but_their_corrections_are_measured():
    said = spoken(STORY[0])
    words = to_parselmouth(grid_of(said.duration, words=said.words))
    first = analyse(said.sound, words, only="measures", write_syllables=True)
    assert names_in(grid_in(first)) == ["words", "auto-syllables"]
    assert "syllable" not in analyse(said.sound, first.textgrid, only="breaks").tiers_used
    fewer = with_change(grid_in(first), "auto-syllables", tiers_of(first)["auto-syllables"][3], None)
    (row,) = analyse(said.sound, to_parselmouth(fewer), only="measures").tables["speakers"]
    assert (row["syllables"] + 1, row["syllables_from"]) == (first.tables["speakers"][0]["syllables"], "corrected tier")


def test_the_tables_are_written_unasked_and_a_bare_sound_gets_a_tier(command, tmp_path):
    sound = save(tmp_path / "a.wav", voice(lambda t: 120, 1.6, even_syllables(0.3, 1.3)))
    command("analyse", sound, "-o", tmp_path / "out", "--only", "measures", "--existing-tiers", "keep")
    assert names_in(read_textgrid(tmp_path / "out" / "a.TextGrid")) == ["auto-syllables"]
    assert float(rows_in(tmp_path / "out" / "speakers.csv")[0]["f0_median_hz"]) == approx(120, abs=0.2)


@pytest.fixture
def experiment(tmp_path):
    """Ann says "low" at 200 Hz twice and "high" at 250 Hz once; Bob says them an octave lower."""
    for name, label, hertz in [("1", "low", 200), ("2", "low", 200), ("3", "high", 250)]:
        for who, level in (("ann", hertz), ("bob", hertz / 2)):
            samples = voice(lambda t, level=level: level, 1.6, even_syllables(0.3, 1.3))
            save(tmp_path / "corpus" / f"{who}_{name}.wav", samples, words=[(0.3, 1.3, label)])
    return tmp_path / "corpus"


def test_in_a_corpus_semitones_count_from_the_speakers_median_in_all_recordings(experiment, tmp_path):
    corpus = analyse_corpus(experiment, tmp_path / "out", only="measures", speaker_from="prefix", tables=True, jobs=1)
    third = 12 * np.log2(1.25)
    assert [row["f0_mean_st"] for row in corpus.tables["intervals"]] == approx([0, 0, third] * 2, abs=0.05)
    speakers = rows_in(tmp_path / "out" / "speakers.csv")
    assert [(row["speaker"], row["recordings"]) for row in speakers] == [("ann", "3"), ("bob", "3")]
    means = {(row["by"], row["group"]): row for row in corpus.tables["mean-contours"] if row["point"] == 5}
    assert (means["label", "high"]["mean_st"], means["label", "high"]["n"]) == (approx(third, abs=0.05), 2)
    assert means["speaker", "bob"]["sd_st"] == approx(np.std([0, 0, third], ddof=1), abs=0.05)
    assert not list((tmp_path / "out").glob("_*"))


def test_recordings_with_no_speaker_or_with_two_voices_under_one_name_are_remarked_on(command, experiment, tmp_path):
    flags = ("--only", "measures", "--jobs", 1)
    assert "No speakers were named" in command("analyse", experiment, "-o", tmp_path / "a", *flags)[1]
    assert (
        "differ in median F0"
        in command("analyse", experiment, "-o", tmp_path / "b", *flags, "--speaker-from", "(_)")[1]
    )


def test_the_report_shows_mean_contours_and_the_tables_follow_a_corrected_label(command, experiment, tmp_path):
    run = ("analyse", experiment, "-o", tmp_path, "--also", "measures", "--only", "prominence", "--tables", "--report")
    assert command(*run, "--speaker-from", "prefix", "--jobs", 1)[0] == 0
    assert 'src="contours-by-label.svg"' in (tmp_path / "report" / "index.html").read_text(encoding="utf-8")
    assert "high (2)" in (tmp_path / "report" / "contours-by-label.svg").read_text(encoding="utf-8")
    retype(tmp_path / "ann_1.TextGrid", "words", 0, "other")
    assert command(*run, "--speaker-from", "prefix", "--jobs", 1, "--resume")[0] == 0
    assert rows_in(tmp_path / "intervals.csv")[0]["label"] == "other"

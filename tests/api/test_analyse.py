import numpy as np
import parselmouth
import pytest
import tgt
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call

import praat_prosody
from praat_prosody import ProsodyError, analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, to_parselmouth
from praat_prosody.formats.tiers import Grid, Tier
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, even_syllables, grid_of, sound_of, tiers_of, voice

NEW_TIERS = ["phrase-boundary", "fujisaki-phrase", "fujisaki-accent", "intoneme", "pbi", "ipo"]
OUR_OWN = ["prosody-doubts", "prosody-record"]
SPEECH = parselmouth.Sound(str(EXAMPLE)).values[0]


def test_the_public_names():
    assert praat_prosody.__all__ == [
        "AccentCommand",
        "Alignment",
        "Commands",
        "PhraseCommand",
        "ProsodyError",
        "Result",
        "__version__",
        "align",
        "analyse",
        "analyse_corpus",
        "evaluate",
        "train",
    ]


def test_the_users_tiers_come_first_and_breaks_sit_exactly_at_word_ends(example_result):
    grid, tiers = from_parselmouth(example_result.textgrid), tiers_of(example_result)
    assert grid.tiers[:3] == read_textgrid(EXAMPLE_GRID).tiers
    assert [tier.name for tier in grid.tiers[3:]] == NEW_TIERS + OUR_OWN
    assert [mark.start for mark in tiers["pbi"]] == [mark.end for mark in tiers["words"]]
    assert all(
        row["p0"] + row["p1"] + row["p2"] + row["p3"] == pytest.approx(1) for row in example_result.tables["breaks"]
    )


def test_objects_give_what_files_give_and_stay_unchanged(example_result):
    sound, grid = parselmouth.Sound(str(EXAMPLE)), parselmouth.read(str(EXAMPLE_GRID))
    assert (
        tiers_of(analyse(sound, grid))
        == tiers_of(analyse(sound, tgt.read_textgrid(EXAMPLE_GRID)))
        == tiers_of(example_result)
    )
    assert call(grid, "Get number of tiers") == 3
    assert (sound.values[0] == SPEECH).all()
    assert example_result.to_tgt().get_tier_names()[3:] == NEW_TIERS + OUR_OWN


def test_a_second_run_adds_numbered_tiers(example_result):
    assert (
        list(tiers_of(analyse(EXAMPLE, example_result.textgrid)))[9:] == [f"{name}-2" for name in NEW_TIERS] + OUR_OWN
    )


def test_a_time_range_fills_an_empty_part_and_replaces_only_when_asked():
    def ranged(grid, start, end, existing):
        return analyse(EXAMPLE, grid, only="breaks", start_time=start, end_time=end, existing_tiers=existing)

    first = ranged(EXAMPLE_GRID, 0, 2.22, "fill").textgrid
    call(first, "Set point text", 4, 1, "mine")
    filled = ranged(first, 2.22, 5.3, "fill")
    assert (len(tiers_of(filled)["pbi"]), tiers_of(filled)["pbi"][0].text) == (14, "mine")
    assert "pbi-2" in tiers_of(ranged(filled.textgrid, 0, 1.22, "fill"))
    assert tiers_of(ranged(filled.textgrid, 2.22, 5.3, "replace"))["pbi"] == tiers_of(filled)["pbi"]
    assert tiers_of(ranged(filled.textgrid, 0, 1.22, "replace"))["pbi"][0].text != "mine"


def test_edited_commands_are_rendered_as_they_are(example_result, tmp_path):
    edited = example_result.textgrid.copy()
    at = call(edited, "Get interval at time", 6, 1.45)
    call(edited, "Set interval text", 6, at, "Aa=0.05")
    rendered = analyse(EXAMPLE, edited, only="fujisaki", fujisaki_method="render")
    assert from_parselmouth(rendered.textgrid) == from_parselmouth(edited)
    before, after = (
        call(result.pitch_tier("fujisaki"), "Get value at time", 1.5) for result in (example_result, rendered)
    )
    assert after < 0.75 * before
    assert "fit is poor" in rendered.notices[0]

    example_result.save(tmp_path / "x.PAC")
    from_pac = analyse(EXAMPLE, only="fujisaki", fujisaki_method="render", pac=tmp_path / "x.PAC")
    assert from_pac.measures["rmse_semitones"] == pytest.approx(example_result.measures["rmse_semitones"], abs=0.002)


def test_an_edit_does_not_move_the_baseline_and_a_partial_refit_holds_the_other_commands(example_result):
    largest = max(example_result.commands.accents, key=lambda accent: accent.amplitude)
    middle, edited = (largest.onset + largest.offset) / 2, example_result.textgrid.copy()
    call(edited, "Set interval text", 6, call(edited, "Get interval at time", 6, middle), "Aa=0.05")
    rendered = analyse(EXAMPLE, edited, only="fujisaki", fujisaki_method="render")
    assert rendered.measures["base_frequency_hz"] == example_result.measures["base_frequency_hz"]

    start, end = largest.onset - 0.05, largest.offset + 0.1
    refitted = analyse(EXAMPLE, edited, only="fujisaki", fujisaki_method="refit", start_time=start, end_time=end)
    tiers = tiers_of(refitted)
    changed = set(tiers["fujisaki-accent-2"]) - set(tiers["fujisaki-accent"])
    assert all(mark.end > start - 0.35 and mark.start < end + 0.35 for mark in changed)
    assert max(float(mark.text[3:]) for mark in changed) == pytest.approx(largest.amplitude, rel=0.25)
    far = [mark for mark in tiers["fujisaki-phrase"] if not start - 1.5 < mark.start < end]
    assert far and set(far) <= set(tiers["fujisaki-phrase-2"])


def test_without_words_breaks_are_left_out_or_an_error_if_alone():
    grid = to_parselmouth(grid_of(5.3, notes=[(1, "x")]))
    assert "no word tier" in analyse(EXAMPLE, grid).notices[0]
    with pytest.raises(ProsodyError, match=r'no word tier \(tiers: 1 "notes"\). Name one with --words-tier'):
        analyse(EXAMPLE, grid, only="breaks")


def whisper():
    spectra = np.fft.rfft(SPEECH[: 320 * 260].reshape(-1, 320))
    envelope = np.apply_along_axis(np.convolve, 1, np.abs(spectra), np.ones(9), "same")
    return np.fft.irfft(envelope * np.exp(2j * np.pi * np.random.default_rng(0).random(spectra.shape))).ravel()


@pytest.mark.parametrize(
    "samples",
    [np.zeros(RATE), whisper(), voice(lambda t: 150, 0.05), np.ones(3)],
    ids=["silence", "whisper", "50 ms", "3 samples"],
)
def test_no_voice_gives_empty_tiers_and_a_notice(samples):
    duration = len(samples) / RATE
    result = analyse(sound_of(samples), to_parselmouth(grid_of(duration, words=[(0, min(duration, 1), "a")])))
    assert list(tiers_of(result).values())[1:-1] == [[]] * 6
    assert "Too little voiced speech" in result.notices[-1]


@pytest.mark.parametrize("duration", [2, 60])
def test_a_textgrid_of_another_length_shows_both_durations(duration):
    with pytest.raises(ProsodyError, match=rf"lasts {duration}\.000 s.*lasts 5\.300 s"):
        analyse(EXAMPLE, to_parselmouth(grid_of(duration, words=[(0, 1, "a")])))


@pytest.mark.parametrize(("start", "duration"), [(0, 5.296), (0, 5.304), (120.5, 5.3)])
def test_a_textgrid_keeps_its_own_start_and_end(start, duration):
    result = analyse(EXAMPLE, to_parselmouth(grid_of(duration, start, notes=[(start, "x")])), only="fujisaki,ipo")
    tiers, plain = tiers_of(result), tiers_of(analyse(EXAMPLE, only="fujisaki"))
    assert (tiers["ipo"][0].start, tiers["ipo"][-1].end) == (start, start + duration)
    assert [m.start - start for m in tiers["fujisaki-accent"]] == pytest.approx(
        [m.start for m in plain["fujisaki-accent"]]
    )


def test_a_speakers_tiers_leave_the_other_voice_out():
    samples = voice(lambda t: np.where(t < 1.5, 110, 230), 3, [*even_syllables(0.2, 1.4), *even_syllables(1.6, 2.8)])
    grid = to_parselmouth(grid_of(3, **{"A - words": [(0.2, 1.4, "his")], "B - words": [(1.6, 2.8, "hers")]}))
    result = analyse(sound_of(samples), grid, speaker="B")
    assert result.measures["base_frequency_hz"] > 190
    assert tiers_of(result)["ipo"][0] == (0, 1.6, "P")
    with pytest.raises(ProsodyError, match='speaker "C"'):
        analyse(sound_of(samples), grid, speaker="C")


def test_a_pitch_object_replaces_the_tracker_unless_it_is_of_another_sound():
    pitch = sound_of(voice(lambda t: 200, 5.3)).to_pitch()
    assert analyse(EXAMPLE, pitch=pitch).measures["base_frequency_hz"] == pytest.approx(200, rel=0.03)
    with pytest.raises(ProsodyError, match="belong together"):
        analyse(EXAMPLE, pitch=sound_of(voice(lambda t: 200, 2)).to_pitch())


def test_a_wrong_keyword_or_object_is_our_own_error():
    for arguments, options, message in (
        ([EXAMPLE], {"alhpa": 2}, "alpha"),
        ([42], {}, "int"),
        ([EXAMPLE, 42], {}, "int"),
    ):
        with pytest.raises(ProsodyError, match=message):
            analyse(*arguments, **options)


@settings(max_examples=8)
@given(st.floats(1e-4, 50), st.integers(0, 2 * RATE))
def test_gain_changes_no_label_and_leading_silence_only_shifts_them(gain, silence):
    def marks(samples, shift):
        """Phrase commands come from the table, since the tier cannot show a time before the sound's start."""
        result = analyse(sound_of(samples))
        phrases = [(row["onset"], f"{row['amplitude']:.2f}") for row in result.tables["commands"] if not row["offset"]]
        others = [
            (m.end, m.text)
            for name, tier in tiers_of(result).items()
            if name not in ("fujisaki-phrase", *OUR_OWN)
            for m in tier
        ]
        return [time - shift for time, _ in phrases + others], [text for _, text in phrases + others]

    (times, labels), (shifted, same) = (
        marks(SPEECH, 0),
        marks(np.append(np.zeros(silence), gain * SPEECH), silence / RATE),
    )
    assert same == labels
    assert shifted == pytest.approx(times, abs=1e-4)


NAMES = st.sampled_from(["words", "phones", "syllables", "tones", "breaks", "pbi", "ipo", "fujisaki-accent", "", "é x"])
LABELS = st.sampled_from(["a", "k", "H*", "L-L%", "L*+H", "3", "sil", "", ' "x"\n', "漢"])
TIMES = st.integers(0, 1500).map(lambda ms: ms / 1000)
TIERS = st.builds(Tier.of_intervals, NAMES, st.lists(st.tuples(TIMES, TIMES, LABELS), max_size=8)) | st.builds(
    Tier.of_points, NAMES, st.lists(st.tuples(TIMES, LABELS), max_size=5)
)


@given(st.lists(TIERS, min_size=1, max_size=4, unique_by=lambda tier: tier.name))
def test_user_tiers_survive_any_run(tiers):
    grid = Grid(0, 1.5, tuple(tier.fitted(0, 1.5) for tier in tiers))
    result = from_parselmouth(analyse(sound_of(SPEECH[: round(1.5 * RATE)]), to_parselmouth(grid)).textgrid)
    assert result.tiers[: len(tiers)] == grid.tiers
    assert len({tier.name for tier in result.tiers}) == len(result.tiers)

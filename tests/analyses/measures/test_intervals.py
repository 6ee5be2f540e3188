"""Each measure on a made sound whose value is known, and beside Praat's own query."""

import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call
from pytest import approx

from correcting import grid_in, names_in
from praat_prosody import ProsodyError, analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, grid_of, sound_of, voice

# Level at 100 Hz; a rise of 6 semitones at 40 a second, then a fall at 20 a second; level again; and a hiss.
CORNERS = ([0, 1.2, 1.35, 1.65, 3], [0, 0, 6, 0, 0])
TARGETS = [(0.4, 0.9, "level"), (1.1, 1.55, "hat"), (2.35, 2.55, "hiss")]
PHONES = [(0.3, 1.1, "a"), (1.1, 1.25, "m"), (1.25, 1.45, "a"), (1.45, 1.55, "m"), (1.55, 2.3, "a"), (2.3, 2.6, "s")]


def made_sound():
    samples = voice(lambda t: 100 * 2 ** (np.interp(t, *CORNERS) / 12), 3.0)
    times = np.arange(len(samples)) / RATE
    hiss = np.diff(np.random.default_rng(1).normal(0, 0.02, len(samples) + 1))
    return sound_of(samples * ((times > 0.3) & (times < 2.3)) + hiss * ((times >= 2.3) & (times < 2.6)) + hiss / 100)


def measured(**options):
    grid = to_parselmouth(grid_of(3.0, target=TARGETS, phones=PHONES))
    return analyse(made_sound(), grid, only="measures", measures_tier="target", **options)


@pytest.fixture(scope="module")
def result():
    return measured()


def test_f0_in_hertz_and_in_semitones_from_the_median(result):
    level, hat, _ = result.tables["intervals"]
    assert (hat["interval"], hat["label"], hat["duration"]) == (4, "hat", approx(0.45))
    assert [level[f"f0_{name}_hz"] for name in ("mean", "min", "max", "final")] == approx([100] * 4, abs=0.2)
    assert hat["reference_hz"] == approx(100, abs=0.2)
    mean = np.interp(np.arange(1.1, 1.55, 0.01), *CORNERS).mean()
    assert [hat[f"f0_{name}_st"] for name in ("mean", "min", "max", "final")] == approx([mean, 0, 6, 2.4], abs=0.3)
    assert (hat["f0_max_hz"], hat["excursion_st"]) == (approx(141.4, abs=2.5), approx(6, abs=0.3))


def test_the_peaks_time_and_velocity(result):
    level, hat, _ = result.tables["intervals"]
    assert (hat["peak_time"], hat["peak_from_vowel"]) == approx((1.35, 0.1), abs=0.011)
    assert hat["peak_in_vowel"] == approx(0.5, abs=0.06)
    assert (hat["peak_velocity"], level["peak_velocity"]) == approx((40, 0), abs=2)


def test_an_interval_with_no_voice_has_no_f0_and_says_so(result):
    level, _, hiss = result.tables["intervals"]
    assert (level["voiced_share"], hiss["voiced_share"]) == (approx(1), 0)
    assert {hiss[name] for name in hiss if name.startswith(("f0_", "peak_"))} == {None}
    assert {row["f0_hz"] for row in result.tables["contours"] if row["label"] == "hiss"} == {None}
    assert any("1 of 3 intervals have too little F0" in notice for notice in result.notices)


def test_time_normalised_f0_is_in_long_form():
    rows = [row for row in measured(contour_points=9).tables["contours"] if row["label"] == "hat"]
    times = 1.125 + 0.05 * np.arange(9)
    assert [(row["point"], row["is_measured"]) for row in rows] == [(point, 1) for point in range(1, 10)]
    assert [row["time"] for row in rows] == approx(times)
    assert [row["f0_st"] for row in rows] == approx(np.interp(times, *CORNERS), abs=0.2)


@pytest.mark.parametrize("rate", [16_000, 44_100])
def test_the_intensity_of_a_whistle_of_known_pressure_though_there_is_no_voice(rate):
    samples = 0.1 * np.sin(np.arange(2 * rate)) + 0.05
    grid = to_parselmouth(grid_of(2.0, target=[(1.2, 1.8, "tone")]))
    (row,) = analyse(parselmouth.Sound(samples, rate), grid, only="measures", measures_tier=1).tables["intervals"]
    assert row["intensity_db"] == approx(20 * np.log10(0.1 / np.sqrt(2) / 2e-5), abs=0.01)


def test_the_measures_of_a_made_sound_agree_with_praats_queries(result):
    pitch, intensity = made_sound().to_pitch(0.01, 75, 300), made_sound().to_intensity(100, 0.005)
    for row in result.tables["intervals"][:2]:
        span = row["start"], row["end"]
        assert row["f0_mean_hz"] == approx(call(pitch, "Get mean", *span, "Hertz"), rel=0.005)
        assert row["f0_min_hz"] == approx(call(pitch, "Get minimum", *span, "Hertz", "None"), rel=0.01)
        assert row["f0_max_hz"] == approx(call(pitch, "Get maximum", *span, "Hertz", "None"), rel=0.01)
        assert row["intensity_db"] == approx(call(intensity, "Get mean", *span, "energy"), abs=0.1)
    assert result.tables["intervals"][1]["peak_time"] == approx(
        call(pitch, "Get time of maximum", 1.1, 1.55, "Hertz", "None"), abs=0.011
    )


def test_on_real_speech_with_the_users_pitch_they_agree_too():
    sound = parselmouth.Sound(str(EXAMPLE))
    pitch = sound.to_pitch(0.01, 60, 250)
    tables = analyse(sound, EXAMPLE_GRID, only="measures", pitch=pitch).tables
    assert tables["speakers"][0]["f0_median_hz"] == approx(call(pitch, "Get quantile", 0, 0, 0.5, "Hertz"), rel=0.01)
    for row in (row for row in tables["intervals"] if row["voiced_share"] > 0.5):
        assert row["f0_mean_hz"] == approx(call(pitch, "Get mean", row["start"], row["end"], "Hertz"), rel=0.015)
        part = sound.extract_part(row["start"], row["end"])
        part.subtract_mean()
        assert row["intensity_db"] == approx(part.get_intensity(), abs=0.01)


def test_by_default_the_words_are_measured_and_no_tier_is_added():
    result = analyse(EXAMPLE, EXAMPLE_GRID, only="measures", start_time=2.22, end_time=3.6)
    assert [row["label"] for row in result.tables["intervals"]] == ["and", "rather", "selfish"]
    assert names_in(grid_in(result)) == ["words", "phones", "tones"]
    assert set(result.tables) == {"intervals", "contours", "speakers"}


@pytest.mark.parametrize(
    ("grid", "tier", "complaint"),
    [
        (EXAMPLE_GRID, "tones", "holds points"),
        (EXAMPLE_GRID, "wrods", 'no tier "wrods".*1 "words"'),
        (None, "x", "no TextGrid"),
    ],
)
def test_a_tier_that_cannot_be_measured_is_named(grid, tier, complaint):
    with pytest.raises(ProsodyError, match=complaint):
        analyse(EXAMPLE, grid, only="measures", measures_tier=tier)

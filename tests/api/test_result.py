import numpy as np
import parselmouth
import pytest
import soxr

from praat_prosody import Commands, ProsodyError, analyse
from synthetic import RATE, even_syllables, sound_of, voice

SAMPLES = voice(lambda t: 120 + 20 * t, 2, even_syllables(0.4, 1.6))


def test_f0_is_in_hertz_and_missing_without_voice():
    times, hertz = analyse(sound_of(SAMPLES), only="fujisaki").f0
    spoken = (times > 0.5) & (times < 1.5)
    assert hertz[spoken] == pytest.approx(120 + 20 * times[spoken], rel=0.01)
    assert np.isnan(hertz[times < 0.3]).all()


def test_the_commands_are_those_of_the_table_or_none(example_result):
    rows = [row for row in example_result.tables["commands"] if row["type"] == "accent"]
    assert [(a.onset, a.amplitude) for a in example_result.commands.accents] == [
        (r["onset"], r["amplitude"]) for r in rows
    ]
    assert analyse(sound_of(SAMPLES), only="ipo").commands is None


def test_a_figure_shows_the_chosen_views_and_times(example_result):
    figure = example_result.plot("ipo", start_time=1, end_time=2.5)
    assert [axis.get_ylabel() for axis in figure.axes] == ["", "F0 (Hz)", "IPO", "words"]
    assert figure.axes[-1].get_xlim() == (1, 2.5)
    assert {"Ap, Aa", "breaks", "IPO"} <= {axis.get_ylabel() for axis in example_result.plot().axes}
    with pytest.raises(ProsodyError, match="Its views are: fujisaki, phrasing, ipo"):
        example_result.plot("tones")
    with pytest.raises(ProsodyError, match="time range inside"):
        example_result.plot(start_time=9)


@pytest.mark.parametrize("as_pitch_tier", [False, True])
def test_a_resynthesis_has_the_asked_f0_and_the_sounds_own_rate_level_and_times(as_pitch_tier):
    samples = soxr.resample(SAMPLES, RATE, 44100) / 10
    original = parselmouth.Sound(np.stack([0 * samples, samples]), 44100, 5.0)
    melody = Commands(100, accents=[(5.8, 6.2, 0.5)])
    sound = analyse(original, only="fujisaki").resynthesise(melody.pitch_tier(5, 7) if as_pitch_tier else melody)

    assert (sound.sampling_frequency, sound.xmin, sound.xmax) == pytest.approx((44100, 5, 7))
    assert sound.values.std() == pytest.approx(samples.std(), rel=0.3)
    times = [5.7, 6.1, 6.5]
    assert [sound.to_pitch().get_value_at_time(t) for t in times] == pytest.approx(melody.f0(times), rel=0.02)


def test_an_unknown_contour_lists_the_known_ones(example_result):
    with pytest.raises(ProsodyError, match="close-copy"):
        example_result.resynthesise("melody")

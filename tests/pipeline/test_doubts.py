"""A recording's condition is measured, and where it is too bad, the user is told what, when and what to do."""

import csv
import re

import numpy as np
import pytest
import soxr

from praat_prosody import analyse
from surroundings import SPEECH, WORDS, beside, in_noise, in_room, tune, whispered
from synthetic import RATE, save, sound_of


def doubt_about(samples, cause, **options):
    return next((notice for notice in analyse(sound_of(samples), **options).notices if notice.startswith(cause)), None)


def times_in(doubt):
    return [float(time) for time in re.search(r"from ([\d.]+) to ([\d.]+) s", doubt).groups()]


def test_a_good_recording_raises_nothing(example_result):
    measures = example_result.measures
    assert example_result.notices == []
    assert (measures["snr_db"] > 30, measures["clarity_db"] > 25, measures["tier_match"]) == (True, True, 1)


@pytest.mark.parametrize("snr", [5, 15, 25])
def test_the_noise_level_is_measured(snr):
    assert analyse(sound_of(in_noise(SPEECH, snr)), only="ipo").measures["snr_db"] == pytest.approx(snr, abs=4)


def test_a_livelier_room_measures_less_clear():
    dry, lively = (analyse(sound_of(in_room(SPEECH, *room)), only="ipo").measures for room in ((0.3, 8), (1.0, -2)))
    assert lively["clarity_db"] < 8 < 14 < dry["clarity_db"]


def test_the_bandwidth_is_measured(example_result):
    narrow = soxr.resample(soxr.resample(SPEECH, RATE, 8000), 8000, RATE)
    assert analyse(sound_of(narrow), only="ipo").measures["band_high_hz"] == pytest.approx(3900, abs=200)
    assert example_result.measures["band_high_hz"] > 7000


def test_noise_raises_a_doubt_for_its_own_times_and_the_analyses_that_were_run():
    samples = np.concatenate([SPEECH, SPEECH, in_noise(np.tile(SPEECH, 2), 0)])
    doubt = doubt_about(samples, "Noise makes", only="fujisaki,ipo")
    assert '"fujisaki" and "ipo" unreliable' in doubt
    assert times_in(doubt) == pytest.approx([10.6, 21.2], abs=0.5)
    assert "Check the tiers" in doubt


def test_a_very_lively_room_raises_a_doubt():
    assert "unreliable from 0.0 to 5.3 s" in doubt_about(in_room(SPEECH, 1.1, -4), "Reverberation makes")


def test_music_raises_a_doubt():
    assert "give a corrected Pitch" in doubt_about(beside(SPEECH, tune(len(SPEECH)), 12), "Music")


def test_a_whispered_passage_raises_a_doubt_for_its_times():
    start, end = times_in(doubt_about(np.append(SPEECH, whispered(SPEECH)), "The speech from"))
    assert 5.2 < start < 7 < end < 10.7


def test_static_over_the_speech_raises_a_doubt_for_its_times():
    samples = SPEECH.copy()
    samples[2 * RATE : 3 * RATE] += np.random.default_rng(0).standard_normal(RATE) * 15 * SPEECH.std()
    assert times_in(doubt_about(samples, "A noise louder")) == pytest.approx([2, 3], abs=0.15)


def test_a_doubt_is_in_the_terminal_the_table_and_the_report(command, tmp_path):
    save(tmp_path / "in" / "x.wav", in_noise(SPEECH, 0) / 2, words=WORDS)
    output = command("analyse", tmp_path / "in", "-o", tmp_path, "--tables", "--report")[1]
    (row,) = csv.DictReader((tmp_path / "recordings.csv").read_text("utf-8-sig").splitlines())
    assert {"snr_db", "clarity_db", "band_low_hz", "band_high_hz", "hum_hz", "hum_db", "tier_match"} <= set(row)
    for text in (output, row["doubts"], (tmp_path / "report" / "index.html").read_text(encoding="utf-8")):
        assert "Noise makes" in text

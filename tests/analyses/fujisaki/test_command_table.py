"""Given commands against given segments, so that every cell is known."""

import csv

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.pac import pac_text
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import even_syllables, grid_of, save, sound_of, voice

# Six syllables of 0.3 s from 0.4 s, each with its vowel from 0.1 s in.
SYLLABLES = even_syllables(0.4, 2.2, 0.3)
TIERS = {
    "words": [(0.4, 1.0, "one"), (1.0, 1.6, "two"), (1.6, 2.2, "three")],
    "syllables": [(a, b, "ma") for a, b in SYLLABLES],
    "phones": [phone for a, b in SYLLABLES for phone in ((a, a + 0.1, "m"), (a + 0.1, b, "a"))],
}
COMMANDS = CommandSet(
    100, (PhraseCommand(0.15, 0.4),), (AccentCommand(0.74, 1.06, 0.3), AccentCommand(1.58, 1.82, 0.5))
)
SAMPLES = voice(lambda t: np.exp(COMMANDS.log_f0(t)), 2.5, SYLLABLES)
SEGMENTS = ("word", "syllable_start", "vowel_onset", "syllable_end")


def cells(row, *columns):
    return tuple(row[column] for column in columns)


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    pac = tmp_path_factory.mktemp("commands") / "x.PAC"
    pac.write_text(pac_text(COMMANDS, "x", 0, 2.5))
    grid = to_parselmouth(grid_of(2.5, **TIERS))
    return analyse(sound_of(SAMPLES), grid, only="fujisaki", fujisaki_method="render", pac=pac).tables["commands"]


def test_a_phrase_command_is_timed_from_the_start_of_the_next_syllable(rows):
    assert cells(rows[0], "type", "onset", "amplitude", "alpha_or_beta") == pytest.approx(("phrase", 0.15, 0.4, 3))
    assert cells(rows[0], *SEGMENTS) == pytest.approx(("one", 0.4, 0.5, 0.7))
    assert cells(rows[0], "onset_delay", "offset_delay") == pytest.approx((0.15 - 0.4, None))


def test_an_accent_command_is_timed_from_its_vowels_onset_and_its_syllables_end(rows):
    assert cells(rows[1], "type", "offset", "amplitude", "alpha_or_beta") == pytest.approx(("accent", 1.06, 0.3, 20))
    assert cells(rows[1], *SEGMENTS) == pytest.approx(("one", 0.7, 0.8, 1.0))
    assert cells(rows[1], "onset_delay", "offset_delay") == pytest.approx((0.74 - 0.8, 1.06 - 1.0))


def test_an_accent_command_that_starts_as_a_vowel_ends_belongs_to_the_next_syllable(rows):
    assert cells(rows[2], *SEGMENTS) == pytest.approx(("three", 1.6, 1.7, 1.9))
    assert cells(rows[2], "onset_delay", "offset_delay") == pytest.approx((1.58 - 1.7, 1.82 - 1.9))


def test_a_boundary_tone_belongs_to_the_syllable_that_it_ends():
    grid = to_parselmouth(grid_of(2.5, **TIERS, tones=[(0.6, "L*"), (1.01, "L-H%"), (1.75, "H*"), (2.2, "L-L%")]))
    table = analyse(sound_of(SAMPLES), grid, only="fujisaki", fujisaki_method="tobi").tables["commands"]
    accents = [cells(row, "label", "word", "syllable_end") for row in table if row["type"] == "accent"]
    assert accents == [("L-H%", "one", 1.0), ("H*", "three", 1.9)]


def test_the_summary_has_each_speakers_mean_and_sample_deviation(command, tmp_path):
    accents = {
        "a_1": [(0.74, 1.06, 0.1), (1.7, 1.92, 0.2)],
        "a_2": [(1.04, 1.4, 0.6)],
        "b_1": [(0.78, 0.95, 0.45)],
    }
    for name, numbers in accents.items():
        path = save(tmp_path / "in" / f"{name}.wav", SAMPLES, **TIERS)
        commands = CommandSet(100, COMMANDS.phrases, tuple(AccentCommand(*accent) for accent in numbers))
        path.with_suffix(".PAC").write_text(pac_text(commands, name, 0, 2.5))
    given = ("--only", "fujisaki", "--fujisaki-method", "render", "--pac", tmp_path / "in", "--speaker-from", "prefix")
    assert command("analyse", tmp_path / "in", "-o", tmp_path / "out", "--tables", "--jobs", 1, *given)[0] == 0

    lines = (tmp_path / "out" / "command-summary.csv").read_text("utf-8-sig").splitlines()
    summary = {cells(row, "speaker", "type"): row for row in csv.DictReader(lines)}
    counts = {group: row["n"] for group, row in summary.items()}
    assert counts == {("a", "accent"): "3", ("a", "phrase"): "2", ("b", "accent"): "1", ("b", "phrase"): "1"}
    # Amplitudes 0.1, 0.2, 0.6; onset delays -0.06, 0, -0.06; offset delays 0.06, 0.02, 0.1.
    columns = ("amplitude_mean", "amplitude_sd", "onset_delay_mean", "offset_delay_mean", "offset_delay_sd")
    assert [float(cell) for cell in cells(summary["a", "accent"], *columns)] == pytest.approx(
        [0.3, np.sqrt(0.14 / 2), -0.04, 0.06, 0.04], abs=1e-5
    )
    assert cells(summary["b", "accent"], "amplitude_mean", "amplitude_sd") == ("0.45", "NA")

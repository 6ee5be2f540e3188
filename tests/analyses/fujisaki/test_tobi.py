import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.paper_methods.tobi import find_intonemes, seed_commands
from praat_prosody.analyses.fujisaki.target import Target
from praat_prosody.analyses.fujisaki.tiers.input_labels import read_tones
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Tier
from synthetic import even_syllables, grid_of, sound_of, speech_of, tiers_of, voice

SAMPLES = voice(lambda t: np.interp(t, [1.4, 1.5], [160, 120]), 4, [*even_syllables(0.4, 2), *even_syllables(2.6, 3.8)])
SPEECH = speech_of(SAMPLES)


def seeds(*labels, dialect="auto"):
    tones = read_tones(Tier.of_points("tones", labels), dialect=dialect).tones
    return seed_commands(SPEECH, Target.of(SPEECH, FujisakiOptions()), tones)


def accents(*labels):
    return [(round(a.onset, 2), round(a.offset, 2), a.seed.label) for a in seeds(*labels).accents]


def test_peak_accents_get_a_command_each():
    assert accents((0.8, "H*"), (1.6, "H+!H*")) == [(0.67, 0.92, "H*"), (1.28, 1.54, "H+!H*")]


def test_a_command_runs_from_an_l_h_sequence_to_the_fall_before_the_next_low():
    ((onset, offset, _),) = accents((0.8, "L+H*"), (2.0, "L-L%"))
    assert onset == 0.64
    assert offset == pytest.approx(1.42, abs=0.04)


def test_a_late_switch_comes_later_than_an_early_one():
    assert accents((0.8, "L*+H"))[0][0] - accents((0.8, "L+H*"))[0][0] == pytest.approx(0.12)


def test_a_boundary_rise_follows_a_high_accent_at_once():
    assert accents((3.0, "L*+H"), (3.8, "H-H%")) == [(2.96, 3.64, "L*+H"), (3.64, 3.8, "H-H%")]


def test_phrase_commands_lead_the_start_and_each_break_but_the_last():
    phrases = seeds((1.2, "L-"), (2.0, "L-L%"), (3.8, "L-L%")).phrases
    assert [phrase.onset for phrase in phrases] == pytest.approx([0.2, 1.12, 2.4], abs=0.02)
    assert [phrase.seed and phrase.seed.label for phrase in phrases] == [None, "L-", "L-L%"]


def test_verbmobil_has_phrase_commands_only_above_b2():
    assert len(seeds((1.0, "L- B9"), (1.5, "B2"), (2.0, "B3"), dialect="verbmobil").phrases) == 2


def test_a_break_tier_adds_phrase_commands_and_unknown_tones_are_reported():
    grid = grid_of(4, tones=[(0.8, "H*"), (3, "M*")], breaks=[(0.6, "1"), (1.3, "4"), (3.8, "4")])
    result = analyse(sound_of(SAMPLES), to_parselmouth(grid), only="fujisaki", fujisaki_method="tobi")
    assert [row["label"] for row in result.tables["commands"] if row["type"] == "phrase"] == [None, "4"]
    assert '"M*" at 3.000 s' in result.notices[0]


@pytest.mark.parametrize(
    ("labels", "intonemes"),
    [
        ("L+H* H+!H* L-L% H+!H* L-L%", "N I I"),
        ("H* L*+H H-H%", "N C Bcat"),
        ("L* H-H%", "C Bcat"),
        ("H* L-H%", "I Bnocat"),
        ("%L H*L H%", "I Bnocat"),
        ("L*+H H-H% H* L-L%", "N I"),
    ],
)
def test_intonemes(labels, intonemes):
    tones = read_tones(Tier.of_points("tones", enumerate(labels.split()))).tones
    assert [label for _, label in find_intonemes(tones, [])] == intonemes.split()


def test_the_table_relates_each_label_to_its_syllable(example_result):
    row = next(row for row in example_result.tables["commands"] if row["label"] == "L+H*")
    assert (row["word"], row["label_time"], row["vowel_onset"]) == ("cold", 1.52, 1.46)
    assert row["onset_delay"] == pytest.approx(row["onset"] - 1.46)


def tobi_tiers(options=None, **tiers):
    grid = to_parselmouth(grid_of(4, **tiers))
    return tiers_of(analyse(sound_of(SAMPLES), grid, only="fujisaki", fujisaki_method="tobi", **options or {}))


def test_a_high_phrase_tone_starts_no_command_on_request():
    tones = [(0.8, "L*"), (1.5, "H-"), (3.0, "H*"), (3.8, "L-L%")]
    assert len(tobi_tiers(tones=tones)["fujisaki-accent"]) == 2
    assert len(tobi_tiers({"high_phrase_tone": "none"}, tones=tones)["fujisaki-accent"]) == 1


def test_a_break_tier_ends_the_phrases_of_the_intonemes():
    tones = [(0.8, "H*"), (1.5, "H+L*"), (3.0, "H*"), (3.8, "L-L%")]
    assert [mark.text for mark in tobi_tiers(tones=tones)["intoneme"]] == ["N", "N", "I"]
    breaks = [(1.0, "1"), (2.0, "4"), (3.2, "1"), (3.8, "4")]
    assert [mark.text for mark in tobi_tiers(tones=tones, breaks=breaks)["intoneme"]] == ["N", "I", "I"]

"""Hirose et al.'s tables, and each rule on a case that it changes and one that it leaves."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.paper_methods import linguistic
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Segment
from synthetic import even_syllables, grid_of, sound_of, voice


def phrase(accent_type=3, depth=1, after_pause=False, starts_sentence=False):
    """Five morae of 0.2 s from 1 s. With type 3, its accent command is expected from 1.1255 to 1.6067 s."""
    morae = tuple(Segment(a, b) for a, b in even_syllables(1, 2))
    return linguistic.AccentPhrase(morae, accent_type, depth, after_pause, starts_sentence)


def with_accents(*accents, phrases=()):
    return CommandSet(100, tuple(PhraseCommand(t, 0.3) for t in phrases), tuple(AccentCommand(*a) for a in accents))


def edges(commands):
    return [value for a in commands.accents for value in (a.onset, a.offset, a.amplitude)]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"starts_sentence": True}, (0.749, 0.616)),
        ({"depth": 3}, (0.961, 0.363)),
        ({"depth": 7, "after_pause": True}, (0.807, 0.582)),
    ],
)
def test_table_1(settings, expected):
    command = linguistic.expected_phrase(phrase(**settings))
    assert (command.onset, command.magnitude) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("accent_type", "expected"),
    [(1, (0.9842, 1.2558)), (2, (1.1217, 1.4191)), (0, (1.1242, 1.9698)), (4, (1.1255, 1.8067))],
)
def test_table_2(accent_type, expected):
    command = linguistic.expected_accent(phrase(accent_type))
    assert (command.onset, command.offset) == pytest.approx(expected)


def test_rule_1_moves_the_edge_that_does_not_coincide():
    assert edges(linguistic.align_accents(with_accents((1.1, 1.3, 0.3)), [phrase()])) == pytest.approx(
        [1.1, 1.6067, 0.3]
    )
    assert edges(linguistic.align_accents(with_accents((1.3, 1.45, 0.3)), [phrase()])) == [1.3, 1.45, 0.3]


def test_rule_2_adds_a_command_of_the_mean_less_a_standard_deviation():
    added = linguistic.add_missing_accents(with_accents((0.1, 0.3, 0.2), (0.5, 0.7, 0.6)), [phrase()])
    assert edges(added)[6:] == pytest.approx([1.1255, 1.6067, 0.2])
    assert linguistic.add_missing_accents(added, [phrase()]) == added


def test_rule_3_deletes_only_small_unexpected_commands():
    commands = with_accents((0.2, 0.4, 0.5), (1.2, 1.5, 0.1), (1.8, 1.95, 0.1))
    assert linguistic.delete_unexpected_accents(commands, [phrase()]).accents == commands.accents[:2]


def test_rule_4_adds_a_phrase_command_at_a_deep_boundary_and_halves_the_next_accent():
    commands = with_accents((0.3, 0.6, 0.4), (1.1, 1.6, 0.4))
    changed = linguistic.add_phrases_at_deep_boundaries(commands, [phrase(depth=2)])
    assert [(p.onset, p.magnitude) for p in changed.phrases] == [(0.919, 0.303)]
    assert [accent.amplitude for accent in changed.accents] == [0.4, 0.2]
    assert linguistic.add_phrases_at_deep_boundaries(commands, [phrase(depth=1)]) == commands
    assert linguistic.add_phrases_at_deep_boundaries(changed, [phrase(depth=2)]) == changed


def test_rule_5_adds_a_phrase_command_under_a_large_long_accent():
    changed = linguistic.add_phrases_under_long_accents(with_accents((1.1, 1.9, 0.6)), [phrase()])
    assert (changed.phrases[0].magnitude, changed.accents[0].amplitude) == (0.293, 0.3)
    assert linguistic.add_phrases_under_long_accents(with_accents((1.1, 1.3, 0.6)), [phrase()]).phrases == ()


def test_rule_6_deletes_a_phrase_command_in_the_middle():
    changed = linguistic.delete_medial_phrases(with_accents(phrases=(0.9, 1.5, 1.9)), [phrase()])
    assert [command.onset for command in changed.phrases] == [0.9, 1.9]


def test_accent_phrases_bring_out_a_flat_accent_that_the_derivative_misses():
    truth = CommandSet(
        100, (PhraseCommand(0.15, 0.5),), (AccentCommand(0.52, 1.37, 0.1), AccentCommand(1.78, 2.06, 0.4))
    )
    sound = sound_of(voice(lambda t: np.exp(truth.log_f0(t)), 3, even_syllables(0.4, 2.6)))
    labels = [(0.4, 1.4, "morae=5 type=0"), (1.4, 1.8, "morae=2 type=0"), (1.8, 2.6, "morae=4 type=1")]
    grid = to_parselmouth(grid_of(3, **{"accent-phrases": labels}))

    plain, informed = (
        [
            row
            for row in analyse(sound, grid, only="fujisaki", fujisaki_method=method).tables["commands"]
            if row["offset"]
        ]
        for method in ("derivative", "linguistic")
    )
    assert (informed[0]["onset"], informed[0]["offset"]) == pytest.approx((0.52, 1.37), abs=0.08)
    assert not any(abs(row["offset"] - 1.37) < 0.08 and abs(row["onset"] - 0.52) < 0.08 for row in plain)


@pytest.mark.parametrize(("deletes", "count"), [(True, 1), (False, 2)])
def test_rule_1_deletes_a_swallowed_command_unless_it_is_as_in_the_paper(deletes, count):
    pieces = with_accents((1.12, 1.25, 0.3), (1.35, 1.45, 0.3))
    assert (
        len(linguistic.correct_commands(pieces, [phrase()], alpha=3, beta=20, deletes_swallowed=deletes).accents)
        == count
    )

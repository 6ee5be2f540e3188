"""Hirose et al.'s correction as a whole: first estimates with one fault each, which one rule alone repairs."""

import pytest

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.paper_methods.linguistic import AccentPhrase, correct_commands
from praat_prosody.formats.tiers import Segment
from synthetic import even_syllables

# Table 2 for type 4 in five morae of 0.2 s from 1 s: 1.2 - 0.0745 and 1.8 + 0.0067.
ONSET, OFFSET = 1.1255, 1.8067
EXPECTED = (ONSET, OFFSET, 0.3)


def phrase(start=1, end=2, *, accent_type=4, depth=1, after_pause=False):
    return AccentPhrase(tuple(Segment(*s) for s in even_syllables(start, end)), accent_type, depth, after_pause, False)


def corrected(accent_phrases, accents, phrases=()):
    """The phrase commands as (T0, Ap), and the accent commands as (T1, T2, Aa)."""
    first = CommandSet(100, tuple(PhraseCommand(*p) for p in phrases), tuple(AccentCommand(*a) for a in accents))
    commands = correct_commands(first, accent_phrases, alpha=3.0, beta=20.0)
    return (
        [(round(p.onset, 4), round(p.magnitude, 4)) for p in commands.phrases],
        [(round(a.onset, 4), round(a.offset, 4), round(a.amplitude, 4)) for a in commands.accents],
    )


def test_commands_that_agree_with_the_labels_stay():
    assert corrected([phrase(depth=2)], [EXPECTED], [(0.9, 0.4)]) == ([(0.9, 0.4)], [EXPECTED])


def test_a_reset_that_comes_too_early_is_moved():
    assert corrected([phrase()], [(ONSET, 1.4, 0.3)]) == ([], [EXPECTED])


def test_a_missing_accent_command_is_added():
    assert corrected([phrase()], [(0.2, 0.5, 0.3)]) == ([], [(0.2, 0.5, 0.3), EXPECTED])


def test_a_small_stray_accent_command_is_deleted():
    assert corrected([phrase()], [EXPECTED, (1.88, 1.98, 0.1)]) == ([], [EXPECTED])


@pytest.mark.parametrize(
    ("boundary", "table_1"), [({"depth": 3}, (0.961, 0.363)), ({"after_pause": True}, (0.8, 0.425))]
)
def test_a_deep_boundary_or_a_pause_gets_a_phrase_command(boundary, table_1):
    assert corrected([phrase(**boundary)], [EXPECTED]) == ([table_1], [(ONSET, OFFSET, 0.15)])


def test_a_long_accent_command_hides_a_phrase_command_only_if_it_is_large():
    assert corrected([phrase()], [(ONSET, OFFSET, 0.7)]) == ([(0.894, 0.293)], [(ONSET, OFFSET, 0.35)])
    assert corrected([phrase()], [EXPECTED]) == ([], [EXPECTED])


def test_a_phrase_command_in_mid_phrase_is_deleted():
    assert corrected([phrase()], [EXPECTED], [(1.5, 0.3)]) == ([], [EXPECTED])


def test_a_phrase_command_in_mid_phrase_stays_if_it_leads_the_next_phrase():
    # Table 1 expects the second phrase's command at 1.6 - 0.106 s.
    phrases = [phrase(1, 1.6, accent_type=1), phrase(1.6, 2.6)]
    assert corrected(phrases, [], [(1.4, 0.3)])[0] == [(1.4, 0.3)]

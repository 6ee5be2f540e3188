"""From probabilities of command times to commands, and to the other reading."""

import numpy as np
import pytest
from pytest import approx

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.readings import disputed, size_differences
from praat_prosody.analyses.fujisaki.search.consensus import (
    Against,
    CommandPosteriors,
    agreed_accents,
    agreed_impulses,
)

TIMES = np.arange(-100, 400) / 100


def posteriors(impulses=(), onsets=(), offsets=()):
    def at_frames(probabilities):
        values = np.zeros(len(TIMES))
        for time, probability in dict(probabilities).items():
            values[round(100 * time) + 100] = probability
        return values

    return CommandPosteriors(TIMES, at_frames(impulses), at_frames(onsets), at_frames(offsets))


def test_hypotheses_that_nearly_agree_outvote_the_best_single_one():
    found = posteriors(impulses={-0.2: 1.0, 1.48: 0.2, 1.5: 0.2, 1.52: 0.2, 2.5: 0.4})
    assert agreed_impulses(found, 0.0, None) == approx([-0.2, 1.5], abs=0.005)


def test_a_command_time_is_the_mean_of_its_hypotheses():
    found = posteriors(onsets={1.0: 0.75, 1.04: 0.25}, offsets={1.3: 0.5, 1.34: 0.5})
    assert agreed_accents(found, None) == [approx((1.01, 1.32), abs=0.002)]


def test_speech_starts_with_a_phrase_command_even_if_no_hypothesis_has_one():
    assert agreed_impulses(posteriors(), 0.5, None) == approx([0.25])


def test_of_two_phrase_commands_that_crowd_each_other_the_likelier_stays():
    found = posteriors(impulses={-0.2: 1.0, 1.5: 0.5, 1.79: 0.9})
    assert agreed_impulses(found, 0.0, None) == approx([-0.2, 1.79], abs=0.02)


@pytest.mark.parametrize(("split", "count"), [(0.3, 1), (0.7, 2)])
def test_a_long_accent_command_is_split_if_most_hypotheses_split_it(split, count):
    found = posteriors(onsets={1.0: 1.0, 1.5: split}, offsets={1.4: split, 1.9: 1.0})
    accents = agreed_accents(found, None)
    assert (len(accents), accents[0][0], accents[-1][1]) == approx((count, 1.0, 1.9))


def test_the_other_reading_turns_what_is_in_doubt_and_keeps_what_is_sure():
    found = posteriors({-0.2: 1.0, 1.0: 0.55, 2.0: 0.35, 3.0: 0.95}, {0.5: 1.0, 2.4: 0.55}, {0.8: 1.0, 2.6: 0.55})
    phrases = tuple(PhraseCommand(onset, 0.3) for onset in agreed_impulses(found, 0.0, None))
    accents = tuple(AccentCommand(*times, 0.3) for times in agreed_accents(found, None))
    assert ([p.onset for p in phrases], len(accents)) == (approx([-0.2, 1.0, 3.0], abs=0.005), 2)
    against = Against(CommandSet(100, phrases, accents), 0.25)
    assert agreed_impulses(found, 0.0, against) == approx([-0.2, 2.0, 3.0], abs=0.005)
    assert agreed_accents(found, against) == [approx((0.5, 0.8))]


def test_commands_are_the_same_by_their_times_and_each_serves_once():
    found = [AccentCommand(1.0, 1.2, 0.5), AccentCommand(1.1, 1.3, 0.4), AccentCommand(2.0, 2.3, 0.3)]
    others = [AccentCommand(1.09, 1.29, 0.25), AccentCommand(2.0, 2.55, 0.3)]
    assert size_differences(found, others) == approx([np.nan, 0.15, np.nan], nan_ok=True)


def test_a_command_that_only_the_other_reading_has_casts_doubt_on_its_neighbour():
    first, second = PhraseCommand(0.0, 0.4), PhraseCommand(3.0, 0.4)
    with_a_third = CommandSet(100, (first, PhraseCommand(2.0, 0.2), second))
    assert disputed(CommandSet(100, (first, second)), with_a_third) == {second}

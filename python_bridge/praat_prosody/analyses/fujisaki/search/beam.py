"""A beam search, from left to right, for the probability of each command time.

At each step every hypothesis may go on as it is, start or end an accent command, or add a phrase command. Its score is
a negative log probability, so lower is better. The hypotheses that share an alpha and the places of their steps form a
family. Families do not mix, so one run does the work of several searches.

The cost is linear in the length of the recording, and phrase components run on through pauses by themselves.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .... import progress
from ....arrays import BoolArray, FloatArray, IntArray, without_buffering
from ....formats.audio.signal import FRAME_STEP
from ....speech.units import TIE
from ..model import ALPHA, BETA, accent_response
from ..target import Target
from .consensus import CommandPosteriors
from .hypotheses import (
    LAST_T0,
    LAST_T1,
    LAST_T2,
    LEAD,
    LEAD_VARIANCE,
    MISFIT,
    Arcs,
    Hypotheses,
    Lattice,
    lowest_of_each,
)
from .priors import NEVER, Prices

FRAMES_PER_STEP = 3
STEP = FRAMES_PER_STEP * FRAME_STEP
# In frames: every place at which the steps can lie. Phrase commands stand only on every other step.
SHIFTS = tuple(range(2 * FRAMES_PER_STEP))
PHRASE_MAGNITUDE = (0.35, 0.2)  # mean and standard deviation
ACCENT_AMPLITUDE = (0.32, 0.2)
SMALLEST_AMPLITUDE = 0.1
# Where the speaker's usual size is known, the standard deviation and the smallest size are these shares of it.
USUAL_SIZE_SPREAD, USUAL_SIZE_SMALLEST = 0.4, 0.35
# The standard deviation of one speaker's leads after a pause, in seconds; and that for which the prices were set.
LEAD_SCATTER, _PRICED_SCATTER = 0.06, 0.08
ACCENT_DURATION = 0.24  # in seconds: the mode of a log-normal prior
ACCENT_DURATION_SPREAD = 0.45
SHORTEST_SEARCHED_ACCENT = 0.08
# Commands that follow each other more closely than this spacing, in seconds, cost up to this much more.
PHRASE_SPACING = 0.9
CROWDED_PHRASE_PRICE = 6.0
ACCENT_SPACING = 0.1
CROWDED_ACCENT_PRICE = 1.5
# A hypothesis that scores this much worse than the best one of its family is dropped.
BEAM = 10.0
# So is a whole family that lies this far behind, unless it is that of the usual alpha. Where the model fits loosely,
# a family must lead clearly to count, so this is divided by `alpha_discount`.
FAMILY_BEAM = 20.0
# That discount is updated from the misfit each time this many voiced steps have passed.
MISFIT_STEPS = 60

# The search starts one family of hypotheses for each of these alphas, in 1/s.
ALPHAS = (1.7, 2.25, ALPHA, 4.0)
# The standard deviation of ln alpha between speakers, around that of `ALPHA`.
ALPHA_LOG_SPREAD = 0.3
# A phrase component peaks 1/alpha after its command, and speech resumes a little before that peak. At alpha 3 this
# lies between the 0.2 s of Hirose et al.'s Table 1 and the 1/alpha of their first estimate.
LEAD_IN_TIME_CONSTANTS = 0.75
# Standard deviations of that lead in seconds: between speakers, and of one that was given.
LEAD_SPREAD, GIVEN_LEAD_SPREAD = 0.07, 0.02
# The `misfit` of a contour that the model describes but for its microprosody.
CLOSE_MISFIT = 0.5
MISFIT_POWER = 3.0

# What can happen at a step.
_NOTHING, _ACCENT_ONSET, _ACCENT_OFFSET, _PHRASE_IMPULSE = _EVENTS = range(4)
# The lattice has one more event: an onset that also ends the accent command before it.
_OFFSET_AND_ONSET = len(_EVENTS)
# The search starts this many steps before the voice, and goes on for this many after it.
_STEPS_BEFORE, _STEPS_AFTER = 28, 3
# The age of a command time is the number of steps since it. Greater ages than this count as this.
_OLDEST = 399

# The bins of a `_SearchState`. Phrase commands stand only on every other step, so each of their bins holds two ages.
_PHRASE_AGE_BINS, _ACCENT_AGE_BINS = 14, 8
_ACCENT_STATES = 2 * _ACCENT_AGE_BINS  # off and on
_STATES_PER_FAMILY = _PHRASE_AGE_BINS * _ACCENT_STATES
# What the age of the last phrase command, and that of an accent command that is on, add to the number of a state.
_STATE_BY_IMPULSE = _ACCENT_STATES * (np.arange(1, 2 * _PHRASE_AGE_BINS) // 2)
_STATE_BY_ONSET = _ACCENT_AGE_BINS + np.arange(_ACCENT_AGE_BINS)

# How often each term counts after each of the `_EVENTS`: first in the score, and then in the rank. The rank, by which
# hypotheses are pruned, is the score plus the prices that are sure to follow. An amplitude's shortfall is paid for when
# a new command pushes it out of the filter. The last four terms are 0 unless an accent command is on.
_PRICE_TERMS = {
    "the score so far": ((1, 1, 1, 1), (1, 1, 1, 1)),
    "too small a last Aa": ((0, 0, 0, 0), (1, 1, 1, 1)),
    "too small a previous Aa": ((0, 1, 0, 0), (1, 1, 1, 1)),
    "too small a last Ap": ((0, 0, 0, 1), (1, 1, 1, 1)),
    "an onset here": ((0, 1, 0, 0), (0, 1, 0, 0)),
    "an impulse here": ((0, 0, 0, 1), (0, 0, 0, 1)),
    "no accent command is on": ((0, 0, NEVER, 0), (0, 0, NEVER, 0)),
    "holding it on here": ((1, 0, 0, 1), (1, 0, 0, 1)),
    "ending it here": ((0, 1, 1, 0), (0, 1, 1, 0)),
    "its duration": ((0, 1, 1, 0), (0, 1, 1, 0)),
    "its duration, if that is over the usual one already": ((0, 0, 0, 0), (1, 0, 0, 1)),
}
_PRICES_PAID = np.array([(*in_score, *in_rank) for in_score, in_rank in _PRICE_TERMS.values()], float).T


def search_times(target: Target) -> FloatArray:
    """The times at which a step can lie: those of the frames, from before the voice until after it."""
    before = FRAMES_PER_STEP * _STEPS_BEFORE
    count = round((target.times[-1] - target.times[0]) / FRAME_STEP) + FRAMES_PER_STEP * _STEPS_AFTER + max(SHIFTS)
    return target.times[0] + FRAME_STEP * np.arange(-before, count + 1) - TIE


class BeamSearch:
    """One run of the search. `beam` holds the hypotheses that have survived so far.

    Each family has one of the `alphas`, and its steps lie one of the `shifts` later, in frames. The `prices` are those
    at the `search_times`, and `frame_error` is as in `Balance`.
    """

    def __init__(
        self, target: Target, prices: Prices, frame_error: float, alphas: FloatArray, shifts: IntArray
    ) -> None:
        options = target.options
        self.times = times = search_times(target)
        self.alphas, self.shifts = alphas, shifts
        self.step_count = (len(times) - max(SHIFTS)) // FRAMES_PER_STEP
        self.prices = prices
        self.magnitude, smallest_phrase = _size_prior(options.usual_ap, PHRASE_MAGNITUDE)
        self.amplitude, smallest_accent = _size_prior(options.usual_aa, ACCENT_AMPLITUDE)
        if options.negative_accents:
            self.amplitude, smallest_accent = (0.1, 0.35), -9.0
        # For the last three rows of a hypothesis's estimates: the last Aa, the one before, and the last Ap.
        self.smallest = np.array([[smallest_accent], [smallest_accent], [smallest_phrase]])

        # For a step at each time: the mean ln F0 of its frames, and the variance of that mean.
        frames = np.round((target.times - times[0]) / FRAME_STEP).astype(int)
        weight, total = (
            np.convolve(np.bincount(frames, values, len(times)), np.ones(FRAMES_PER_STEP), "same")
            for values in (target.weights, target.weights * target.log_f0)
        )
        self.has_voice = self._at_any_shift(weight > 0)
        self.observed = np.where(weight > 0, total / np.maximum(weight, 1e-9), target.log_lowest)
        self.noise = frame_error**2 * options.command_price / np.maximum(weight, 1e-9)

        # These are looked up by a command's age in steps.
        ages = STEP * np.arange(_OLDEST + 1)
        self.response = accent_response(ages, beta=options.beta or BETA)
        spread = np.log(np.maximum(ages, 1e-3) / ACCENT_DURATION) / ACCENT_DURATION_SPREAD
        duration_price = np.hypot(spread, 1.0) - 1 + spread**2 / 8
        duration_price[ages < SHORTEST_SEARCHED_ACCENT] = NEVER
        self.duration_prices = np.array([duration_price, duration_price * (ages > ACCENT_DURATION)])
        phrase_crowding = CROWDED_PHRASE_PRICE * np.maximum(1 - ages / PHRASE_SPACING, 0)
        self.phrase_crowding = np.where(ages < 0.3, NEVER, phrase_crowding)
        self.accent_crowding = CROWDED_ACCENT_PRICE * np.maximum(1 - ages / ACCENT_SPACING, 0)

        self.base_drift = 0.0 if options.base_frequency else 0.01**2
        self.beam = _first_hypotheses(target, alphas)
        self.lattice = Lattice(self.step_count, len(self.alphas), _OFFSET_AND_ONSET + 1)
        # Only families that see the same steps can be compared.
        self.family_beams = np.where((alphas == ALPHA) | shifts.any() | (len(alphas) == 1), np.inf, FAMILY_BEAM)
        self.drops_families = bool(np.isfinite(self.family_beams).any())
        self.voiced_steps = 0
        self._outcomes = _outcomes(len(alphas))
        self._survivor_of_group = np.zeros(len(self.alphas) * _STATES_PER_FAMILY, int)

    @without_buffering()
    def run(self, *, greatest_excess: float = np.inf) -> None:
        """At each step, score the hypotheses against the measured F0, extend them by each event, and prune them.

        The search gives up once the `misfit`, summed over the voiced steps, exceeds their number by `greatest_excess`.
        """
        steps = self._steps_to_visit()
        for previous, step in pairwise([steps[0], *steps]):
            progress.reach(0.9 * step / self.step_count)
            at = (FRAMES_PER_STEP * step + self.shifts)[self.beam.family]  # each hypothesis's index in `times`
            self.beam.advance((step - previous) * STEP, self.base_drift)
            ages = step - self.beam.steps  # negative for an offset that is still to come
            if self.has_voice[step]:
                responses = self.response.take(ages[LAST_T1:], mode="clip")
                self.beam.observe(self.observed[at], self.noise[at], responses[::2] - responses[1::2])
                self.voiced_steps += 1
                if greatest_excess < np.inf and (self.misfit - 1) * self.voiced_steps > greatest_excess:
                    break
                if self.voiced_steps % MISFIT_STEPS == 0:
                    self.family_beams[np.isfinite(self.family_beams)] = FAMILY_BEAM / alpha_discount(self.misfit)
            self._branch(step, at, ages)
            if self.lattice.is_full:
                self.lattice.backward_pass(self.beam.score, self.beam.family)
        self.beam.score += self._shortfall().sum(axis=0)
        self.lattice.backward_pass(self.beam.score, self.beam.family)

    @property
    def misfit(self) -> float:
        """The best hypothesis's squared prediction error per voiced step, in units of the predicted variance."""
        return float(self.beam.traits[MISFIT, self.beam.score.argmin()]) / self.voiced_steps

    def best_alpha(self) -> tuple[float, int]:
        """The estimate of alpha, and the surviving family that is nearest to it."""
        scores = lowest_of_each(self.beam.score, self.beam.family, len(self.alphas))
        # A family that was dropped counts as somewhat further behind than it was then.
        known = np.where(np.isfinite(scores), scores, scores.min() + 2 * self.family_beams.min())
        alpha = _posterior_alpha(self.alphas, known, self.misfit)
        return alpha, int(np.argmin(np.where(np.isfinite(scores), np.abs(np.log(self.alphas / alpha)), np.inf)))

    def posteriors(self, families: Sequence[int]) -> CommandPosteriors:
        """The probability of each command time, as the mean over these families."""
        total = np.zeros((len(self.times), _OFFSET_AND_ONSET + 1))
        for family in families:
            at = FRAMES_PER_STEP * np.arange(self.step_count) + self.shifts[family]
            total[at] += self.lattice.probabilities[:, family]
        _, onsets, offsets, impulses, both = total.T / len(families)
        # An accent command that is still on ends with the search.
        offsets[-1 - len(SHIFTS)] += max(onsets.sum() - offsets.sum(), 0.0)
        return CommandPosteriors(self.times, impulses, onsets + both, offsets + both)

    def _at_any_shift(self, by_time: BoolArray) -> BoolArray:
        """For each step, whether this holds at the time of any family's step."""
        return by_time[FRAMES_PER_STEP * np.arange(self.step_count)[:, None] + self.shifts].any(axis=1)

    def _steps_to_visit(self) -> list[int]:
        """Leave out the steps deep in a pause, and every other step where only a phrase command is possible."""
        after_voice = np.convolve(self.has_voice, np.ones(8))[: self.step_count] > 0
        allows_accent, allows_phrase = (self._at_any_shift(p < NEVER) for p in (self.prices.onset, self.prices.phrase))
        odd = np.arange(self.step_count) % 2 == 1
        return np.flatnonzero(after_voice | allows_accent | (allows_phrase & odd)).tolist()

    def _shortfall(self) -> FloatArray:
        """As (3, hypotheses): the prices of too small a last Aa, previous Aa and last Ap, which the priors allow."""
        return np.square(np.maximum(self.smallest - self.beam.sizes, 0.0) * 25)

    def _branch(self, step: int, at: IntArray, ages: IntArray) -> None:
        """Let every hypothesis go on in each way, and keep the best."""
        beam, is_on = self.beam, ages[LAST_T2] < 0
        impulse_price = self._impulse_price(at) if step % 2 else NEVER
        scores_and_ranks = _PRICES_PAID @ self._price_terms(at, ages, is_on, impulse_price)
        score, rank = scores_and_ranks[: len(_EVENTS)], scores_and_ranks[len(_EVENTS) :]
        candidates, parents, gains = self._survivors(step, rank, _state_before_events(ages))
        self.beam = beam = beam.children(parents, score.take(candidates) - gains)

        # The children lie in the order of their events.
        first_onset, first_offset, first_impulse = candidates.searchsorted(range(len(at), rank.size, len(at))).tolist()
        if first_onset < first_offset:
            beam.start_accents(slice(first_onset, first_offset), step, *self.amplitude)
        beam.end_accents(slice(first_offset, first_impulse), step)
        if first_impulse < len(candidates):
            beam.add_phrases(slice(first_impulse, None), step, *self.magnitude)
            places = at[parents[first_impulse:]]
            follows_pause = np.take(impulse_price, parents[first_impulse:]) < self.prices.phrase[places]
            beam.learn_lead(slice(first_impulse, None), self.prices.lead[places], LEAD_SCATTER**2, follows_pause)

    def _survivors(self, step: int, rank: FloatArray, states: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """The best candidate in each `_SearchState` of each family, with its parent and its gain.

        A candidate is a hypothesis followed by an event, and is known by its flat index in `rank`, which is (events,
        hypotheses). The lattice gets every candidate within the beam, as an arc to the survivor of its state. The
        survivor takes on their probability, and the gain is what that takes off its score.
        """
        families, count = self.beam.family, len(states)
        best = lowest_of_each(rank[_NOTHING], families, len(self.alphas))
        limits = best + BEAM
        if self.drops_families:
            limits[best - best.min() >= self.family_beams] = -np.inf
        candidates = (rank < limits[families]).ravel().nonzero()[0]
        parents = candidates % count
        groups, kinds = (
            self._outcomes.take(families * _STATES_PER_FAMILY + states, 2).reshape(2, -1).take(candidates, 1)
        )

        # The candidates with the same family and state form a group, of which the best survives.
        ranks = rank.take(candidates)
        log_odds = lowest_of_each(ranks, groups, len(self._survivor_of_group))[groups] - ranks
        kept = (log_odds == 0).nonzero()[0]
        self._survivor_of_group[groups[kept]] = numbers = np.arange(len(kept))
        children = self._survivor_of_group[groups]
        children[kept] = numbers  # two that tie both survive

        odds = np.exp(log_odds)
        total_odds = np.bincount(children, odds)
        self.lattice.add(Arcs(step, count, parents, children, kinds, odds / total_odds[children]))
        return candidates[kept], parents[kept], np.log(total_odds)

    def _impulse_price(self, at: IntArray) -> FloatArray:
        """The price of a phrase command for each hypothesis, given its estimate of the speaker's lead."""
        prices = self.prices
        variance = self.beam.traits[LEAD_VARIANCE] + LEAD_SCATTER**2
        lead_price = (prices.lead[at] - self.beam.traits[LEAD]) ** 2 / variance + np.log(variance / _PRICED_SCATTER**2)
        return np.minimum(prices.phrase_after_pause[at] + 0.5 * lead_price, prices.phrase[at])

    def _price_terms(
        self, at: IntArray, ages: IntArray, is_on: BoolArray, impulse_price: FloatArray | float
    ) -> FloatArray:
        """The terms of `_PRICE_TERMS`, as (terms, hypotheses)."""
        prices, terms = self.prices, np.empty((len(_PRICE_TERMS), len(at)))
        terms[0] = self.beam.score
        terms[1:4] = self._shortfall()
        terms[4] = self.accent_crowding.take(ages[LAST_T2], mode="clip") + prices.onset[at]
        terms[5] = self.phrase_crowding.take(ages[LAST_T0], mode="clip") + impulse_price
        terms[6] = ~is_on
        while_on = terms[7:]
        while_on[0], while_on[1] = prices.holding[at], prices.offset[at]
        while_on[2:] = self.duration_prices.take(ages[LAST_T1], 1, mode="clip")
        while_on *= is_on
        return terms


class _SearchState(NamedTuple):
    """How recent the commands of a hypothesis are. A field holds one value per hypothesis, or one for all.

    A new command shows in F0 only later, so pruning by score alone would drop it before it could prove itself.
    Hypotheses therefore compete only with those of their family that are in the same state. The ages are binned to
    keep the states few: the last bin holds all greater ages, since by then the command has shown in F0.
    """

    phrase_age_bin: IntArray | int  # the time since the last phrase command, in bins of two steps
    accent_is_on: IntArray | int  # 1 or 0
    accent_age_bin: IntArray | int  # the steps since an accent command last went on or off

    def number(self) -> IntArray | int:
        """A different number below `_STATES_PER_FAMILY` for each state: the three fields are its digits."""
        accent_state = self.accent_is_on * _ACCENT_AGE_BINS + self.accent_age_bin
        return self.phrase_age_bin * _ACCENT_STATES + accent_state


def _state_before_events(ages: IntArray) -> IntArray:
    """The number of each hypothesis's `_SearchState`, from the ages of its commands."""
    since_impulse, since_onset, since_offset = ages[: LAST_T2 + 1]
    accent_state = np.where(
        since_offset < 0, _STATE_BY_ONSET.take(since_onset, mode="clip"), np.minimum(since_offset, _ACCENT_AGE_BINS - 1)
    )
    return _STATE_BY_IMPULSE.take(since_impulse, mode="clip") + accent_state


def _outcomes(family_count: int) -> IntArray:
    """What each event leads to from each state of each family, as (2, events, families * states).

    The first is the family and the next state as one number, and the second the family and the lattice's event.
    """
    shape = (family_count, _PHRASE_AGE_BINS, 2, _ACCENT_AGE_BINS)
    family, phrase_age_bin, accent_is_on, accent_age_bin = np.indices(shape).reshape(len(shape), -1)
    after_nothing = _SearchState(phrase_age_bin, accent_is_on, accent_age_bin)
    after_onset = _SearchState(phrase_age_bin, accent_is_on=1, accent_age_bin=0)
    after_offset = _SearchState(phrase_age_bin, accent_is_on=0, accent_age_bin=0)
    after_impulse = _SearchState(phrase_age_bin=0, accent_is_on=accent_is_on, accent_age_bin=accent_age_bin)
    states = np.array([state.number() for state in (after_nothing, after_onset, after_offset, after_impulse)])
    events = np.repeat(np.array(_EVENTS)[:, None], len(family), axis=1)
    events[_ACCENT_ONSET, accent_is_on == 1] = _OFFSET_AND_ONSET
    return np.array([family * _STATES_PER_FAMILY + states, family * (_OFFSET_AND_ONSET + 1) + events])


def _size_prior(usual: float | None, default: tuple[float, float]) -> tuple[tuple[float, float], float]:
    """The (mean, standard deviation) of a command's size, and the smallest size that costs nothing extra."""
    if usual:
        return (usual, USUAL_SIZE_SPREAD * usual), USUAL_SIZE_SMALLEST * usual
    return default, SMALLEST_AMPLITUDE


def _first_hypotheses(target: Target, alphas: FloatArray) -> Hypotheses:
    """One hypothesis with no commands for each family."""
    options = target.options
    if options.phrase_lead is None:
        leads, lead_spread = LEAD_IN_TIME_CONSTANTS / alphas, LEAD_SPREAD
    else:
        leads, lead_spread = np.full(len(alphas), options.phrase_lead), GIVEN_LEAD_SPREAD
    variances = np.full(len(alphas), lead_spread**2)
    base_spread = 0.0 if options.base_frequency else target.spreads.base
    return Hypotheses.before_speech(alphas, leads, variances, np.log(target.expected_base), base_spread)


def alpha_discount(misfit: float) -> float:
    """The factor, 1 or more, by which the differences between the scores of the alphas are divided.

    Where the model describes a contour only loosely, the scores of the alphas differ by chance, and widely between
    one speaker's recordings. Then alpha should stay near its usual value, so that amplitudes stay comparable.
    """
    return max(misfit / CLOSE_MISFIT, 1.0) ** MISFIT_POWER


def _posterior_alpha(alphas: FloatArray, scores: FloatArray, misfit: float) -> float:
    """The alpha at the posterior mean of ln alpha, given the best score of each family."""
    price = (scores - scores.min()) / alpha_discount(misfit) + 0.5 * (np.log(alphas / ALPHA) / ALPHA_LOG_SPREAD) ** 2
    return float(np.exp(np.average(np.log(alphas), weights=np.exp(price.min() - price))))

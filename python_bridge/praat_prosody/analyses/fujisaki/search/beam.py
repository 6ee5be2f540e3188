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
from ....arrays import BoolArray, FloatArray, IntArray
from ....formats.audio.signal import FRAME_STEP
from ....speech.units import TIE
from ..model import ALPHA, BETA, accent_response
from ..target import Target
from .consensus import CommandPosteriors
from .hypotheses import (
    LAST_AA,
    LAST_T0,
    LAST_T1,
    LAST_T2,
    LEAD,
    LEAD_VARIANCE,
    MISFIT,
    STILL_ON,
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
        self.has_voice = weight > 0
        self.observed = np.where(self.has_voice, total / np.maximum(weight, 1e-9), target.log_lowest)
        self.noise = frame_error**2 * options.command_price / np.maximum(weight, 1e-9)

        # These are looked up by a command's age in steps.
        ages = STEP * np.arange(_OLDEST + 1)
        self.response = accent_response(ages, beta=options.beta or BETA)
        spread = np.log(np.maximum(ages, 1e-3) / ACCENT_DURATION) / ACCENT_DURATION_SPREAD
        duration_price = np.hypot(spread, 1.0) - 1 + spread**2 / 8
        self.duration_price = np.where(ages < SHORTEST_SEARCHED_ACCENT, NEVER, duration_price)
        self.overdue_price = np.where(ages > ACCENT_DURATION, self.duration_price, 0.0)
        phrase_crowding = CROWDED_PHRASE_PRICE * np.maximum(1 - ages / PHRASE_SPACING, 0)
        self.phrase_crowding = np.where(ages < 0.3, NEVER, phrase_crowding)
        self.accent_crowding = CROWDED_ACCENT_PRICE * np.maximum(1 - ages / ACCENT_SPACING, 0)

        self.base_drift = 0.0 if options.base_frequency else 0.01**2
        self.beam = _first_hypotheses(target, alphas)
        self.lattice = Lattice(self.step_count, len(self.alphas), _OFFSET_AND_ONSET + 1)
        # Only families that see the same steps can be compared.
        self.family_beams = np.where((alphas == ALPHA) | shifts.any() | (len(alphas) == 1), np.inf, FAMILY_BEAM)
        self.voiced_steps = 0
        self._survivor_of_group = np.zeros(len(self.alphas) * _STATES_PER_FAMILY, int)

    def run(self, *, greatest_excess: float = np.inf) -> None:
        """At each step, score the hypotheses against the measured F0, extend them by each event, and prune them.

        The search gives up once the `misfit`, summed over the voiced steps, exceeds their number by `greatest_excess`.
        """
        steps = self._steps_to_visit()
        for previous, step in pairwise([steps[0], *steps]):
            progress.reach(0.9 * step / self.step_count)
            at = FRAMES_PER_STEP * step + self.shifts[self.beam.family]  # each hypothesis's index in `times`
            self.beam.advance((step - previous) * STEP, self.base_drift)
            ages = np.minimum(np.maximum(step - self.beam.steps, 0), _OLDEST)
            if self.has_voice[at].any():
                last_on, last_off, previous_on, previous_off = self.response[ages[LAST_T1:]]
                self.beam.observe(self.observed[at], self.noise[at], last_on - last_off, previous_on - previous_off)
                self.voiced_steps += 1
                if (self.misfit - 1) * self.voiced_steps > greatest_excess:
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
        return float(self.beam.traits[MISFIT, np.argmin(self.beam.score)]) / self.voiced_steps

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

    def _steps_to_visit(self) -> list[int]:
        """Leave out the steps deep in a pause, and every other step where only a phrase command is possible."""
        at = FRAMES_PER_STEP * np.arange(self.step_count)[:, None] + self.shifts
        after_voice = np.convolve(self.has_voice[at].any(axis=1), np.ones(8))[: self.step_count] > 0
        allows_accent, allows_phrase = ((p[at] < NEVER).any(axis=1) for p in (self.prices.onset, self.prices.phrase))
        odd = np.arange(self.step_count) % 2 == 1
        return np.flatnonzero(after_voice | allows_accent | (allows_phrase & odd)).tolist()

    def _shortfall(self) -> FloatArray:
        """As (3, hypotheses): the prices of too small a last Aa, previous Aa and last Ap, which the priors allow."""
        return (np.maximum(self.smallest - self.beam.mean[LAST_AA:], 0.0) * 25) ** 2

    def _branch(self, step: int, at: IntArray, ages: IntArray) -> None:
        """Let every hypothesis go on in each way, and keep the best."""
        is_on = self.beam.steps[LAST_T2] == STILL_ON
        impulse_price = self._impulse_price(at) if step % 2 else np.full(len(at), NEVER)
        score, rank = self._prices_of_events(at, ages, is_on, impulse_price)
        events, parents, gains = self._survivors(step, rank, _states_after_events(ages, is_on), is_on)
        self.beam = self.beam.children(parents, score[events, parents] - gains)

        # The children lie in the order of their events.
        first_onset, first_offset, first_impulse = events.searchsorted(_EVENTS[1:]).tolist()
        if first_onset < first_offset:
            self.beam.start_accents(slice(first_onset, first_offset), step, *self.amplitude)
        self.beam.end_accents(slice(first_offset, first_impulse), step)
        if first_impulse < len(events):
            self.beam.add_phrases(slice(first_impulse, None), step, *self.magnitude)
            places = at[parents[first_impulse:]]
            follows_pause = impulse_price[parents[first_impulse:]] < self.prices.phrase[places]
            self.beam.learn_lead(slice(first_impulse, None), self.prices.lead[places], LEAD_SCATTER**2, follows_pause)

    def _survivors(
        self, step: int, rank: FloatArray, states: IntArray, is_on: BoolArray
    ) -> tuple[IntArray, IntArray, FloatArray]:
        """The event, parent and gain of the best candidate in each `_SearchState` of each family.

        A candidate is a hypothesis followed by an event; `rank` and `states` are (events, hypotheses). The lattice
        gets every candidate within the beam, as an arc to the survivor of its state. The survivor takes on their
        probability, and the gain is what that takes off its score.
        """
        families = self.beam.family
        best = lowest_of_each(rank[_NOTHING], families, len(self.alphas))
        limits = np.where(best - best.min() < self.family_beams, best + BEAM, -np.inf)
        events, parents = (rank < limits[families]).nonzero()

        # The candidates with the same family and state form a group, of which the best survives.
        ranks = rank[events, parents]
        groups = states[events, parents] + families[parents] * _STATES_PER_FAMILY
        losses = ranks - lowest_of_each(ranks, groups, len(self._survivor_of_group))[groups]
        kept = (losses == 0).nonzero()[0]

        self._survivor_of_group[groups[kept]] = np.arange(len(kept))
        children = self._survivor_of_group[groups]
        children[kept] = np.arange(len(kept))  # two that tie both survive
        lattice_events = np.where((events == _ACCENT_ONSET) & is_on[parents], _OFFSET_AND_ONSET, events)
        self.lattice.add(Arcs(step, families, parents, lattice_events, children, losses))
        return events[kept], parents[kept], np.log(np.bincount(children, np.exp(-losses)))

    def _impulse_price(self, at: IntArray) -> FloatArray:
        """The price of a phrase command for each hypothesis, given its estimate of the speaker's lead."""
        prices = self.prices
        variance = self.beam.traits[LEAD_VARIANCE] + LEAD_SCATTER**2
        lead_price = (prices.lead[at] - self.beam.traits[LEAD]) ** 2 / variance + np.log(variance / _PRICED_SCATTER**2)
        return np.minimum(prices.phrase_after_pause[at] + 0.5 * lead_price, prices.phrase[at])

    def _prices_of_events(
        self, at: IntArray, ages: IntArray, is_on: BoolArray, impulse_price: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The score and the rank of each hypothesis after each event, both as (events, hypotheses).

        The rank, by which hypotheses are pruned, is the score plus the prices that are sure to follow.
        """
        prices, so_far = self.prices, self.beam.score
        shortfall = self._shortfall()
        # An amplitude is paid for when a new command pushes it out of the filter.
        _, accent_shortfall, phrase_shortfall = shortfall
        ending = self.duration_price[ages[LAST_T1]] + prices.offset[at]
        accent_crowding = self.accent_crowding[ages[LAST_T2]]
        phrase_crowding = self.phrase_crowding[ages[LAST_T0]]

        score = np.empty((len(_EVENTS), len(so_far)))
        score[_NOTHING] = so_far + is_on * prices.holding[at]
        score[_ACCENT_ONSET] = so_far + is_on * ending + accent_crowding + prices.onset[at] + accent_shortfall
        score[_ACCENT_OFFSET] = so_far + np.where(is_on, ending, NEVER)
        score[_PHRASE_IMPULSE] = score[_NOTHING] + phrase_crowding + impulse_price + phrase_shortfall

        rank = score + shortfall.sum(axis=0)
        # An accent command that has outlasted the usual duration will cost at least this when it ends.
        overdue = is_on * self.overdue_price[ages[LAST_T1]]
        rank[_NOTHING] += overdue
        rank[_PHRASE_IMPULSE] += overdue
        rank[_ACCENT_ONSET] -= accent_shortfall
        rank[_PHRASE_IMPULSE] -= phrase_shortfall
        return score, rank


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


def _states_after_events(ages: IntArray, is_on: BoolArray) -> IntArray:
    """The number of the `_SearchState` that each event leads to, as (events, hypotheses)."""
    double_steps_since_phrase = (ages[LAST_T0] + 1) // 2
    steps_since_switch = np.where(is_on, ages[LAST_T1], ages[LAST_T2])
    phrase_age_bin = np.minimum(double_steps_since_phrase, _PHRASE_AGE_BINS - 1)
    accent_age_bin = np.minimum(steps_since_switch, _ACCENT_AGE_BINS - 1)
    accent_is_on = is_on.astype(int)

    after_nothing = _SearchState(phrase_age_bin, accent_is_on, accent_age_bin)
    after_onset = _SearchState(phrase_age_bin, accent_is_on=1, accent_age_bin=0)
    after_offset = _SearchState(phrase_age_bin, accent_is_on=0, accent_age_bin=0)
    after_impulse = _SearchState(phrase_age_bin=0, accent_is_on=accent_is_on, accent_age_bin=accent_age_bin)
    return np.array([state.number() for state in (after_nothing, after_onset, after_offset, after_impulse)])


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

"""The beam search, from left to right, for the most probable alpha and command times."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .... import progress
from ....arrays import BoolArray, FloatArray, IntArray
from ....speech.units import TIE, Speech
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand, accent_response
from ..target import BASE_SPREAD, Target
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
from .priors import NEVER, Prices, command_prices

# § The search over the speaker's constants: one family of hypotheses for each alpha, and what their scores say.


ALPHAS = (1.7, 2.25, ALPHA, 4.0)
# Of ln alpha between speakers, around that of `ALPHA`.
ALPHA_LOG_SPREAD = 0.3
# A phrase component peaks 1/alpha after its command, and speech resumes a little before that peak. At alpha 3 this
# lies between the 0.2 s of Hirose et al.'s Table 1 and the 1/alpha of their first estimate.
LEAD_IN_TIME_CONSTANTS = 0.75
# Standard deviations of that lead in seconds: between speakers, and of one that was given.
LEAD_SPREAD, GIVEN_LEAD_SPREAD = 0.07, 0.02
# The `misfit` of a contour that the model describes but for its microprosody.
CLOSE_MISFIT = 0.5
MISFIT_POWER = 3.0


def alphas_of(target: Target) -> FloatArray:
    return np.array([target.options.alpha] if target.options.alpha else ALPHAS)


def first_hypotheses(target: Target) -> Hypotheses:
    options, alphas = target.options, alphas_of(target)
    is_given = options.phrase_lead is not None
    leads = np.full(len(alphas), options.phrase_lead) if is_given else LEAD_IN_TIME_CONSTANTS / alphas
    variances = np.full(len(alphas), (GIVEN_LEAD_SPREAD if is_given else LEAD_SPREAD) ** 2)
    base_spread = 0.0 if options.base_frequency else BASE_SPREAD
    return Hypotheses.before_speech(alphas, leads, variances, np.log(target.expected_base), base_spread)


def doubt_of(misfit: float) -> float:
    """By how much the evidence for an alpha is discounted.

    Where the model describes a contour only loosely, the scores of the alphas differ by chance, and widely between
    one speaker's recordings. Then alpha should stay near its usual value, so that amplitudes stay comparable.
    """
    return max(misfit / CLOSE_MISFIT, 1.0) ** MISFIT_POWER


def believed_alpha(alphas: FloatArray, scores: FloatArray, misfit: float) -> float:
    """The posterior mean, given the best score of each family."""
    price = (scores - scores.min()) / doubt_of(misfit) + 0.5 * (np.log(alphas / ALPHA) / ALPHA_LOG_SPREAD) ** 2
    return float(np.exp(np.average(np.log(alphas), weights=np.exp(price.min() - price))))


# § The default extractor: a beam search, from left to right, for the most probable alpha and command times.
# § At each step every hypothesis may go on as it is, start or end an accent command, or add a phrase command.
# § The cost is linear in the length of the recording, and phrase components carry on through pauses by themselves.


STEP = 0.03
# The error of one fully weighted frame in ln Hz, widened because neighbouring frames err together.
SEARCH_FRAME_ERROR = 0.043
PHRASE_MAGNITUDE = (0.35, 0.2)  # mean and standard deviation
ACCENT_AMPLITUDE = (0.32, 0.2)
SMALLEST_AMPLITUDE = 0.1
# Where the speaker's usual size is known, the standard deviation and the smallest size are these shares of it.
OWN_SPREAD, OWN_SMALLEST = 0.4, 0.35
# The standard deviation of one speaker's leads after a pause, in seconds; and that for which the prices were set.
LEAD_SCATTER, _PRICED_SCATTER = 0.06, 0.08
ACCENT_DURATION = 0.24  # the mode of a log-normal prior
ACCENT_DURATION_SPREAD = 0.45
SHORTEST_SEARCHED_ACCENT = 0.08
# Phrase commands closer than this pay extra, and so do accent commands.
PHRASE_SPACING = 0.9
CROWDED_PHRASE_PRICE = 6.0
ACCENT_SPACING = 0.1
CROWDED_ACCENT_PRICE = 1.5
# A hypothesis that scores this much worse than the best one of its family is dropped.
BEAM = 10.0
# So is a whole family that lies this far behind, unless it is that of the usual alpha. Where the model fits loosely,
# a family must lead clearly to count, so this shrinks with the doubt. The misfit is known after so many voiced steps.
FAMILY_BEAM = 20.0
TELLING_STEPS = 60

# What can happen at a step.
_NOTHING, _ACCENT_ONSET, _ACCENT_OFFSET, _PHRASE_IMPULSE = _EVENTS = range(4)
# The lattice also tells an onset that ends the accent command before it.
_OFFSET_AND_ONSET = len(_EVENTS)
# The search starts this many steps before the voice, and goes on for this many after it.
_STEPS_BEFORE, _STEPS_AFTER = 28, 3
# Ages, in steps, beyond this all count as this.
_OLDEST = 399

# A new command shows in F0 only later, so pruning by score alone would drop it before it could prove itself.
# Hypotheses therefore compete only with others in the same situation: as long since the last phrase command (in bins
# of two steps), an accent command on or off alike, and as long since it went on or off. The last bins hold all
# greater ages, since by then the command has shown. The table gives each situation a number.
_PHRASE_AGE_BINS, _ACCENT_AGE_BINS = 14, 8
_OFF, _ON = 0, 1
_SITUATIONS = np.arange(_PHRASE_AGE_BINS * 2 * _ACCENT_AGE_BINS).reshape(_PHRASE_AGE_BINS, 2, _ACCENT_AGE_BINS)


@dataclass(frozen=True, eq=False, repr=False)
class CommandPosteriors:
    """What the search saw besides its best commands: the probability of a T0, a T1 and a T2 at each of `times`."""

    times: FloatArray
    impulses: FloatArray
    onsets: FloatArray
    offsets: FloatArray
    misfit: float  # the mean squared error of its predictions, each in its own standard deviations


def search_commands(
    speech: Speech, target: Target, seeds: CommandSet | None = None
) -> tuple[CommandSet, CommandPosteriors]:
    """Our own method: command times in seconds, on a grid of `STEP`, with rough amplitudes in ln Hz for `refine`.

    `seeds` are the commands that labels expect.
    """
    count = _STEPS_BEFORE + round((target.times[-1] - target.times[0]) / STEP) + _STEPS_AFTER
    # Each step lies on the middle one of its three frames.
    times = target.times[0] + STEP * (np.arange(count) - _STEPS_BEFORE + 1 / 3) - TIE
    search = _Search(target, times, command_prices(speech, times, seeds))
    search.run()
    alpha, best = search.choice()
    events = [(float(times[step]), event) for step, event in search.events_of(best)]
    phrases = [PhraseCommand(time, search.magnitude[0], alpha) for time, event in events if event == _PHRASE_IMPULSE]
    switches = [(time, event) for time, event in events if event != _PHRASE_IMPULSE]
    accents = [
        AccentCommand(onset, offset, target.options.usual_aa or ACCENT_AMPLITUDE[0], target.options.beta or BETA)
        for (onset, event), (offset, _) in pairwise([*switches, (float(times[-1]), _ACCENT_OFFSET)])
        if event == _ACCENT_ONSET
    ]
    _, onsets, offsets, impulses, both = search.lattice.probabilities[:, search.beam.family[best]].T
    evidence = CommandPosteriors(times, impulses, onsets + both, offsets + both, search.misfit)
    return CommandSet(target.expected_base, tuple(phrases), tuple(accents)), evidence


def _size_prior(usual: float | None, default: tuple[float, float]) -> tuple[tuple[float, float], float]:
    """The mean and standard deviation of a command's size, and the smallest that is not charged for."""
    return ((usual, OWN_SPREAD * usual), OWN_SMALLEST * usual) if usual else (default, SMALLEST_AMPLITUDE)


class _Search:
    def __init__(self, target: Target, times: FloatArray, prices: Prices) -> None:
        options = target.options
        self.prices = prices
        self.magnitude, smallest_phrase = _size_prior(options.usual_ap, PHRASE_MAGNITUDE)
        self.amplitude, smallest_accent = _size_prior(options.usual_aa, ACCENT_AMPLITUDE)
        if options.negative_accents:
            self.amplitude, smallest_accent = (0.1, 0.35), -9.0
        self.smallest = np.array([[smallest_accent], [smallest_accent], [smallest_phrase]])

        # The mean ln F0 of each step, and its variance; 0 where there is no voice.
        step_of_frame = np.round((target.times - times[0]) / STEP).astype(int)
        weight = np.bincount(step_of_frame, target.weights, len(times))
        divisor = np.maximum(weight, 1e-9)
        self.observed = np.bincount(step_of_frame, target.weights * target.log_f0, len(times)) / divisor
        self.noise = np.where(weight > 0, SEARCH_FRAME_ERROR**2 * options.command_price / divisor, 0.0)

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
        self.alphas, self.beam = alphas_of(target), first_hypotheses(target)
        self.lattice = Lattice(len(times), len(self.alphas), _OFFSET_AND_ONSET + 1)
        self.family_beams, self.heard_steps = np.where(self.alphas == ALPHA, np.inf, FAMILY_BEAM), 0
        self._places = np.zeros(len(self.alphas) * _SITUATIONS.size, int)
        self.history: list[tuple[int, IntArray]] = []

    def run(self) -> None:
        steps = self._steps_that_matter()
        for previous, step in pairwise([steps[0], *steps]):
            progress.reach(0.9 * step / len(self.noise))
            self.beam.advance((step - previous) * STEP, self.base_drift)
            ages = np.minimum(np.maximum(step - self.beam.steps, 0), _OLDEST)
            if self.noise[step]:
                last_on, last_off, previous_on, previous_off = self.response[ages[LAST_T1:]]
                self.beam.observe(self.observed[step], self.noise[step], last_on - last_off, previous_on - previous_off)
                self.heard_steps += 1
                if self.heard_steps % TELLING_STEPS == 0:
                    self.family_beams[self.alphas != ALPHA] = FAMILY_BEAM / doubt_of(self.misfit)
            self.history.append((step, self._branch(step, ages)))
            if self.lattice.is_full:
                self.lattice.settle(self.beam.score, self.beam.family)
        self.beam.score += self._shortfall().sum(axis=0)
        self.lattice.settle(self.beam.score, self.beam.family)

    @property
    def misfit(self) -> float:
        return float(self.beam.traits[MISFIT, np.argmin(self.beam.score)]) / self.heard_steps

    def choice(self) -> tuple[float, int]:
        """The believed alpha, and the best hypothesis of the living family nearest to that alpha."""
        beam = self.beam
        scores = lowest_of_each(beam.score, beam.family, len(self.alphas))
        # A family that was dropped counts as somewhat further behind than it was then.
        known = np.where(np.isfinite(scores), scores, scores.min() + 2 * self.family_beams.min())
        alpha = believed_alpha(self.alphas, known, self.misfit)
        family = np.argmin(np.where(np.isfinite(scores), np.abs(np.log(self.alphas / alpha)), np.inf))
        return alpha, int(np.argmin(np.where(beam.family == family, beam.score, np.inf)))

    def events_of(self, hypothesis: int) -> list[tuple[int, int]]:
        """As (step, event), in order."""
        found = []
        for step, (parents, events) in reversed(self.history):
            if events[hypothesis] != _NOTHING:
                found.append((step, int(events[hypothesis])))
            hypothesis = parents[hypothesis]
        return found[::-1]

    def _steps_that_matter(self) -> list[int]:
        """Deep in a pause nothing can happen, and where only a phrase command can, every other step will do."""
        after_voice = np.convolve(self.noise > 0, np.ones(8))[: len(self.noise)] > 0
        odd = np.arange(len(after_voice)) % 2 == 1
        return np.flatnonzero(after_voice | (self.prices.onset < NEVER) | ((self.prices.phrase < NEVER) & odd)).tolist()

    def _shortfall(self) -> FloatArray:
        """The price of the last Aa, the one before and the last Ap being too small, which their priors allow."""
        return (np.maximum(self.smallest - self.beam.mean[LAST_AA:], 0.0) * 25) ** 2

    def _branch(self, step: int, ages: IntArray) -> IntArray:
        """Let every hypothesis go on in each way, and keep the best. Returns the parent and the event of each."""
        is_on = self.beam.steps[LAST_T2] == STILL_ON
        impulse_price = self._impulse_price(step)
        score, rank = self._prices_of_events(step, ages, is_on, impulse_price)
        events, parents = self._survivors(step, rank, _situations_after_events(ages, is_on), is_on)
        self.beam = self.beam.children(parents, score[events, parents])

        # The children lie in the order of their events.
        onsets, offsets, impulses = events.searchsorted(_EVENTS[1:]).tolist()
        if onsets < offsets:
            self.beam.start_accents(slice(onsets, offsets), step, *self.amplitude)
        self.beam.end_accents(slice(offsets, impulses), step)
        if impulses < len(events):
            self.beam.add_phrases(slice(impulses, None), step, *self.magnitude)
            if isinstance(impulse_price, np.ndarray):
                follows_pause = impulse_price[parents[impulses:]] < self.prices.phrase[step]
                self.beam.learn_lead(slice(impulses, None), self.prices.lead[step], LEAD_SCATTER**2, follows_pause)
        return np.array((parents, events), np.uint16)

    def _survivors(
        self, step: int, rank: FloatArray, situations: IntArray, is_on: BoolArray
    ) -> tuple[IntArray, IntArray]:
        """The event and parent of the best in each situation of each family. The others go into the lattice."""
        families = self.beam.family
        best = lowest_of_each(rank[_NOTHING], families, len(self.alphas))
        limits = np.where(best - best.min() < self.family_beams, best + BEAM, -np.inf)
        events, parents = (rank < limits[families]).nonzero()
        rank, rivals = rank[events, parents], situations[events, parents] + families[parents] * _SITUATIONS.size
        losses = rank - lowest_of_each(rank, rivals, len(self.alphas) * _SITUATIONS.size)[rivals]
        kept = (losses == 0).nonzero()[0]
        self._places[rivals[kept]] = np.arange(len(kept))
        children = self._places[rivals]
        children[kept] = np.arange(len(kept))  # two that tie both live on
        told = np.where((events == _ACCENT_ONSET) & is_on[parents], _OFFSET_AND_ONSET, events)
        self.lattice.add(Arcs(step, families, parents, told, children, losses))
        return events[kept], parents[kept]

    def _impulse_price(self, step: int) -> FloatArray | float:
        """For each hypothesis, or for all alike away from pauses. Only every other step can have an impulse."""
        prices = self.prices
        if step % 2 == 0 or prices.phrase_after_pause[step] >= prices.phrase[step]:
            return prices.phrase[step] if step % 2 else NEVER
        variance = self.beam.traits[LEAD_VARIANCE] + LEAD_SCATTER**2
        surprise = (prices.lead[step] - self.beam.traits[LEAD]) ** 2 / variance + np.log(variance / _PRICED_SCATTER**2)
        return np.minimum(prices.phrase_after_pause[step] + 0.5 * surprise, prices.phrase[step])

    def _prices_of_events(
        self, step: int, ages: IntArray, is_on: BoolArray, impulse_price: FloatArray | float
    ) -> tuple[FloatArray, FloatArray]:
        """As (events, hypotheses): the score after each event, and that plus the prices which are sure to follow."""
        prices, so_far, shortfall = self.prices, self.beam.score, self._shortfall()
        # An amplitude is paid for when a new command pushes it out of the filter.
        _, accent_shortfall, phrase_shortfall = shortfall
        ending = self.duration_price[ages[LAST_T1]] + prices.offset[step]
        accent_crowding, phrase_crowding = self.accent_crowding[ages[LAST_T2]], self.phrase_crowding[ages[LAST_T0]]

        score = np.empty((len(_EVENTS), len(so_far)))
        score[_NOTHING] = so_far + is_on * prices.holding[step]
        score[_ACCENT_ONSET] = so_far + is_on * ending + accent_crowding + prices.onset[step] + accent_shortfall
        score[_ACCENT_OFFSET] = so_far + np.where(is_on, ending, NEVER)
        score[_PHRASE_IMPULSE] = score[_NOTHING] + phrase_crowding + impulse_price + phrase_shortfall

        rank, overdue = score + shortfall.sum(axis=0), is_on * self.overdue_price[ages[LAST_T1]]
        rank[_NOTHING] += overdue
        rank[_PHRASE_IMPULSE] += overdue
        rank[_ACCENT_ONSET] -= accent_shortfall
        rank[_PHRASE_IMPULSE] -= phrase_shortfall
        return score, rank


def _situations_after_events(ages: IntArray, is_on: BoolArray) -> IntArray:
    """The situation of each hypothesis after each of the `_EVENTS`, in their order."""
    phrase_age = np.minimum((ages[LAST_T0] + 1) // 2, _PHRASE_AGE_BINS - 1)
    accent_age = np.minimum(np.where(is_on, ages[LAST_T1], ages[LAST_T2]), _ACCENT_AGE_BINS - 1)
    on_or_off = is_on.astype(int)
    after_nothing = _SITUATIONS[phrase_age, on_or_off, accent_age]
    after_onset = _SITUATIONS[:, _ON, 0][phrase_age]
    after_offset = _SITUATIONS[:, _OFF, 0][phrase_age]
    after_impulse = _SITUATIONS[0][on_or_off, accent_age]
    return np.array([after_nothing, after_onset, after_offset, after_impulse])

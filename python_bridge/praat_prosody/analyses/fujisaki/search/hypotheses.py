"""The hypotheses of the beam search, and the lattice that gives the probability of each command time.

A hypothesis is a set of command times, with a Kalman filter for Fb and the amplitudes. Given the times, equation 3 is
linear in Fb and the amplitudes. So the filter integrates them out, and a hypothesis's score is the exact negative log
likelihood of the contour so far, plus the prices of its commands.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....arrays import BoolArray, FloatArray, IntArray

# Student's t in place of a normal error keeps a consonant's dip or a stray cluster from being fitted with a command.
DEGREES_OF_FREEDOM = 30.0

# What the filter estimates, in ln Hz. DRIVE is what still pushes the phrase component up after an impulse.
LOG_BASE, PHRASE_COMPONENT, DRIVE, LAST_AA, PREVIOUS_AA, LAST_AP = ESTIMATES = range(6)
# The command times that a hypothesis remembers, as steps of the search. Older accent commands have died away.
LAST_T0, LAST_T1, LAST_T2, PREVIOUS_T1, PREVIOUS_T2 = REMEMBERED = range(5)
# In place of a step: there has been no such command, or the accent command has no T2 yet.
LONG_AGO, STILL_ON = -(10**8), 10**8
# What a hypothesis holds about the speaker: alpha; how far phrase commands lead the speech after a pause, and the
# variance of that; and the sum of its squared errors, each in its own standard deviations.
FAMILY_ALPHA, LEAD, LEAD_VARIANCE, MISFIT = TRAITS = range(4)


# The rows of the filter's state: the covariances of each estimate, and then their means.
_COVARIANCES, _MEANS = slice(len(ESTIMATES)), len(ESTIMATES)


@dataclass
class Hypotheses:
    """The last axis of each array has one hypothesis per column.

    A search takes its time by the number of NumPy calls in a step, not by their size. So the means and covariances are
    one array, which one call updates.
    """

    score: FloatArray
    family: IntArray  # which of the first hypotheses it descends from
    traits: FloatArray  # (TRAITS, hypotheses)
    steps: IntArray  # (REMEMBERED, hypotheses)
    state: FloatArray  # (ESTIMATES + 1, ESTIMATES, hypotheses)

    @classmethod
    def before_speech(
        cls, alphas: FloatArray, leads: FloatArray, lead_variances: FloatArray, log_base: float, base_spread: float
    ) -> "Hypotheses":
        """One hypothesis with no commands for each family, given its alpha."""
        count = len(alphas)
        traits = np.array([alphas, leads, lead_variances, np.zeros(count)])
        state = np.zeros((len(ESTIMATES) + 1, len(ESTIMATES), count))
        state[_MEANS, LOG_BASE], state[LOG_BASE, LOG_BASE] = log_base, base_spread**2
        # A command that does not exist must not be charged for being too small.
        state[_MEANS, LAST_AA:] = 1.0
        return cls(np.zeros(count), np.arange(count), traits, np.full((len(REMEMBERED), count), LONG_AGO), state)

    @property
    def sizes(self) -> FloatArray:
        """The estimates of the last Aa, the Aa before it, and the last Ap, as (3, hypotheses)."""
        return self.state[_MEANS, LAST_AA:]

    def children(self, parents: IntArray, score: FloatArray) -> "Hypotheses":
        """Copies of the hypotheses with the indices `parents`, with new scores."""
        traits, steps = self.traits.take(parents, 1, mode="clip"), self.steps.take(parents, 1, mode="clip")
        return Hypotheses(score, self.family[parents], traits, steps, self.state.take(parents, 2, mode="clip"))

    def advance(self, seconds: float, base_drift: float) -> None:
        """The filter's prediction step: equation 1 as a state equation. `base_drift` is ln Fb's variance per second."""
        decay = np.exp(self.traits[FAMILY_ALPHA] * -seconds)
        for rows in (self.state, self.state.swapaxes(0, 1)):
            phrase_component, with_drive = rows[PHRASE_COMPONENT], rows[PHRASE_COMPONENT : DRIVE + 1]
            phrase_component += seconds * rows[DRIVE]
            with_drive *= decay
        self.state[LOG_BASE, LOG_BASE] += base_drift * seconds

    def observe(self, log_f0: FloatArray, noise: FloatArray, accent_shapes: FloatArray) -> None:
        """The filter's update step: score the ln F0 at each one's step, of variance `noise`, and correct the estimates.

        The two rows of `accent_shapes` are the present heights of the last two accent commands, were their Aa 1.
        """
        # What each estimate is multiplied by in equation 3.
        factors = np.zeros(self.state.shape[1:])
        factors[LOG_BASE : PHRASE_COMPONENT + 1], factors[LAST_AA : PREVIOUS_AA + 1] = 1.0, accent_shapes
        # The covariance of each estimate with the predicted ln F0; and in the last row, the prediction's excess.
        with_f0 = np.einsum("ieh,eh->ih", self.state, factors)
        covariances, excess = with_f0[_COVARIANCES], with_f0[_MEANS]
        excess -= log_f0
        variance = np.einsum("eh,eh->h", covariances, factors) + noise
        scaled_square = excess * excess / (variance * DEGREES_OF_FREEDOM)
        misfit = (DEGREES_OF_FREEDOM + 1) * np.log1p(scaled_square)
        self.score += 0.5 * (np.log(variance) + misfit)
        self.traits[MISFIT] += misfit
        gain = covariances / (variance + noise * scaled_square)
        self.state -= with_f0[:, None] * gain

    def start_accents(self, columns: slice, step: int, amplitude: float, spread: float) -> None:
        """Start an accent command in the hypotheses `columns`. One that is still on ends here.

        `amplitude` and `spread` are the mean and standard deviation of the prior on Aa.
        """
        steps, state = self.steps[:, columns], self.state[..., columns]
        steps[PREVIOUS_T1:] = np.minimum(steps[LAST_T1 : LAST_T2 + 1], step)
        steps[LAST_T1], steps[LAST_T2] = step, STILL_ON
        for rows in (state, state.swapaxes(0, 1)):
            rows[PREVIOUS_AA] = rows[LAST_AA]
            rows[LAST_AA] = 0.0
        state[_MEANS, LAST_AA], state[LAST_AA, LAST_AA] = amplitude, spread**2

    def end_accents(self, columns: slice, step: int) -> None:
        """End the accent command that is on in the hypotheses `columns`."""
        self.steps[LAST_T2, columns] = step

    def add_phrases(self, columns: slice, step: int, magnitude: float, spread: float) -> None:
        """Add a phrase command to the hypotheses `columns`, with this mean and standard deviation for its Ap."""
        state, drive = self.state[..., columns], self.traits[FAMILY_ALPHA, columns] ** 2
        self.steps[LAST_T0, columns] = step
        state[LAST_AP] = state[:, LAST_AP] = 0.0
        state[_MEANS, LAST_AP], state[LAST_AP, LAST_AP] = magnitude, spread**2
        state[DRIVE, LAST_AP] = state[LAST_AP, DRIVE] = covariance = spread**2 * drive
        state[_MEANS, DRIVE] += magnitude * drive
        state[DRIVE, DRIVE] += covariance * drive

    def learn_lead(self, columns: slice, lead: FloatArray, noise: float, follows_pause: BoolArray) -> None:
        """Update the speaker's lead from a phrase command `lead` seconds before the speech, with variance `noise`.

        Of the hypotheses `columns`, only those change whose command `follows_pause`.
        """
        traits = self.traits[:, columns]
        gain = follows_pause * traits[LEAD_VARIANCE] / (traits[LEAD_VARIANCE] + noise)
        traits[LEAD] += gain * (lead - traits[LEAD])
        traits[LEAD_VARIANCE] *= 1 - gain


# Hypotheses that parted this many steps ago have merged or been pruned, so the arcs of older steps can be forgotten.
_OPEN_STEPS = 150


class Arcs(NamedTuple):
    """The transitions from the hypotheses before a step (parents) to those after it. Several may lead to one child."""

    step: int
    parent_count: int
    parents: IntArray
    children: IntArray
    kinds: IntArray  # the family and the event, as one index
    shares: FloatArray  # how much of its child's probability comes by each arc


class Lattice:
    """How probable each event of the search is, counting all the hypotheses that were merged into the survivors.

    `probabilities` is (steps, families, events). Each family's are as if it were the only one.
    """

    def __init__(self, steps: int, families: int, events: int) -> None:
        self.probabilities = np.zeros((steps, families, events), np.float32)
        self._arcs: list[Arcs] = []

    def add(self, arcs: Arcs) -> None:
        """Add the arcs of the next step."""
        self._arcs.append(arcs)

    @property
    def is_full(self) -> bool:
        """Whether so many arcs are stored that a `backward_pass` is due."""
        return len(self._arcs) > 4 * _OPEN_STEPS

    def backward_pass(self, scores: FloatArray, families: IntArray) -> None:
        """Fill in `probabilities` from the scores of the present hypotheses, and forget all but the latest arcs."""
        by_kind = self.probabilities.reshape(len(self.probabilities), -1)
        mass = np.exp(lowest_of_each(scores, families, self.probabilities.shape[1])[families] - scores)
        mass /= np.bincount(families, mass)[families]
        for arcs in reversed(self._arcs):
            flow = arcs.shares * mass[arcs.children]
            by_kind[arcs.step] = np.bincount(arcs.kinds, flow, by_kind.shape[1])
            mass = np.bincount(arcs.parents, flow, arcs.parent_count)
        del self._arcs[:-_OPEN_STEPS]


def lowest_of_each(values: FloatArray, groups: IntArray, count: int) -> FloatArray:
    """The lowest of the `values` in each of `count` groups, numbered from 0; infinity for an empty group."""
    lowest = np.empty(count)
    lowest.fill(np.inf)
    np.minimum.at(lowest, groups, values)
    return lowest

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


@dataclass
class Hypotheses:
    """The last axis of each array has one hypothesis per column."""

    score: FloatArray
    family: IntArray  # which of the first hypotheses it descends from
    traits: FloatArray  # (TRAITS, hypotheses)
    steps: IntArray  # (REMEMBERED, hypotheses)
    mean: FloatArray  # (ESTIMATES, hypotheses)
    covariance: FloatArray  # (ESTIMATES, ESTIMATES, hypotheses)

    @classmethod
    def before_speech(
        cls, alphas: FloatArray, leads: FloatArray, lead_variances: FloatArray, log_base: float, base_spread: float
    ) -> "Hypotheses":
        """One hypothesis with no commands for each family, given its alpha."""
        count = len(alphas)
        score = np.zeros(count)
        traits = np.array([alphas, leads, lead_variances, np.zeros(count)])
        mean = np.zeros((len(ESTIMATES), count))
        covariance = np.zeros((len(ESTIMATES), len(ESTIMATES), count))
        mean[LOG_BASE] = log_base
        covariance[LOG_BASE, LOG_BASE] = base_spread**2
        # A command that does not exist must not be charged for being too small.
        mean[LAST_AA:] = 1.0
        return cls(score, np.arange(count), traits, np.full((len(REMEMBERED), count), LONG_AGO), mean, covariance)

    def children(self, parents: IntArray, score: FloatArray) -> "Hypotheses":
        """Copies of the hypotheses with the indices `parents`, with new scores."""
        traits, mean, covariance = (values.take(parents, -1) for values in (self.traits, self.mean, self.covariance))
        return Hypotheses(score, self.family[parents], traits, self.steps.take(parents, 1), mean, covariance)

    def advance(self, seconds: float, base_drift: float) -> None:
        """The filter's prediction step: equation 1 as a state equation. `base_drift` is ln Fb's variance per second."""
        decay = np.exp(self.traits[FAMILY_ALPHA] * -seconds)
        for rows in (self.mean, self.covariance, self.covariance.swapaxes(0, 1)):
            rows[PHRASE_COMPONENT] += seconds * rows[DRIVE]
            rows[PHRASE_COMPONENT : DRIVE + 1] *= decay
        self.covariance[LOG_BASE, LOG_BASE] += base_drift * seconds

    def observe(
        self, log_f0: FloatArray, noise: FloatArray, last_shape: FloatArray, previous_shape: FloatArray
    ) -> None:
        """The filter's update step: score the ln F0 at each one's step, of variance `noise`, and correct the estimates.

        The shapes are the present heights of the last two accent commands, were their amplitudes 1.
        """

        def equation_3(rows: FloatArray) -> FloatArray:
            return (
                rows[LOG_BASE]
                + rows[PHRASE_COMPONENT]
                + last_shape * rows[LAST_AA]
                + previous_shape * rows[PREVIOUS_AA]
            )

        covariance_with_f0 = equation_3(self.covariance)
        variance = equation_3(covariance_with_f0) + noise
        error = log_f0 - equation_3(self.mean)
        scaled_square = error * error / (variance * DEGREES_OF_FREEDOM)
        misfit = (DEGREES_OF_FREEDOM + 1) * np.log1p(scaled_square)
        self.score += 0.5 * (np.log(variance) + misfit)
        self.traits[MISFIT] += misfit
        gain = covariance_with_f0 / (variance + noise * scaled_square)
        self.mean += gain * error
        self.covariance -= gain[:, None] * covariance_with_f0

    def start_accents(self, columns: slice, step: int, amplitude: float, spread: float) -> None:
        """Start an accent command in the hypotheses `columns`. One that is still on ends here.

        `amplitude` and `spread` are the mean and standard deviation of the prior on Aa.
        """
        steps, mean, covariance = self.steps[:, columns], self.mean[:, columns], self.covariance[..., columns]
        steps[PREVIOUS_T1], steps[PREVIOUS_T2] = steps[LAST_T1], np.minimum(steps[LAST_T2], step)
        steps[LAST_T1], steps[LAST_T2] = step, STILL_ON
        for rows in (mean, covariance, covariance.swapaxes(0, 1)):
            rows[PREVIOUS_AA] = rows[LAST_AA]
            rows[LAST_AA] = 0.0
        mean[LAST_AA], covariance[LAST_AA, LAST_AA] = amplitude, spread**2

    def end_accents(self, columns: slice, step: int) -> None:
        """End the accent command that is on in the hypotheses `columns`."""
        self.steps[LAST_T2, columns] = step

    def add_phrases(self, columns: slice, step: int, magnitude: float, spread: float) -> None:
        """Add a phrase command to the hypotheses `columns`, with this mean and standard deviation for its Ap."""
        mean, covariance = self.mean[:, columns], self.covariance[..., columns]
        self.steps[LAST_T0, columns] = step
        mean[LAST_AP] = covariance[LAST_AP] = covariance[:, LAST_AP] = 0.0
        impulse = np.zeros(mean.shape)
        impulse[DRIVE], impulse[LAST_AP] = self.traits[FAMILY_ALPHA, columns] ** 2, 1.0
        mean += magnitude * impulse
        covariance += spread**2 * impulse * impulse[:, None]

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
    families: IntArray  # of each hypothesis before the step
    parents: IntArray
    events: IntArray
    children: IntArray
    losses: FloatArray  # how much worse each arc scores than its child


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
        _, family_count, event_count = self.probabilities.shape
        mass = np.exp(lowest_of_each(scores, families, family_count)[families] - scores)
        mass /= np.bincount(families, mass)[families]
        for arcs in reversed(self._arcs):
            # Each child shares its probability among the arcs that lead to it, in proportion to their odds.
            odds = np.exp(-arcs.losses)
            flow = odds * (mass / np.bincount(arcs.children, odds))[arcs.children]
            cells = arcs.families[arcs.parents] * event_count + arcs.events  # (family, event) as one index
            self.probabilities[arcs.step].flat = np.bincount(cells, flow, family_count * event_count)
            mass = np.bincount(arcs.parents, flow, len(arcs.families))
        del self._arcs[:-_OPEN_STEPS]


def lowest_of_each(values: FloatArray, groups: IntArray, count: int) -> FloatArray:
    """The lowest of the `values` in each of `count` groups, numbered from 0; infinity for an empty group."""
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, groups, values)
    return lowest

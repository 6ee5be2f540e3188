"""The default method, which is this program's own and not a published one.

A first search tells how closely the model can describe the contour. Where it does so closely, that search also gives
alpha and beta. Where it does so loosely, the contour cannot tell them, and they keep their usual values. The change is
gradual, so that no hair's breadth decides. Then six searches, with their steps a frame apart, give the probability of
each command time, and the commands are their consensus.
"""

from dataclasses import dataclass, replace

import numpy as np

from ....speech.units import Speech
from ..model import ALPHA, BETA, AccentCommand, Command, CommandSet, PhraseCommand
from ..readings import disputed, nearest_to
from ..refine import refine
from ..target import WEIGHT_POWER, Target
from .beam import ACCENT_AMPLITUDE, ALPHAS, PHRASE_MAGNITUDE, SHIFTS, BeamSearch, alpha_discount, search_times
from .consensus import Against, CommandPosteriors, agreed_accents, agreed_impulses
from .priors import CLOSE_FIT, Balance, balance_at, command_prices

# The fit goes from loose to close as the first search's misfit lies below 1 by these sums over its voiced steps. So a
# second of speech cannot pass by chance. Only so many steps count, so that a long recording needs a margin too.
CLOSE_FIT_MARGINS, MOST_STEPS_FOR_MARGIN = (24.0, 42.0), 170
# Any model fits a monotonous voice closely. So the margin is scaled by the standard deviation of ln F0, over this.
LIVELY_SPREAD = 0.2
# Once the misfit lies above 1 by this sum, the fit is loose, and the first search need not go on.
LOOSE_FIT_MARGIN = 22.0
# The first search takes no more than this many trusted frames, which is about two minutes of speech.
FIRST_SEARCH_FRAMES = 7000
# How far refinement may move the alpha that the search found, in 1/s.
SEARCHED_ALPHA_SPREAD = 0.5
# The speaker's lowest ln F0 is taken to lie the third figure below the mean of the frames between these two quantiles.
# A single quantile would jump with one faint frame, and Fb and all amplitudes with it.
LOW_RANGE, LOWEST_BELOW_LOW = (0.01, 0.15), 0.03
# The shift of support that gives the other reading. One that wins by the second already is about as good as the first.
OTHER_READING_SHIFT, EQUALLY_GOOD_SHIFT = 0.25, 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Search:
    """What the search has found out about a contour."""

    target: Target  # with the weights, the priors and the fixed constants under which its commands are refined
    alpha: float
    beta: float
    posteriors: CommandPosteriors
    misfit: float  # the mean squared error of the first search's predictions, each in its own standard deviations
    closeness: float  # from 0 for a loose fit to 1 for a close one

    def commands(self, present: CommandSet | None = None, shift: float = OTHER_READING_SHIFT) -> CommandSet:
        """The agreed commands, or the other reading beside the `present` ones.

        The amplitudes and Fb are only the expected ones, which `refine` then fits.
        """
        target, options = self.target, self.target.options
        magnitude, amplitude = options.usual_ap or PHRASE_MAGNITUDE[0], options.usual_aa or ACCENT_AMPLITUDE[0]
        against = Against(present, shift) if present else None
        impulses = agreed_impulses(self.posteriors, float(target.times[0]), against)
        return CommandSet(
            target.expected_base,
            tuple(PhraseCommand(onset, magnitude, self.alpha) for onset in impulses),
            tuple(AccentCommand(t1, t2, amplitude, self.beta) for t1, t2 in agreed_accents(self.posteriors, against)),
        )

    def with_two_readings(self, commands: CommandSet) -> set[Command]:
        """Those of the refined `commands` at which another reading is about as good."""
        agreed = self.commands()
        in_doubt = disputed(agreed, self.commands(agreed, EQUALLY_GOOD_SHIFT))
        return {nearest for command in in_doubt if (nearest := nearest_to(command, commands))}


def run_search(speech: Speech, target: Target, seeds: CommandSet | None = None) -> Search:
    """Search the whole of `target`. `seeds` are the commands that labels expect.

    The first search is run without them, so that labels do not change what amplitudes mean.
    """
    options = target.options
    if options.base_from == "fit" and not options.negative_accents:
        target = replace(target, log_lowest=_low_log_f0(target) - LOWEST_BELOW_LOW)
    first = _first_search(speech, target)
    alpha, beta = options.alpha or ALPHA, options.beta or BETA
    if first.closeness:
        refined = refine(first.commands(), first.target)
        alpha += first.closeness * (refined.alpha - alpha)
        beta += first.closeness * (refined.beta - beta) if refined.accents else 0.0
        target = replace(target, alpha=first.target.alpha, alpha_spread=first.target.alpha_spread)
    balance = balance_at(first.closeness)
    target = _under(balance, target)
    fixed = replace(target, options=replace(options, alpha=alpha, beta=beta))
    prices = command_prices(speech, search_times(target), seeds, balance)
    search = BeamSearch(fixed, prices, balance.frame_error, np.full(len(SHIFTS), alpha), np.array(SHIFTS))
    search.run()
    posteriors = search.posteriors(range(len(SHIFTS)))
    return Search(target if first.closeness == 1 else fixed, alpha, beta, posteriors, first.misfit, first.closeness)


def _first_search(speech: Speech, target: Target) -> Search:
    """A search that trusts the contour, with a family for each of the `ALPHAS` unless alpha is fixed."""
    if len(target.times) > FIRST_SEARCH_FRAMES:
        target = target.between(target.times[0], target.times[FIRST_SEARCH_FRAMES])
    # The user's price of a command says nothing about how well the model fits.
    target = replace(_under(CLOSE_FIT, target), options=replace(target.options, command_price=1.0))
    alphas = np.array([target.options.alpha] if target.options.alpha else ALPHAS)
    prices = command_prices(speech, search_times(target), None, CLOSE_FIT)
    search = BeamSearch(target, prices, CLOSE_FIT.frame_error, alphas, np.zeros(len(alphas), int))
    search.run(greatest_excess=LOOSE_FIT_MARGIN)
    alpha, family = search.best_alpha()
    misfit = search.misfit
    spread = np.sqrt(np.cov(target.log_f0, aweights=target.weights, ddof=0))
    margin = (1 - misfit) * min(search.voiced_steps, MOST_STEPS_FOR_MARGIN) * spread / LIVELY_SPREAD
    closeness = float(np.interp(margin, CLOSE_FIT_MARGINS, (0.0, 1.0)))
    target = replace(target, alpha=alpha, alpha_spread=SEARCHED_ALPHA_SPREAD / np.sqrt(alpha_discount(misfit)))
    return Search(target, alpha, target.options.beta or BETA, search.posteriors([family]), misfit, closeness)


def _under(balance: Balance, target: Target) -> Target:
    return replace(target, weights=target.weights**balance.weight_power, spreads=balance.spreads)


def _low_log_f0(target: Target) -> float:
    """The mean ln F0 of the `LOW_RANGE`, in which a frame counts by the square of its weight in the speech."""
    order = np.argsort(target.log_f0, kind="stable")
    shares = np.cumsum(target.weights[order] ** (2 / WEIGHT_POWER))
    inside = np.diff(np.clip(shares / shares[-1], *LOW_RANGE), prepend=LOW_RANGE[0])
    return float(np.average(target.log_f0[order], weights=inside))

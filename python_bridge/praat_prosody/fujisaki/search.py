"""The default extractor: a beam search, from left to right, for the most probable command times.

Given the times, equation 3 is linear in Fb and the amplitudes. So each hypothesis carries a Kalman filter that
integrates them out, and its score is the exact likelihood of the contour so far plus the prices of its commands.
The cost is linear in the length of the recording, and phrase components carry on through pauses by themselves.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, IntArray
from ..speech import Speech
from ..speech.units import TIE
from .model import ALPHA, BETA, AccentCommand, Commands, PhraseCommand, accent_response
from .priors import NEVER, Prices, command_prices
from .target import BASE_SPREAD, Target

STEP = 0.03
# The error of one fully weighted frame in ln Hz, widened because neighbouring frames err together.
FRAME_ERROR = 0.043
# Student's t in place of a normal error keeps a consonant's dip or a stray cluster from buying a command.
DEGREES_OF_FREEDOM = 30.0
PHRASE_MAGNITUDE = (0.35, 0.2)  # mean and standard deviation
ACCENT_AMPLITUDE = (0.32, 0.2)
SMALLEST_AMPLITUDE = 0.1
ACCENT_DURATION = 0.24  # the mode of a log-normal prior
ACCENT_DURATION_SPREAD = 0.45
SHORTEST_ACCENT = 0.08
# Phrase commands closer than this pay extra, and so do accent commands.
PHRASE_SPACING = 0.9
CROWDED_PHRASE_PRICE = 6.0
ACCENT_SPACING = 0.1
CROWDED_ACCENT_PRICE = 1.5
BEAM = 14.0

# The filter's state: ln Fb, the phrase component and its drive, the last two Aa, and the last Ap.
_BASE, _PHRASE, _DRIVE, _AA, _OLD_AA, _AP = range(6)
# The steps of the last T0, T1 and T2, and of the T1 and T2 before those.
_T0, _T1, _T2, _OLD_T1, _OLD_T2 = range(5)
_STAY, _ONSET, _OFFSET, _IMPULSE = range(4)
_LONG_AGO, _STILL_ON = -(10**8), 10**8
_AGES = 400


@dataclass
class _Beam:
    """The live hypotheses, one per column."""

    score: FloatArray
    steps: IntArray
    mean: FloatArray
    covariance: FloatArray


def search_commands(speech: Speech, target: Target, seeds: Commands | None = None) -> Commands:
    """Command times on a grid of `STEP`, with rough amplitudes for `refine`. `seeds` are what labels expect."""
    # Each step lies on the middle one of its three frames, and they start 0.7 s before the voice.
    count = round((target.times[-1] - target.times[0]) / STEP) + 27
    times = target.times[0] + STEP * (np.arange(count) - 24 + 1 / 3) - TIE
    events = _Search(target, times, command_prices(speech, times, seeds)).run()
    alpha, beta = target.options.alpha or ALPHA, target.options.beta or BETA
    phrases = [PhraseCommand(float(times[k]), PHRASE_MAGNITUDE[0], alpha) for k, event in events if event == _IMPULSE]
    switches = [(float(times[k]), event) for k, event in events if event != _IMPULSE] + [(float(times[-1]), _OFFSET)]
    accents = [
        AccentCommand(onset, offset, ACCENT_AMPLITUDE[0], beta)
        for (onset, event), (offset, _) in itertools.pairwise(switches)
        if event == _ONSET
    ]
    return Commands(target.expected_base, tuple(phrases), tuple(accents))


class _Search:
    def __init__(self, target: Target, times: FloatArray, prices: Prices) -> None:
        options = target.options
        self.prices, self.alpha = prices, options.alpha or ALPHA
        self.amplitude = (0.1, 0.35) if options.negative_accents else ACCENT_AMPLITUDE
        self.smallest = np.array(
            [[-9.0 if options.negative_accents else SMALLEST_AMPLITUDE]] * 2 + [[SMALLEST_AMPLITUDE]]
        )
        bins = np.round((target.times - times[0]) / STEP).astype(int)
        weight = np.bincount(bins, target.weights, len(times))
        self.observed = np.bincount(bins, target.weights * target.log_f0, len(times)) / np.maximum(weight, 1e-9)
        self.noise = np.where(weight > 0, FRAME_ERROR**2 * options.command_price / np.maximum(weight, 1e-9), 0.0)
        ages = STEP * np.arange(_AGES)
        self.response = accent_response(ages, beta=options.beta or BETA)
        spread = np.log(np.maximum(ages, 1e-3) / ACCENT_DURATION) / ACCENT_DURATION_SPREAD
        self.duration_price = np.where(ages < SHORTEST_ACCENT, NEVER, np.hypot(spread, 1.0) - 1 + spread**2 / 8)
        self.overdue_price = np.where(ages > ACCENT_DURATION, self.duration_price, 0.0)
        self.phrase_crowding = np.where(
            ages < 0.3, NEVER, CROWDED_PHRASE_PRICE * np.maximum(1 - ages / PHRASE_SPACING, 0)
        )
        self.accent_crowding = CROWDED_ACCENT_PRICE * np.maximum(1 - ages / ACCENT_SPACING, 0)
        mean, covariance = np.zeros((6, 1)), np.zeros((6, 6, 1))
        mean[_BASE], mean[_AA:] = np.log(target.expected_base), 1.0
        covariance[_BASE, _BASE] = 0.0 if options.base_frequency else BASE_SPREAD**2
        self.base_drift = 0.0 if options.base_frequency else 0.01**2
        self.beam = _Beam(np.zeros(1), np.full((5, 1), _LONG_AGO), mean, covariance)

    def run(self) -> list[tuple[int, int]]:
        """The best hypothesis, as (step, event) in order."""
        prices = self.prices
        heard = np.convolve(self.noise > 0, np.ones(8))[: len(self.noise)] > 0
        # Deep in a pause nothing can happen, and where only a phrase command can, every other step will do.
        odd = np.arange(len(heard)) % 2 == 1
        steps = np.flatnonzero(heard | (prices.onset < NEVER) | ((prices.phrase < NEVER) & odd)).tolist()
        history = []
        for previous, step in zip([steps[0], *steps], steps, strict=False):
            self._advance((step - previous) * STEP)
            ages = np.clip(step - self.beam.steps, 0, _AGES - 1)
            if self.noise[step]:
                self._observe(step, ages)
            history.append(self._branch(step, ages))
        index, events = int(np.argmin(self.beam.score + self._shortfall().sum(axis=0))), []
        for step, choices in zip(reversed(steps), reversed(history), strict=True):
            index, event = divmod(int(choices[index]), 4)
            if event != _STAY:
                events.append((step, event))
        return events[::-1]

    def _advance(self, seconds: float) -> None:
        """Equation 1 as a state equation."""
        beam, decay = self.beam, np.exp(-self.alpha * seconds)
        for rows in (beam.mean, beam.covariance, beam.covariance.swapaxes(0, 1)):
            rows[_PHRASE] += seconds * rows[_DRIVE]
            rows[_PHRASE : _DRIVE + 1] *= decay
        beam.covariance[_BASE, _BASE] += self.base_drift * seconds

    def _observe(self, step: int, ages: IntArray) -> None:
        beam, response, noise = self.beam, self.response[ages[_T1:]], self.noise[step]
        new, old = response[0] - response[1], response[2] - response[3]
        mean, covariance = beam.mean, beam.covariance
        spread = covariance[_BASE] + covariance[_PHRASE] + new * covariance[_AA] + old * covariance[_OLD_AA]
        variance = spread[_BASE] + spread[_PHRASE] + new * spread[_AA] + old * spread[_OLD_AA] + noise
        error = self.observed[step] - (mean[_BASE] + mean[_PHRASE] + new * mean[_AA] + old * mean[_OLD_AA])
        surprise = error * error / (variance * DEGREES_OF_FREEDOM)
        beam.score += 0.5 * (np.log(variance) + (DEGREES_OF_FREEDOM + 1) * np.log1p(surprise))
        gain = spread / (variance + noise * surprise)
        mean += gain * error
        covariance -= gain[:, None] * spread

    def _shortfall(self) -> FloatArray:
        """The price of amplitudes that came out too small or negative, which the normal priors do not forbid."""
        return (np.maximum(self.smallest - self.beam.mean[_AA:], 0.0) * 25) ** 2

    def _branch(self, step: int, ages: IntArray) -> IntArray:
        """Let every hypothesis go on in each way, and keep the best of those whose recent events are the same.

        A new command shows in F0 only later, so plain pruning by score would drop it before it could prove itself.
        """
        beam, prices = self.beam, self.prices
        on, shortfall = beam.steps[_T2] == _STILL_ON, self._shortfall()
        ending = self.duration_price[ages[_T1]] + prices.offset[step]
        score = np.empty((4, len(on)))
        score[_STAY] = beam.score + on * prices.holding[step]
        score[_ONSET] = beam.score + on * ending + self.accent_crowding[ages[_T2]] + prices.onset[step] + shortfall[1]
        score[_OFFSET] = beam.score + np.where(on, ending, NEVER)
        impulse_price = prices.phrase[step] if step % 2 else NEVER
        score[_IMPULSE] = score[_STAY] + self.phrase_crowding[ages[_T0]] + impulse_price + shortfall[2]
        rank = score + shortfall.sum(axis=0)
        rank[::3] += on * self.overdue_price[ages[_T1]]
        rank[_ONSET] -= shortfall[1]
        rank[_IMPULSE] -= shortfall[2]

        phrase_key = np.minimum((ages[_T0] + 1) // 2, 13) * 16
        accent_key = np.where(on, 8 + np.minimum(ages[_T1], 7), np.minimum(ages[_T2], 7))
        keys = np.concatenate([phrase_key + accent_key, phrase_key + 8, phrase_key, accent_key])
        rank = rank.ravel()
        alive = np.flatnonzero(rank < rank.min() + BEAM)
        alive = alive[np.argsort(-rank[alive], kind="stable")]
        best = np.full(14 * 16, -1)
        best[keys[alive]] = alive  # of repeated keys the last, the best, stays
        kept = np.sort(best[best >= 0])
        event, parent = np.divmod(kept, len(on))
        self.beam = _Beam(
            score.ravel()[kept], beam.steps.take(parent, 1), beam.mean.take(parent, 1), beam.covariance.take(parent, 2)
        )
        self._apply(step, *np.searchsorted(event, [_ONSET, _OFFSET, _IMPULSE]).tolist())
        return (4 * parent + event).astype(np.int16)

    def _apply(self, step: int, onsets: int, offsets: int, impulses: int) -> None:
        """Give the new hypotheses their events. They lie in order of event, from these columns on."""
        beam = self.beam
        beam.steps[_T2, offsets:impulses] = step
        if offsets > onsets:
            steps, mean, covariance = (a[..., onsets:offsets] for a in (beam.steps, beam.mean, beam.covariance))
            steps[_OLD_T1:] = np.minimum(steps[_T1:_OLD_T1], step)
            steps[_T1], steps[_T2] = step, _STILL_ON
            for rows in (mean, covariance, covariance.swapaxes(0, 1)):
                rows[_OLD_AA] = rows[_AA]
                rows[_AA] = 0.0
            mean[_AA], covariance[_AA, _AA] = self.amplitude[0], self.amplitude[1] ** 2
        if impulses < len(beam.score):
            mean, covariance = beam.mean[:, impulses:], beam.covariance[..., impulses:]
            beam.steps[_T0, impulses:] = step
            mean[_AP] = covariance[_AP] = covariance[:, _AP] = 0.0
            impulse = np.array([0, 0, self.alpha**2, 0, 0, 1])[:, None]
            mean += PHRASE_MAGNITUDE[0] * impulse
            covariance += (PHRASE_MAGNITUDE[1] ** 2 * impulse * impulse.T)[..., None]

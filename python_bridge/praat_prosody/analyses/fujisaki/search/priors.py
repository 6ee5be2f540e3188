"""Where commands are likely: the price, in negative log probability, of starting or ending one at each time.

The prices were set on the natural and synthetic sets that docs/figures.md reports.
"""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....arrays import BoolArray, FloatArray, IntArray
from ....formats.audio.signal import FRAME_STEP
from ....speech.pauses import speech_stretches
from ....speech.units import TIE, Speech
from ...boundaries.result import phrase_start_probabilities
from ...prominence.result import accent_scores
from ..model import CommandSet
from ..target import Spreads

NEVER = 1e6  # the price of what is not allowed
# A phrase command costs this before the speech resumes after a pause, and this at most after a pause of no length.
PHRASE_AFTER_PAUSE_PRICE, PHRASE_AFTER_CLOSURE_PRICE = -1.0, 4.1
# It goes with the end of a pause that lies this far after it, in seconds; at best and at most.
USUAL_LEAD, LONGEST_LEAD = 0.3, 0.8
# Where there is no pause, the mean and standard deviation of its lead on the phrase.
LEAD_WITHOUT_PAUSE, LEAD_WITHOUT_PAUSE_SPREAD = 0.18, 0.1
# There it needs this many seconds of speech to lead into, and cannot come later than this before the last word.
LEAST_SPEECH_AFTER, LAST_WORD_MARGIN = 0.6, 0.15
# An accent command starts near a vowel onset; elsewhere it costs this much more.
OFF_VOWEL_PRICE = 2.0
VOWEL_LEAD = 0.05
# It raises the word that is spoken this many seconds after its onset.
ACCENT_DELAY = 0.1
# With labels, a command costs this much less where they expect one and this much more where they do not.
SEEDED_ACCENT_GAIN = 3.5
UNSEEDED_ACCENT_PRICE = 2.0
UNSEEDED_PHRASE_PRICE = 3.0
SEED_SPREAD = 0.09


@dataclass(frozen=True)
class Balance:
    """How the search weighs the contour against what else is known of the speech."""

    frame_error: float  # of one fully weighted frame in ln Hz, widened because neighbouring frames err together
    weight_power: float  # the target's weights are raised to this power
    spreads: Spreads  # for the refinement that follows
    phrase_price: float  # of a phrase command where no boundary is heard
    boundary_price: float  # and where one is certain
    boundary_power: float  # the probability of a boundary is raised to this power
    pause_weight: float  # how far that probability, rather than its length, tells whether a pause ends a phrase
    accent_price: float
    prominence_gain: float  # an accent command costs this much less in an accented word, and more in another


# Where the model describes the contour closely, as in resynthesised speech, the contour alone tells the commands.
CLOSE_FIT = Balance(
    frame_error=0.043,
    weight_power=1.0,
    spreads=Spreads(frame=0.025, base=0.06, time=0.03, amplitude=0.13),
    phrase_price=4.2,
    boundary_price=2.0,
    boundary_power=1.0,
    pause_weight=0.0,
    accent_price=4.6,
    prominence_gain=0.0,
)
# In most natural speech many sets of commands fit about equally well, and breaks and prominence must decide.
LOOSE_FIT = Balance(
    frame_error=0.075,
    weight_power=2 / 3,
    spreads=Spreads(frame=0.05, base=0.015, time=0.03, amplitude=0.13),
    phrase_price=11.0,
    boundary_price=0.0,
    boundary_power=3.0,
    pause_weight=2.0,
    accent_price=2.9,
    prominence_gain=1.0,
)


def balance_at(closeness: float) -> Balance:
    """The balance that lies this share of the way from `LOOSE_FIT` to `CLOSE_FIT`."""

    def between(loose: Any, close: Any) -> Any:
        if isinstance(loose, Spreads):
            return Spreads(*map(between, loose, close))
        return (1 - closeness) * loose + closeness * close

    return Balance(*map(between, vars(LOOSE_FIT).values(), vars(CLOSE_FIT).values()))


@dataclass(frozen=True)
class Prices:
    """One value per time of the search. `holding` is charged for every step that an accent command is on."""

    phrase: FloatArray
    phrase_after_pause: FloatArray  # instead, if it leads the speech as far as this speaker's do
    lead: FloatArray  # seconds until the speech resumes
    onset: FloatArray  # of an accent command
    offset: FloatArray
    holding: FloatArray


def command_prices(speech: Speech, times: FloatArray, seeds: CommandSet | None, balance: Balance) -> Prices:
    """The prices at `times`, which are a frame apart.

    They come from the pauses and vowel onsets, and from the commands that labels expect (`seeds`). Without labels, the
    boundaries and accents that our own models hear take their place.
    """
    voiced = speech.times[speech.weights > 0]
    following = np.searchsorted(voiced, times)
    until_voice = np.append(voiced, np.inf)[following] - times
    since_voice = times - np.append(-np.inf, voiced)[following]

    resumptions, pause_prices = _resumptions(speech, voiced)
    _, pause = _nearest(times, resumptions - USUAL_LEAD)
    lead = resumptions[pause] - times
    distance, _ = _nearest(times, np.array(speech.vowel_onsets) - VOWEL_LEAD)
    onset = balance.accent_price + OFF_VOWEL_PRICE * (1 - np.exp(-0.5 * (distance / 0.06) ** 2))
    is_too_late = _ends_of_stretches(speech, times)

    if seeds is None:
        starts, probabilities = speech.once(phrase_start_probabilities)
        phrase = np.where(is_too_late, NEVER, _boundary_prices(times, starts, probabilities, balance))
        if balance.pause_weight and len(starts):
            distance, start = _nearest(resumptions, starts)
            by_boundary = PHRASE_AFTER_PAUSE_PRICE - balance.pause_weight * np.log(probabilities[start] + 1e-3)
            pause_prices[1:] = np.where(distance < 0.1, by_boundary, pause_prices)[1:]
        after_pause = pause_prices[pause]
        if balance.prominence_gain:
            log_odds = np.interp(times + ACCENT_DELAY, speech.times, speech.once(accent_scores).frame_word_odds)
            onset -= balance.prominence_gain * np.tanh(log_odds / 2)
    else:
        distance, _ = _nearest(times, np.array([command.onset for command in seeds.phrases]))
        is_near = distance < 3 * SEED_SPREAD
        phrase = np.minimum(balance.phrase_price + UNSEEDED_PHRASE_PRICE, 0.5 * (distance / SEED_SPREAD) ** 2)
        phrase[is_too_late & ~is_near] = NEVER
        after_pause = pause_prices[pause] + np.where(is_near, 0.0, UNSEEDED_PHRASE_PRICE)
        distance, _ = _nearest(times, np.array([command.onset for command in seeds.accents]))
        onset += np.minimum(UNSEEDED_ACCENT_PRICE, 0.5 * (distance / SEED_SPREAD) ** 2 - SEEDED_ACCENT_GAIN)

    leads_speech = (until_voice < LONGEST_LEAD) & (lead > -0.1) & (lead < LONGEST_LEAD)
    return Prices(
        phrase=np.where(until_voice < LONGEST_LEAD, phrase, NEVER),
        phrase_after_pause=np.where(leads_speech, after_pause, NEVER),
        lead=lead,
        onset=np.where(until_voice < 0.25, onset, NEVER),
        # A command that is over before the voice returns would only be explaining how the voice sets in.
        offset=np.where((since_voice > 0.25) & (until_voice < 0.25), NEVER, 0.0),
        holding=np.where((since_voice > 0.04) & (until_voice > 0.2), 0.3, 0.0),
    )


def _resumptions(speech: Speech, voiced: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The times at which the speech starts or resumes, and the price of a phrase command before each."""
    pauses = [pause for pause in speech.pauses if pause.end < voiced[-1] and pause.start > voiced[0]]
    first = max([pause.end for pause in speech.pauses if pause.start <= voiced[0]], default=speech.start)
    # A short pause may be a stop closure, so it earns only part of the reduction.
    durations = [np.inf, *(pause.duration for pause in pauses)]
    prices = np.interp(durations, (0.0, 0.2), (PHRASE_AFTER_CLOSURE_PRICE, PHRASE_AFTER_PAUSE_PRICE))
    return np.array([min(first, voiced[0]), *(pause.end for pause in pauses)]), prices


def _boundary_prices(times: FloatArray, starts: FloatArray, probabilities: FloatArray, balance: Balance) -> FloatArray:
    """The price of a phrase command at each time, given the probability that a phrase begins at each of `starts`."""
    rate = np.full(len(times), np.exp(-balance.phrase_price))
    heights = np.exp(-balance.boundary_price) * probabilities**balance.boundary_power
    reach = 6 * LEAD_WITHOUT_PAUSE_SPREAD
    for usual, height in zip(starts - LEAD_WITHOUT_PAUSE, heights, strict=True):
        near = slice(*np.searchsorted(times, [usual - reach, usual + reach]))
        rate[near] += height * np.exp(-0.5 * ((times[near] - usual) / LEAD_WITHOUT_PAUSE_SPREAD) ** 2)
    return -np.log(rate)


def _ends_of_stretches(speech: Speech, times: FloatArray) -> BoolArray:
    """Whether each time lies so late in a stretch of speech that a phrase command there would lead into no phrase.

    A rise there is a boundary tone, which is an accent command.
    """
    is_late = np.zeros(len(times), bool)
    middles = [(word.start + word.end) / 2 for word in speech.words]
    for stretch in speech_stretches(speech):
        start = stretch.end - LEAST_SPEECH_AFTER
        last = bisect_right(middles, stretch.end) - 1
        if last >= 0 and middles[last] >= stretch.start:
            start = min(start, speech.words[last].start - LAST_WORD_MARGIN)
        is_late[slice(*np.searchsorted(times, [start + TIE, stretch.end - 5 * FRAME_STEP + TIE]))] = True
    return is_late


def _nearest(times: FloatArray, marks: FloatArray) -> tuple[FloatArray, IntArray]:
    """The distance from each time to the nearest mark, and that mark's place in order of time."""
    if len(marks) == 0:
        return np.full(len(times), 1e3), np.zeros(len(times), int)
    marks = np.sort(marks)
    index = np.searchsorted((marks[1:] + marks[:-1]) / 2, times)
    return np.abs(times - marks[index]), index

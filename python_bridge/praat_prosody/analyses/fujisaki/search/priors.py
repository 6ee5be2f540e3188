"""Where commands are likely: the price, in negative log probability, of starting or ending one at each time.

The prices were set on the Russian, Dutch and synthetic sets that docs/figures.md reports.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import FloatArray
from ....speech.units import Speech
from ..model import CommandSet

NEVER = 1e6  # the price of what is not allowed
PHRASE_PRICE = 4.1
PHRASE_AFTER_PAUSE_PRICE = -1.0
# A phrase command goes with the end of a pause that lies this far after it, in seconds; at best and at most.
USUAL_LEAD, LONGEST_LEAD = 0.3, 0.8
ACCENT_PRICE = 3.5
# An accent command starts near a vowel onset; elsewhere it costs this much more.
OFF_VOWEL_PRICE = 2.0
VOWEL_LEAD = 0.05
# With labels, a command costs this much less where they expect one and this much more where they do not.
SEEDED_ACCENT_GAIN = 3.5
UNSEEDED_ACCENT_PRICE = 2.0
UNSEEDED_PHRASE_PRICE = 3.0
SEED_SPREAD = 0.09


@dataclass(frozen=True)
class Prices:
    """One value per step of the search. `holding` is charged for every step that an accent command is on."""

    phrase: FloatArray
    phrase_after_pause: FloatArray  # instead, if it leads the speech as far as this speaker's do
    lead: FloatArray  # seconds until the speech resumes
    onset: FloatArray  # of an accent command
    offset: FloatArray
    holding: FloatArray


def command_prices(speech: Speech, times: FloatArray, seeds: CommandSet | None) -> Prices:
    """The prices at each of `times`, from the pauses, the vowel onsets and any commands that labels expect."""
    voiced = speech.times[speech.weights > 0]
    following = np.searchsorted(voiced, times)
    until_voice = np.append(voiced, np.inf)[following] - times
    since_voice = times - np.append(-np.inf, voiced)[following]

    pauses = [pause for pause in speech.pauses if pause.end < voiced[-1] and pause.start > voiced[0]]
    first = max([pause.end for pause in speech.pauses if pause.start <= voiced[0]], default=speech.start)
    resumptions = np.array([min(first, voiced[0]), *(pause.end for pause in pauses)])
    # A short pause may be a stop closure, so it earns only part of the reduction.
    pause_share = np.array([1.0, *(min(pause.duration / 0.2, 1.0) for pause in pauses)])
    _, nearest = _nearest(times, resumptions - USUAL_LEAD)
    lead = resumptions[nearest] - times
    after_pause = PHRASE_PRICE - pause_share[nearest] * (PHRASE_PRICE - PHRASE_AFTER_PAUSE_PRICE)
    phrase = np.full(len(times), PHRASE_PRICE)

    distance, _ = _nearest(times, np.array(speech.vowel_onsets) - VOWEL_LEAD)
    onset = ACCENT_PRICE + OFF_VOWEL_PRICE * (1 - np.exp(-0.5 * (distance / 0.06) ** 2))

    if seeds is not None:
        distance, _ = _nearest(times, np.array([command.onset for command in seeds.phrases]))
        phrase = np.minimum(phrase + UNSEEDED_PHRASE_PRICE, 0.5 * (distance / SEED_SPREAD) ** 2)
        after_pause += np.where(distance < 3 * SEED_SPREAD, 0.0, UNSEEDED_PHRASE_PRICE)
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


def _nearest(times: FloatArray, marks: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """The distance from each time to the nearest mark, and that mark's place in order of time."""
    if len(marks) == 0:
        return np.full(len(times), 1e3), np.zeros(len(times), int)
    marks = np.sort(marks)
    index = np.searchsorted((marks[1:] + marks[:-1]) / 2, times)
    return np.abs(times - marks[index]), index

"""Whisper's evidence of a break, as cues at each word's end; and joining it with our own, for the methods `whisper`."""

import functools
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ..arrays import FloatArray
from ..formats.tiers import Segment
from ..speech.junctures import Cues
from ..speech.model_formats import Measurer
from ..speech.recording import Recording
from ..speech.units import Speech
from .contract import MethodUse
from .references import RADFORD_ET_AL

WHISPER = "whisper"
# Whisper's log odds of a punctuation mark, and the same when it is given no sound.
WITH_SOUND, WITHOUT_SOUND = WHISPER_CUES = ("whisper_log_odds", "text_log_odds")
# The log odds of a major break are a weighted sum of ours and of Whisper's, plus a constant. Both expect few breaks,
# and the constant keeps that from counting twice. These round numbers were chosen on two thirds of the test corpora.
OWN_WEIGHT, WHISPER_WEIGHT, CONSTANT = 0.9, 0.5, 1.4
# Below this mean log probability of its tokens, Whisper does not follow a text. At -4, in romanised Persian, it helps.
LEAST_FIT = -6.0


def whisper_cues(recording: Recording, measurer: Measurer) -> Cues:
    """The `WHISPER_CUES` after each of the measurer's words. They are NaN where Whisper does not follow the text."""
    return measurer.once(recording, _measure(recording.options.whisper_model, recording.selection.others_only))


@functools.lru_cache(4)
def _measure(model: str, muted: tuple[Segment, ...]) -> Callable[[Speech], Cues]:
    """One function for the same arguments, so that boundaries and breaks share its result."""

    def measure(speech: Speech) -> Cues:
        from ..speech.whisper.model import load_whisper
        from ..speech.whisper.punctuation import hear_punctuation

        found = hear_punctuation(load_whisper(model), speech.signal, speech.words, muted)
        unknown = np.where(found.fit >= LEAST_FIT, 0.0, np.nan)
        return {WITH_SOUND: found.sound + unknown, WITHOUT_SOUND: found.text + unknown}

    return measure


def whisper_odds(own: FloatArray, cues: Cues) -> FloatArray:
    """The factor by which Whisper's evidence changes the odds of a major break, given our `own` probability of one."""
    own = own.clip(1e-9, 1 - 1e-9)
    change = (OWN_WEIGHT - 1) * np.log(own / (1 - own)) + WHISPER_WEIGHT * cues[WITH_SOUND] + CONSTANT
    return np.exp(np.nan_to_num(change))


def whisper_name(recording: Recording) -> str:
    """The Whisper model's name on the hub, or that of its folder."""
    name = recording.options.whisper_model
    return (Path(name).expanduser().resolve().name if Path(name).expanduser().is_dir() else name).replace(", ", " ")


def whisper_notices(recording: Recording, cues: Cues, learned_with: str) -> Iterator[str]:
    """Say where Whisper could not help, and if a model was `learned_with` another Whisper model than it has now."""
    if unknown := np.count_nonzero(np.isnan(cues[WITH_SOUND])):
        yield (
            f"Whisper cannot follow {unknown} of the {len(cues[WITH_SOUND])} words, so only our own cues count there. "
            "It needs the words as they were said, in the usual spelling of a language that it knows."
        )
    if learned_with and learned_with != whisper_name(recording):
        yield (
            f"Your model has learned with {learned_with}, but {whisper_name(recording)} was used. "
            "Name the first with --whisper-model, or train again."
        )


def whisper_sentence(use: MethodUse) -> str:
    """What a methods paragraph adds if Whisper was used. The last detail of the method is then its model's name."""
    if not use.details:
        return ""
    return (
        f" This was combined with the odds of a punctuation mark after each word according to Whisper, model "
        f"{use.details[-1]} {RADFORD_ET_AL.in_brackets}. Those depend on the syntax as well as on the sound."
    )

"""The phone network, and the scores that it gives each frame before the text is looked at."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .... import progress
from ....arrays import BoolArray, FloatArray, IntArray, Seconds, quantile, runs, windows
from ....formats.audio.signal import FRAME_STEP, Signal
from ....formats.models import packed, read_model, unpacked
from ....speech.energy import loud_level
from ....speech.temporal_network import TemporalNetwork
from . import features
from .sphinx import SILENCE, acoustic_model
from .states import ANY_SPEECH

# § The phone network: for each frame, how likely each sound is, and how much of what is heard is the voice.
# § The Sphinx model knows clean English below 3.7 kHz. This network learned its sounds from speech in five
# § languages, over the whole band and through noise, rooms and telephones (`tools/phone_network`).


SHIPPED_PHONE_NETWORK = Path(__file__).parent / "data" / "phones.json"
# Each layer looks this many frames back and ahead, so the whole sees 0.33 s each way.
LAYER_REACHES = (1, 2, 3, 6, 12, 6, 2, 1)


@dataclass(frozen=True, eq=False, repr=False)
class PhoneNetwork:
    """The `layers` of a `TemporalNetwork`, and how often it met each sound of the acoustic model."""

    layers: tuple[FloatArray, ...]
    log_priors: FloatArray

    def outputs(self, features: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The log posterior of each sound, and the voice's share of the power in each narrow band."""
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        sounds, shares = np.split(raw, [len(self.log_priors)], axis=1)
        sounds = sounds - sounds.max(axis=1, keepdims=True)
        return sounds - np.log(np.exp(sounds).sum(axis=1, keepdims=True)), 0.5 + 0.5 * np.tanh(shares / 2)

    def to_json(self) -> dict[str, Any]:
        return {"layers": [packed(layer) for layer in self.layers], "log_priors": packed(self.log_priors)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PhoneNetwork":
        return cls(tuple(map(unpacked, data["layers"])), unpacked(data["log_priors"]))


def shipped_network() -> PhoneNetwork:
    return read_model(SHIPPED_PHONE_NETWORK, "phones", PhoneNetwork.from_json)


# § What the aligner knows of each frame of a recording before it looks at the text.


# The noise floor is that of about this many frames. Each block is heard with a margin, so that its edges do not show.
_BLOCK, _MARGIN = 800, 35
# A sound is never ruled out more firmly than this, in log units: people do not speak as dictionaries say.
LOWEST_SCORE = -6.0
# Speech of unknown content scores this share of what the right sounds are expected to, less a constant. That is more
# than a wrong text reaches, and less than the right one does in a language that the network has never heard.
UNKNOWN_SHARE, UNKNOWN_HANDICAP = 0.35, 0.35
# It scores this share more where the peaks of so many frames are this many dB below those of the loudest voice. Words
# are then put on an echo, or on someone in the background, only if they fit nowhere else.
FAINT_SHARE, PEAK_FRAMES, FAINT_DB = 0.35, 51, (-23, -16)
# No band is turned down further than this for the Sphinx model.
_LEAST_SHARE = 0.05
# Of a longer pause, the search sees only this many frames at either end.
_PAUSE_EDGE = 30
_SURE_PAUSE = 0.1
# A frame counts as drowned, at most with this chance, as its level rises through this range in dB relative to the
# loud voice; but not at all if the voice has this share of it.
MOST_DROWNED, DROWNING_DB, HEARD_FROM = 0.6, (-14, -5), 0.5


@dataclass(frozen=True, eq=False, repr=False)
class FrameScores:
    """Arrays have one row per frame, the first at `start`."""

    start: Seconds
    scores: FloatArray  # for each sound, the log of how much likelier this frame makes it
    information: FloatArray  # the score that the right sound is expected to have; near 0 where noise hides the voice
    speech: FloatArray  # the probability that someone speaks
    clarity: FloatArray  # the voice's share of what is heard, from 0 to 1
    faintness: FloatArray  # 1 where a voice is so much weaker than the loudest that it may be in the background
    cepstra: FloatArray

    def frames_between(self, start: Seconds, end: Seconds) -> IntArray:
        """Those that the search needs, which leaves out the middle of long pauses."""
        first, stop = np.clip(np.round((np.array([start, end]) - self.start) / FRAME_STEP), 0, len(self.speech))
        return int(first) + np.flatnonzero(without_middles(self.speech[int(first) : int(stop)] < _SURE_PAUSE))

    def time_of(self, frame: Any) -> Any:
        """The time at which a frame begins, half a step before its middle."""
        return self.start + (frame - 0.5) * FRAME_STEP


def without_middles(is_idle: BoolArray) -> BoolArray:
    """True but for the middle of each long stretch of idle frames."""
    is_needed = np.ones(len(is_idle), bool)
    for first, stop in runs(is_idle):
        is_needed[first + _PAUSE_EDGE : max(stop - _PAUSE_EDGE, 0)] = False
    return is_needed


def pause_sound() -> int:
    return acoustic_model().sound(SILENCE, 1)


def unknown_sound() -> int:
    return acoustic_model().sound(ANY_SPEECH, 1)


def score_frames(signal: Signal) -> FrameScores:
    powers = features.band_powers(signal)
    powers /= features.loud_power(powers)
    narrow = powers[:, features.WIDE_BANDS :]
    level_db = 10 * np.log10(narrow.mean(axis=1) + features.QUIETEST)
    scores = np.empty((len(powers), len(shipped_network().log_priors)), np.float16)
    information, speech, clarity = np.empty((3, len(powers)), np.float32)
    edges = np.linspace(0, len(powers), -(-len(powers) // _BLOCK) + 1).astype(int).tolist()
    blocks = [slice(first, stop) for first, stop in pairwise(edges)]
    for own in progress.each(blocks):
        low = max(own.start - _MARGIN, 0)
        outputs = shipped_network().outputs(features.network_features(powers[low : own.stop + _MARGIN]))
        scores[own], shares = (values[own.start - low : own.stop - low] for values in outputs)
        clarity[own] = shares.mean(axis=1)
        # The network reads only the wide bands, so the narrow ones can be cleaned where they are.
        narrow[own] *= np.maximum(shares, _LEAST_SHARE)
    drowned = _chance_of_drowning(level_db, clarity)
    faintness = _faintness(level_db, (clarity > HEARD_FROM) & (scores[:, pause_sound()] < np.log(0.5)))
    for own in blocks:
        log_posteriors = scores[own].astype(np.float32)
        scores[own], information[own], speech[own] = _scores(log_posteriors, drowned[own], faintness[own])
    return FrameScores(signal.start, scores, information, speech, clarity, faintness, features.cepstra(narrow))


def _faintness(level_db: FloatArray, is_clear_voice: BoolArray) -> FloatArray:
    if not is_clear_voice.any():
        return np.zeros(len(level_db))
    peaks_db = windows(level_db, PEAK_FRAMES).max(axis=1)
    voice_peaks_db = windows(np.where(is_clear_voice, level_db, -99), PEAK_FRAMES).max(axis=1)
    # A listener says little, so the loudest voice may have few of the frames.
    loudest_db = quantile(voice_peaks_db[is_clear_voice], 0.98)
    return np.interp(peaks_db - loudest_db, FAINT_DB, [1, 0])


def _chance_of_drowning(level_db: FloatArray, clarity: FloatArray) -> FloatArray:
    """Under a noise as loud as the voice there may be any sound, though the network hears none."""
    voice_db = loud_level(level_db + 10 * np.log10(clarity + 1e-4))
    is_unheard = np.maximum(1 - clarity / HEARD_FROM, 0)
    return (MOST_DROWNED * np.interp(level_db - voice_db, DROWNING_DB, [0, 1]) * is_unheard).astype(np.float32)


def _scores(
    log_posteriors: FloatArray, drowned: FloatArray, faintness: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The scores, the information and the probability of speech. A drowned frame makes no sound likelier."""
    priors, pause, unknown = np.exp(shipped_network().log_priors), pause_sound(), unknown_sound()
    posteriors = (1 - drowned[:, None]) * np.exp(log_posteriors) + drowned[:, None] * priors
    scores = np.log(np.maximum(posteriors / priors, np.exp(LOWEST_SCORE)))
    information, speech = np.maximum((posteriors * scores).sum(axis=1), 0), np.clip(1 - posteriors[:, pause], 0, 1)
    of_any_speech = np.log(np.maximum(speech / (1 - priors[pause]), np.exp(LOWEST_SCORE)))
    share = UNKNOWN_SHARE + FAINT_SHARE * faintness
    scores[:, unknown - 1 : unknown + 2] = (of_any_speech + share * information - UNKNOWN_HANDICAP)[:, None]
    return scores, information, speech

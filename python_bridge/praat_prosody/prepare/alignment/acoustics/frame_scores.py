"""Acoustic scores for each frame of a recording, which the phone network gives before the text is looked at.

For each frame, the network estimates how likely each sound is, and how much of the power is the voice's. A *sound*
is one HMM state of one phone; see `sphinx.AcousticModel`.

The Sphinx model knows clean English below 3.7 kHz. The network learned the same sounds from speech in five
languages, over the whole band and through noise, rooms and telephones (`tools/phone_network`).
"""

import math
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

SHIPPED_PHONE_NETWORK = Path(__file__).parent / "data" / "phones.json"
# Each layer looks this many frames back and ahead, so the whole sees 0.33 s each way.
LAYER_REACHES = (1, 2, 3, 6, 12, 6, 2, 1)


# The noise floor is that of about this many frames. Each block is scored with a margin, so that its edges do not show.
_BLOCK, _MARGIN = 800, 35
# A sound is never ruled out more firmly than this, in log units: people do not speak as dictionaries say.
LOWEST_SCORE = -6.0
# Speech of unknown content scores this share of what the right sounds are expected to, less a constant. That is more
# than a wrong text reaches, and less than the right one does in a language that the network was not trained on.
UNKNOWN_SHARE, UNKNOWN_PENALTY = 0.35, 0.35
# It scores this share more where the peaks of so many frames are this many dB below those of the loudest voice. Words
# are then put on an echo, or on someone in the background, only if they fit nowhere else.
FAINT_SHARE, PEAK_FRAMES, FAINT_DB = 0.35, 51, (-23, -16)
# No band is turned down further than this for the Sphinx model.
_LEAST_SHARE = 0.05
# Of a longer pause, the search sees only this many frames at either end.
_PAUSE_EDGE = 30
# A frame with a lower probability of speech is surely a pause.
_SURE_PAUSE = 0.1
# The probability that noise masks a frame rises to this maximum as the frame's level rises through this range, in dB
# relative to the loud voice.
MOST_MASKED, MASKING_DB = 0.6, (-14, -5)
# A frame in which the voice has this share of the power is clear, and not masked at all.
CLEAR_VOICE_SHARE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class PhoneNetwork:
    """The `layers` of a `TemporalNetwork`, and the log of each sound's share of the training frames."""

    layers: tuple[FloatArray, ...]
    log_priors: FloatArray

    def outputs(self, features: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Two arrays for the frames of `features.network_features`.

        They are the log posteriors, as (frames, sounds), and the voice's share of the power, as (frames, narrow bands).
        """
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        sounds, shares = np.split(raw, [len(self.log_priors)], axis=1)
        sounds = sounds - sounds.max(axis=1, keepdims=True)
        return sounds - np.log(np.exp(sounds).sum(axis=1, keepdims=True)), 0.5 + 0.5 * np.tanh(shares / 2)

    def to_json(self) -> dict[str, Any]:
        """The network as its model file stores it."""
        return {"layers": [packed(layer) for layer in self.layers], "log_priors": packed(self.log_priors)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "PhoneNetwork":
        """The network that `to_json` stored."""
        return cls(tuple(map(unpacked, data["layers"])), unpacked(data["log_priors"]))


@dataclass(frozen=True, eq=False, repr=False)
class FrameScores:
    """What the aligner knows of each frame. Arrays have one row per frame, the first centred at `start`."""

    start: Seconds
    scores: FloatArray  # for each sound, the log of how much likelier this frame makes it
    information: FloatArray  # the score that the right sound is expected to have; near 0 where noise hides the voice
    speech: FloatArray  # the probability that someone speaks
    voice_share: FloatArray  # the voice's share of the power, from 0 to 1
    faintness: FloatArray  # 1 where a voice is so much weaker than the loudest that it may be in the background
    cepstra: FloatArray  # for the Sphinx model, with the noise turned down

    def frames_between(self, start: Seconds, end: Seconds) -> IntArray:
        """The numbers of the frames between two times, without the middle of long pauses."""
        first, stop = np.clip(np.round((np.array([start, end]) - self.start) / FRAME_STEP), 0, len(self.speech))
        return int(first) + np.flatnonzero(needed_frames(self.speech[int(first) : int(stop)] < _SURE_PAUSE))

    def time_of(self, frame: Any) -> Any:
        """The time at which a frame begins, half a step before its middle. It takes fractions and arrays too."""
        return self.start + (frame - 0.5) * FRAME_STEP


def score_frames(signal: Signal) -> FrameScores:
    """Run the phone network over a signal, block by block, and derive all the scores of its frames."""
    powers = features.band_powers(signal)
    powers /= features.loud_power(powers)
    narrow = powers[:, features.WIDE_BANDS :]
    level_db = 10 * np.log10(narrow.mean(axis=1) + features.QUIETEST)
    scores = np.empty((len(powers), len(shipped_network().log_priors)), np.float16)
    information, speech, voice_share = np.empty((3, len(powers)), np.float32)
    block_count = math.ceil(len(powers) / _BLOCK)
    edges = np.linspace(0, len(powers), block_count + 1).astype(int).tolist()
    blocks = [slice(first, stop) for first, stop in pairwise(edges)]
    for block in progress.each(blocks):
        low = max(block.start - _MARGIN, 0)
        outputs = shipped_network().outputs(features.network_features(powers[low : block.stop + _MARGIN]))
        # Until the second loop, `scores` holds the log posteriors.
        scores[block], shares = (values[block.start - low : block.stop - low] for values in outputs)
        voice_share[block] = shares.mean(axis=1)
        # The network reads only the wide bands, so the narrow ones can be cleaned where they are.
        narrow[block] *= np.maximum(shares, _LEAST_SHARE)
    masked = _masking_probability(level_db, voice_share)
    is_clear_voice = (voice_share > CLEAR_VOICE_SHARE) & (scores[:, pause_sound()] < np.log(0.5))
    faintness = _faintness(level_db, is_clear_voice)
    for block in blocks:
        log_posteriors = scores[block].astype(np.float32)
        scores[block], information[block], speech[block] = _scores(log_posteriors, masked[block], faintness[block])
    return FrameScores(signal.start, scores, information, speech, voice_share, faintness, features.cepstra(narrow))


def _faintness(level_db: FloatArray, is_clear_voice: BoolArray) -> FloatArray:
    """From 0 to 1 for each frame: how far the peak level near it lies below that of the loudest voice."""
    if not is_clear_voice.any():
        return np.zeros(len(level_db))
    peaks_db = windows(level_db, PEAK_FRAMES).max(axis=1)
    voice_peaks_db = windows(np.where(is_clear_voice, level_db, -99), PEAK_FRAMES).max(axis=1)
    # The loudest voice may have few of the frames, as when its speaker mostly listens.
    loudest_db = quantile(voice_peaks_db[is_clear_voice], 0.98)
    return np.interp(peaks_db - loudest_db, FAINT_DB, [1, 0])


def _masking_probability(level_db: FloatArray, voice_share: FloatArray) -> FloatArray:
    """The probability that noise masks each frame. Noise as loud as the voice may hide any sound."""
    voice_db = loud_level(level_db + 10 * np.log10(voice_share + 1e-4))
    noisiness = np.maximum(1 - voice_share / CLEAR_VOICE_SHARE, 0)
    return (MOST_MASKED * np.interp(level_db - voice_db, MASKING_DB, [0, 1]) * noisiness).astype(np.float32)


def _scores(
    log_posteriors: FloatArray, masked: FloatArray, faintness: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The scores, the information and the probability of speech. A masked frame makes no sound likelier."""
    priors = np.exp(shipped_network().log_priors)
    pause, unknown = pause_sound(), unknown_sound()
    posteriors = (1 - masked[:, None]) * np.exp(log_posteriors) + masked[:, None] * priors
    scores = np.log(np.maximum(posteriors / priors, np.exp(LOWEST_SCORE)))
    information = np.maximum((posteriors * scores).sum(axis=1), 0)
    speech = np.clip(1 - posteriors[:, pause], 0, 1)
    of_any_speech = np.log(np.maximum(speech / (1 - priors[pause]), np.exp(LOWEST_SCORE)))
    share = UNKNOWN_SHARE + FAINT_SHARE * faintness
    # All three states of unknown speech get the same score.
    scores[:, unknown - 1 : unknown + 2] = (of_any_speech + share * information - UNKNOWN_PENALTY)[:, None]
    return scores, information, speech


def shipped_network() -> PhoneNetwork:
    """The phone network that comes with the package."""
    return read_model(SHIPPED_PHONE_NETWORK, "phones", PhoneNetwork.from_json)


def needed_frames(is_idle: BoolArray) -> BoolArray:
    """A mask of the frames to search: all but the middle of each long stretch of idle ones."""
    is_needed = np.ones(len(is_idle), bool)
    for first, stop in runs(is_idle):
        is_needed[first + _PAUSE_EDGE : max(stop - _PAUSE_EDGE, 0)] = False
    return is_needed


def pause_sound() -> int:
    """The column of `FrameScores.scores` for a pause."""
    return acoustic_model().sound(SILENCE, 1)


def unknown_sound() -> int:
    """The column of `FrameScores.scores` for speech of unknown content."""
    return acoustic_model().sound(ANY_SPEECH, 1)

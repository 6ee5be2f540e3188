"""What the aligner knows of each frame of a recording before it looks at the text."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...arrays import FloatArray, IntArray, Seconds, runs
from ...formats.signal import FRAME_STEP, Signal
from . import features
from .acoustics import SILENCE, acoustic_model
from .model_phones import ANY_SPEECH
from .network import shipped_network

# The noise floor is that of about this many frames. Each block is heard with a margin, so that its edges do not show.
_BLOCK, _MARGIN = 800, 35
# A sound is never ruled out more firmly than this, in log units: people do not speak as dictionaries say.
LOWEST_SCORE = -6.0
# Speech of unknown content scores this share of what the right sounds are expected to, less a constant. That is more
# than a wrong text reaches, and less than the right one does in a language that the network has never heard.
UNKNOWN_SHARE, UNKNOWN_HANDICAP = 0.25, 0.45
# No band is turned down further than this for the Sphinx model.
_LEAST_SHARE = 0.05
# Of a longer pause, the search sees only this many frames at either end.
_PAUSE_EDGE = 30
_SURE_PAUSE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """Arrays have one row per frame, the first at `start`."""

    start: Seconds
    scores: FloatArray  # for each sound, the log of how much likelier this frame makes it
    information: FloatArray  # the score that the right sound is expected to have; near 0 where noise hides the voice
    speech: FloatArray  # the probability that someone speaks
    clarity: FloatArray  # the voice's share of what is heard, from 0 to 1
    level_db: FloatArray  # relative to loud speech
    cepstra: FloatArray

    def frames_between(self, start: Seconds, end: Seconds) -> IntArray:
        """Those that the search needs, which leaves out the middle of long pauses."""
        first, stop = np.clip(np.round((np.array([start, end]) - self.start) / FRAME_STEP), 0, len(self.speech))
        is_needed = np.ones(int(stop - first), bool)
        for begin, finish in runs(self.speech[int(first) : int(stop)] < _SURE_PAUSE):
            is_needed[begin + _PAUSE_EDGE : max(finish - _PAUSE_EDGE, 0)] = False
        return int(first) + np.flatnonzero(is_needed)

    def time_of(self, frame: Any) -> Any:
        """The time at which a frame begins, half a step before its middle."""
        return self.start + (frame - 0.5) * FRAME_STEP


def pause_sound() -> int:
    return acoustic_model().sound(SILENCE, 1)


def unknown_sound() -> int:
    return acoustic_model().sound(ANY_SPEECH, 1)


def gather_evidence(signal: Signal) -> Evidence:
    network, powers, pause, unknown = shipped_network(), features.band_powers(signal), pause_sound(), unknown_sound()
    powers /= features.loud_power(powers)
    count, narrow = len(powers), powers[:, features.WIDE_BANDS :]
    scores = np.empty((count, len(network.log_priors)), np.float16)
    information, speech, clarity = np.empty((3, count), np.float32)
    level_db = 10 * np.log10(narrow.mean(axis=1) + features.QUIETEST)
    for first, stop in pairwise(np.linspace(0, count, -(-count // _BLOCK) + 1).astype(int).tolist()):
        low, own = max(first - _MARGIN, 0), slice(first, stop)
        outputs = network.outputs(features.network_features(powers[low : stop + _MARGIN]))
        log_posteriors, shares = (values[first - low : stop - low] for values in outputs)
        ratios = np.maximum(log_posteriors - network.log_priors, LOWEST_SCORE)
        information[own] = np.maximum((np.exp(log_posteriors) * ratios).sum(axis=1), 0)
        speech[own], clarity[own] = 1 - np.exp(log_posteriors[:, pause]), shares.mean(axis=1)
        of_any_speech = np.log(speech[own] + np.exp(LOWEST_SCORE)) - np.log1p(-np.exp(network.log_priors[pause]))
        ratios[:, unknown - 1 : unknown + 2] = (of_any_speech + unknown_score(information[own]))[:, None]
        scores[own] = ratios
        # The network reads only the wide bands, so the narrow ones can be cleaned where they are.
        narrow[own] *= np.maximum(shares, _LEAST_SHARE)
    return Evidence(signal.start, scores, information, speech, clarity, level_db, features.cepstra(narrow))


def unknown_score(information: FloatArray) -> FloatArray:
    return UNKNOWN_SHARE * information - UNKNOWN_HANDICAP

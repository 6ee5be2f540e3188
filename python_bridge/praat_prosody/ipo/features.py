"""Frame features for the recognisers: the paper's eleven, and the wider view that the network gets."""

from bisect import bisect_left

import numpy as np

from ..arrays import BoolArray, FloatArray, smooth, windows
from ..speech import FRAME_STEP, Speech
from ..speech.units import TIE
from .close_copy import stretches

CONTEXT_FRAMES = 21
# The paper gives no band edges. Smoothing over these many frames cuts at about 0.5, 1.5 and 5 Hz, which leaves
# bands for the phrase, the accent group and the syllable.
BAND_FRAMES = (201, 67, 21)
PAPER_FEATURES = 11
_LEVEL_FRAMES = 1001
_F0_OFFSETS = (-60, -45, -34, -26, -20, -16, -12, -9, -6, -4, -2, 2, 4, 6, 9, 12, 16, 20, 26, 34, 45, 60)
_OFFSETS = (-30, -22, -16, -11, -7, -3, 0, 3, 7, 11, 16, 22, 30)
NETWORK_FEATURES = len(_F0_OFFSETS) + 4 * len(_OFFSETS) + 49


def relative_f0(speech: Speech) -> FloatArray:
    """Semitones from the speaker's mean over the surrounding 10 s."""
    return speech.semitones - _local_mean(speech.semitones, speech.weights)


def _local_mean(values: FloatArray, weights: FloatArray) -> FloatArray:
    weights = weights + 1e-7
    total, mass = (np.concatenate([[0.0], np.cumsum(x)]) for x in (values * weights, weights))
    frames = np.arange(len(weights))
    first, stop = np.maximum(frames - _LEVEL_FRAMES // 2, 0), np.minimum(frames + _LEVEL_FRAMES // 2, len(weights))
    return (total[stop] - total[first]) / (mass[stop] - mass[first])


def regression_slope(values: FloatArray) -> FloatArray:
    """The slope per second of the least-squares line through the 200 ms around each frame."""
    t = (np.arange(CONTEXT_FRAMES) - CONTEXT_FRAMES // 2) * FRAME_STEP
    return windows(values, CONTEXT_FRAMES) @ t / (t @ t)


def paper_features(speech: Speech) -> FloatArray:
    """Section 3.1, as (frames, 11): interpolated F0, its three bands, the slopes of those four, and three energies."""
    f0 = relative_f0(speech)
    slow, middle, fast = (smooth(f0, frames) for frames in BAND_FRAMES)
    contours = [f0, slow, middle - slow, fast - middle]
    energies = [smooth(np.maximum(band, -50), CONTEXT_FRAMES) for band in speech.bands.T]
    return np.column_stack([*contours, *map(regression_slope, contours), *energies])


def spoken_frames(speech: Speech) -> BoolArray:
    spoken = np.zeros(len(speech.times), bool)
    for span in stretches(speech):
        spoken[speech.frames(span.start, span.end)] = True
    return spoken


class NetworkView:
    """What the network sees at a frame: F0, voicing and energy for half a second each way, and the nearest syllables.

    F0 is held level beyond the frame's own stretch of speech, so that a reset across a pause is no movement.
    """

    def __init__(self, speech: Speech) -> None:
        self.times, self.f0 = speech.times, relative_f0(speech)
        self.first, self.last = np.arange(len(self.f0)), np.arange(len(self.f0))
        self.edges = np.zeros((4, len(self.f0)))
        for span in stretches(speech):
            frames = speech.frames(span.start, span.end)
            trusted = frames.start + np.flatnonzero(speech.weights[frames] > 0)
            self.edges[:2, frames] = self.times[frames] - span.start, span.end - self.times[frames]
            if len(trusted):
                self.first[frames], self.last[frames] = trusted[0], trusted[-1]
                self.edges[2:, frames] = (
                    self.times[frames] - self.times[trusted[0]],
                    self.times[trusted[-1]] - self.times[frames],
                )
        vowels = np.zeros(len(self.f0))
        for syllable in speech.syllables:
            vowels[speech.frames(syllable.vowel_onset, syllable.vowel_end)] = 1.0
        loudness = np.maximum(speech.intensity, -40) / 12 + 1
        tracks = np.stack([smooth(x, 3) for x in (speech.weights, loudness, vowels, spoken_frames(speech) * 1.0)])
        # Beyond the recording lies silence.
        self.tracks = np.pad(tracks, ((0, 0), (1, 1)))
        self.tracks[1, [0, -1]] = -40 / 12 + 1
        self.syllables = _syllable_rows(speech)
        self.spread = np.sqrt(_local_mean(self.f0**2, speech.weights) + 0.25)

    def features(self, frames: slice) -> FloatArray:
        index, times = np.arange(len(self.f0))[frames][:, None], self.times[frames][:, None]
        first, last = self.first[frames][:, None], self.last[frames][:, None]
        here = self.f0[np.clip(index, first, last)]
        around = self.f0[np.clip(index + _F0_OFFSETS, first, last)]
        tracks = self.tracks[:, np.clip(index + _OFFSETS, -1, len(self.f0)) + 1]
        near = self.syllables[np.searchsorted(self.syllables[:, 0], times - TIE) + np.arange(-2, 2)]
        timing = np.tanh((near[..., :2] - times[..., None]) / 0.3) * 3
        edges = self.edges[:, frames].T
        columns = [np.arcsinh((around - here) / 2), *tracks, timing.reshape(len(index), -1)]
        columns += [near[..., 2:].reshape(len(index), -1), np.tanh(edges / 0.2), np.tanh(edges / 0.8)]
        spread = self.spread[frames][:, None]
        columns += [2 * np.log(spread / 3), np.arcsinh(here / spread)]
        levels = [here, self.f0[last] - here, self.f0[first] - here]
        levels += [around.max(axis=1, keepdims=True) - here, around.min(axis=1, keepdims=True) - here]
        levels += [around[:, :11].max(axis=1, keepdims=True) - here, around[:, 11:].min(axis=1, keepdims=True) - here]
        return np.hstack([*columns, *(np.arcsinh(level / 3) for level in levels)]).astype(np.float32)


def _syllable_rows(speech: Speech) -> FloatArray:
    """Per syllable: vowel onset and end of voicing; then its length, loudness and stress, and its word's length."""
    rows, word_ends = [], [word.end for word in speech.words]
    for s in speech.syllables:
        lengths = np.log(max(s.vowel_end - s.vowel_onset, 0.02) / 0.08), np.log(max(s.duration, 0.03) / 0.2)
        loudness = speech.intensity[speech.frames(s.start, s.end)].max() / 6
        index, in_word = bisect_left(word_ends, (s.start + s.end) / 2), (0.0, 0.0)
        if index < len(word_ends):
            in_word = (
                np.log(max(speech.words[index].duration, 0.03) / 0.3),
                1.0 if word_ends[index] - s.end < 0.02 + TIE else -1.0,
            )
        stress = 0.0 if s.stressed is None else 2.0 * s.stressed - 1
        rows.append((s.vowel_onset, s.voicing_end, *lengths, loudness, stress, *in_word))
    return np.array([(-1e9, -1e9, 0, 0, -3, 0, 0, 0)] * 2 + rows + [(1e9, 1e9, 0, 0, -3, 0, 0, 0)] * 2)

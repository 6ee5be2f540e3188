"""The frame features of the trainable classifiers: the eleven of Brindöpke et al., and the network's.

At a frame, the network sees F0, voicing and energy for about half a second each way, and the nearest syllables.
"""

from bisect import bisect_left

import numpy as np

from ...arrays import BoolArray, FloatArray, smooth, windows
from ...formats.audio.signal import FRAME_STEP
from ...speech.contour import local_mean, relative_f0
from ...speech.pauses import speech_stretches
from ...speech.units import TIE, Speech

CONTEXT_FRAMES = 21
# The paper gives no band edges. Smoothing over these many frames cuts at about 0.5, 1.5 and 5 Hz, which leaves
# bands for the phrase, the accent group and the syllable.
BAND_FRAMES = (201, 67, 21)
_CONTOURS = ("f0", "f0_phrase_band", "f0_accent_band", "f0_syllable_band")
PAPER_FEATURES = (*_CONTOURS, *(f"{name}_slope" for name in _CONTOURS), "energy_low", "energy_middle", "energy_high")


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
    """For each frame, whether it lies in a stretch of speech rather than in a pause."""
    spoken = np.zeros(len(speech.times), bool)
    for span in speech_stretches(speech):
        spoken[speech.frames(span.start, span.end)] = True
    return spoken


# Places, in frames from the one that is classified.
_F0_BEFORE = (-60, -45, -34, -26, -20, -16, -12, -9, -6, -4, -2)
_F0_PLACES = (*_F0_BEFORE, *(-place for place in reversed(_F0_BEFORE)))
_TRACK_PLACES = (-30, -22, -16, -11, -7, -3, 0, 3, 7, 11, 16, 22, 30)
_TRACKS = ("f0_weight", "loudness", "in_vowel", "in_speech")
# The two syllables whose vowels began before the frame, and the two to come.
_SYLLABLES = ("second_last", "last", "next", "second_next")
_SYLLABLE_TIMES = ("vowel_onset", "voicing_end")
_SYLLABLE_TRAITS = ("vowel_length", "length", "loudness", "stress", "word_length", "ends_word")
_EDGES = ("since_pause", "until_pause", "since_first_voice", "until_last_voice")

# The columns in their order, group by group. Stored models address them by position, so `NETWORK_FEATURES` is a stored
# format: no column may move or change its meaning without a new model format.
FEATURE_GROUPS = {
    "f0_around": tuple(f"f0_change_at_{place}" for place in _F0_PLACES),
    "tracks": tuple(f"{track}_at_{place}" for track in _TRACKS for place in _TRACK_PLACES),
    "syllable_times": tuple(f"{syllable}_{time}" for syllable in _SYLLABLES for time in _SYLLABLE_TIMES),
    "syllable_traits": tuple(f"{syllable}_{trait}" for syllable in _SYLLABLES for trait in _SYLLABLE_TRAITS),
    "edges_near": tuple(f"{edge}_near" for edge in _EDGES),
    "edges_far": tuple(f"{edge}_far" for edge in _EDGES),
    "range": ("pitch_range", "f0_in_range"),
    "levels": ("f0", "to_last_f0", "to_first_f0", "to_highest", "to_lowest", "to_highest_before", "to_lowest_after"),
}
NETWORK_FEATURES = tuple(name for names in FEATURE_GROUPS.values() for name in names)
_SILENT_DB = -40


class NetworkFeatures:
    """The features of a recording, made block by block so that an hour's need not be held at once.

    F0 is held level beyond the frame's own stretch of speech, so that a reset across a pause is no movement.
    Values are squashed by tanh or arcsinh, so that a distant syllable or an extreme step does not dominate.
    """

    def __init__(self, speech: Speech) -> None:
        self.times = speech.times
        self.f0 = relative_f0(speech)
        self.pitch_range = np.sqrt(local_mean(self.f0**2, speech.weights) + 0.25)
        self.tracks, self.syllables = _tracks(speech), _syllable_rows(speech)
        # For each frame: the first and last trusted frame of its stretch, and its `_EDGES` in seconds.
        self.first_voice, self.last_voice = np.arange(len(self.f0)), np.arange(len(self.f0))
        self.edges = np.zeros((len(_EDGES), len(self.f0)))
        since_pause, until_pause, since_first_voice, until_last_voice = self.edges
        for span in speech_stretches(speech):
            frames, trusted = speech.frames(span.start, span.end), speech.trusted_frames(span.start, span.end)
            times = self.times[frames]
            since_pause[frames], until_pause[frames] = times - span.start, span.end - times
            if len(trusted):
                self.first_voice[frames], self.last_voice[frames] = trusted[0], trusted[-1]
                since_first_voice[frames] = times - self.times[trusted[0]]
                until_last_voice[frames] = self.times[trusted[-1]] - times

    def features(self, frames: slice) -> FloatArray:
        """An array of (frames, `NETWORK_FEATURES`)."""
        index = np.arange(*frames.indices(len(self.f0)))[:, None]
        times = self.times[frames, None]
        first, last = self.first_voice[frames, None], self.last_voice[frames, None]
        here = self.f0[np.clip(index, first, last)]
        around = self.f0[np.clip(index + _F0_PLACES, first, last)]
        before, after = around[:, : len(_F0_BEFORE)], around[:, len(_F0_BEFORE) :]
        extremes = np.column_stack([around.max(axis=1), around.min(axis=1), before.max(axis=1), after.min(axis=1)])
        following = np.searchsorted(self.syllables[:, 0], times - TIE)
        nearest_syllables = self.syllables[following + np.arange(-2, 2)]
        syllable_times, traits = np.split(nearest_syllables, [len(_SYLLABLE_TIMES)], axis=-1)
        edges, pitch_range = self.edges[:, frames].T, self.pitch_range[frames, None]
        track_frames = np.clip(index + _TRACK_PLACES, -1, len(self.f0)) + 1  # the tracks start with an added frame
        groups = {
            "f0_around": np.arcsinh((around - here) / 2),
            "tracks": np.hstack(list(self.tracks[:, track_frames])),
            "syllable_times": np.tanh((syllable_times - times[..., None]) / 0.3) * 3,
            "syllable_traits": traits,
            "edges_near": np.tanh(edges / 0.2),
            "edges_far": np.tanh(edges / 0.8),
            "range": np.hstack([2 * np.log(pitch_range / 3), np.arcsinh(here / pitch_range)]),
            "levels": np.arcsinh(np.hstack([here, self.f0[last] - here, self.f0[first] - here, extremes - here]) / 3),
        }
        columns = [groups[group].reshape(len(index), len(names)) for group, names in FEATURE_GROUPS.items()]
        return np.hstack(columns).astype(np.float32)


def _tracks(speech: Speech) -> FloatArray:
    """The `_TRACKS` as rows, with a frame of silence added at either end for all that lies beyond the recording."""
    in_vowel = np.zeros(len(speech.times))
    for syllable in speech.syllables:
        in_vowel[speech.frames(syllable.vowel_onset, syllable.vowel_end)] = 1.0
    loudness = np.maximum(speech.intensity, _SILENT_DB) / 12 + 1
    rows = np.stack([smooth(track, 3) for track in (speech.weights, loudness, in_vowel, spoken_frames(speech) * 1.0)])
    rows = np.pad(rows, ((0, 0), (1, 1)))
    rows[_TRACKS.index("loudness"), [0, -1]] = _SILENT_DB / 12 + 1
    return rows


def _syllable_rows(speech: Speech) -> FloatArray:
    """A row for each syllable, with its `_SYLLABLE_TIMES` and `_SYLLABLE_TRAITS`.

    Two very distant, faint syllables are added at either end, so that every frame has two before it and two after.
    """
    rows, word_ends = [], [word.end for word in speech.words]
    for syllable in speech.syllables:
        vowel_length = np.log(max(syllable.vowel_end - syllable.vowel_onset, 0.02) / 0.08)
        length = np.log(max(syllable.duration, 0.03) / 0.2)
        loudness = speech.intensity[speech.frames(syllable.start, syllable.end)].max() / 6
        stress = 0.0 if syllable.stressed is None else 2.0 * syllable.stressed - 1
        word = bisect_left(word_ends, (syllable.start + syllable.end) / 2)
        word_length, ends_word = 0.0, 0.0
        if word < len(word_ends):
            word_length = np.log(max(speech.words[word].duration, 0.03) / 0.3)
            ends_word = 1.0 if word_ends[word] - syllable.end < 0.02 + TIE else -1.0
        traits = (vowel_length, length, loudness, stress, word_length, ends_word)
        rows.append((syllable.vowel_onset, syllable.voicing_end, *traits))
    faint = (0, 0, -3, 0, 0, 0)
    return np.array([(-1e9, -1e9, *faint)] * 2 + rows + [(1e9, 1e9, *faint)] * 2)

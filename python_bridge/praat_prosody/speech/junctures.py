"""The places where a break could be, after each word or syllable, and the cues to a break at each.

Cues are relative to the speech around them, so that they hold across speakers, speaking rates and languages.
A cue that cannot be measured is NaN. docs/columns.md says what each one measures, under the table of breaks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray, IntArray, Seconds, quantile, span_means, windows
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .units import TIE, Speech

# Speaking rate and F0 level are those of this many syllables around a juncture.
CONTEXT_SYLLABLES = 41
LONG_PAUSE = 0.15
# A syllable and its rhyme are hurried below this share of their usual length.
HURRIED_SHARE = 0.85
# A syllable of the usual length is short all the same below this share of the next one's.
SHARE_OF_NEXT = 0.5
# A syllable that ends below this many dB has been given most of the silence after it. Then this share is enough.
SILENT_END_DB, SHARE_OF_NEXT_WITH_SILENCE = -28.0, 2 / 3
# In a stop closure the speech detector finds up to this many seconds of pause.
CLOSURE_PAUSE_TIME = 0.12
# Each cue by its name, with a value per juncture.
Cues = dict[str, FloatArray]

# Stored models name their cues, so a cue keeps its name and meaning; a better one gets a new name.
_PLACES = ("penult", "last", "next", "second", "step_in", "step_over", "reset")
RHYTHM_CUES = (
    "pause",
    *(f"{measure}_{place}" for measure in ("length", "f0", "energy") for place in _PLACES),
    *("length_last_two", "f0_jump", "time_since_pause", "time_until_pause"),
)
# These are also given as their excess over what is usual in the speech around.
_CUES_WITH_EXCESS = ("vowel_gap", "unvoiced_time", "weak_time", "silent_time", "still_time", "f0_break_size")
FRAME_CUES = (
    *("still_time", *(f"{name}_excess" for name in _CUES_WITH_EXCESS)),
    *("vowel_spacing", "rhyme_length", "vowel_gap", "unvoiced_time", "weak_time", "silent_time", "deepest_silence"),
    *("energy_before", "energy_after", "energy_decay", "periodicity_before", "periodicity_after", "f0_final"),
    *("f0_final_movement", "f0_final_over_low", "f0_final_under_high", "f0_break", "f0_break_size", "f0_phrase_rise"),
    *("f0_peak_reset", "f0_low_before", "heard_pause_time", "heard_pause_peak", "creak_before"),
)
SYLLABLE_CUES = (*RHYTHM_CUES, *FRAME_CUES)
WORD_CUES = (
    *SYLLABLE_CUES,
    *(f"{w}_{what}" for w in ("previous_word", "word", "next_word", "second_word") for what in ("syllables", "length")),
    "word_stretch",
)


@dataclass(frozen=True)
class SyllableTrack:
    """One value per syllable: all that the rhythm cues need, so that corpora without audio can supply it."""

    start: FloatArray
    end: FloatArray
    semitones: FloatArray  # the mean F0
    decibels: FloatArray  # the peak intensity


@dataclass(frozen=True)
class Junctures:
    """The junctures of a recording, with a value for each in every array.

    Speech stops at `times` and resumes at `resumes`. `last` is the index of the syllable before each juncture, and
    `words` has the label of the word before it, if these are junctures between words.
    """

    times: FloatArray
    resumes: FloatArray
    last: IntArray
    cues: Cues
    words: tuple[str, ...] = ()

    def distances(self, start: Seconds, end: Seconds) -> FloatArray:
        """How far each juncture lies from a span of time; negative where the two overlap."""
        return np.maximum(self.times - end, start - self.resumes)


def word_junctures(speech: Speech) -> Junctures:
    """A juncture at the end of every word, the last included. There must be a word and a syllable."""
    track = syllable_track(speech)
    ends = np.array([word.end for word in speech.words])
    resumes = np.array([*(word.start for word in speech.words[1:]), ends[-1]])
    last = last_syllables(track, ends)
    # Not all of a gap is pause, if the tier leaves some speech unlabelled.
    # `paused` is the total time in pauses up to each of the `edges`.
    edges = [speech.start, *(t for pause in speech.pauses for t in (pause.start, pause.end))]
    paused = np.cumsum([0.0, *(length for pause in speech.pauses for length in (0.0, pause.duration))])
    pause = np.interp(resumes, edges, paused) - np.interp(ends, edges, paused)
    cues = rhythm_cues(track, last, pause) | word_cues(track, speech.words, last)
    cues |= _frame_cues(speech, last, ends, resumes)
    return Junctures(ends, resumes, last, cues, tuple(word.label for word in speech.words))


def syllable_junctures(speech: Speech) -> Junctures:
    """A juncture between every two syllables. There must be two."""
    track = syllable_track(speech)
    ends, resumes = track.end[:-1], track.start[1:]
    last = np.arange(len(track.end) - 1)
    cues = rhythm_cues(track, last, resumes - ends) | _frame_cues(speech, last, ends, resumes)
    return Junctures(ends, resumes, last, cues)


def discount_closures(probabilities: FloatArray, cues: Cues) -> FloatArray:
    """Halve the probability of a break where a short silence follows a hurried syllable.

    A phrase ends by slowing down, so that silence is the closure of the next stop. The shipped trees learn this badly,
    since most of their speech has no aspirated stops.
    """
    share_of_next = np.where(cues["energy_before"] < SILENT_END_DB, SHARE_OF_NEXT_WITH_SILENCE, SHARE_OF_NEXT)
    is_short = (cues["length_last"] < np.log(HURRIED_SHARE)) | (cues["length_step_over"] > -np.log(share_of_next))
    is_hurried = is_short & (cues["rhyme_length"] < np.log(HURRIED_SHARE))
    return np.where(is_hurried & (cues["heard_pause_time"] < CLOSURE_PAUSE_TIME), probabilities / 2, probabilities)


def syllable_track(speech: Speech) -> SyllableTrack:
    """The times, the mean F0 and the peak intensity of each syllable. There must be one."""
    start, end = np.array([(syllable.start, syllable.end) for syllable in speech.syllables]).T
    first, stop = _frame_index(speech, start), _frame_index(speech, end)
    peaks = np.array([speech.intensity[a : max(b, a + 1)].max() for a, b in zip(first, stop, strict=True)])
    return SyllableTrack(start, end, span_means(speech.semitones, speech.weights + 1e-4, first, stop), peaks)


def last_syllables(track: SyllableTrack, ends: FloatArray) -> IntArray:
    """For each of the times `ends`, the index of the last syllable whose middle lies before it, or 0."""
    return np.maximum(np.searchsorted((track.start + track.end) / 2, ends) - 1, 0)


def rhythm_cues(track: SyllableTrack, last: IntArray, pause: FloatArray) -> Cues:
    """The `RHYTHM_CUES`: pause, lengthening, and the F0 and energy of the syllables around each juncture.

    `last` is the index of the syllable before each juncture, and `pause` the seconds of pause there. Length (in ln s),
    F0 (in semitones) and energy (in dB) are differences from the local median.
    """
    length = np.log(np.maximum(track.end - track.start, 0.01))
    cues: Cues = {"pause": np.round(np.maximum(pause, 0.0), 4)}
    for name, values in (("length", length), ("f0", track.semitones), ("energy", track.decibels)):
        relative = values - local_quantile(values)
        before, at, after, later = (_shifted(relative, last, shift) for shift in (-1, 0, 1, 2))
        cues |= {f"{name}_penult": before, f"{name}_last": at, f"{name}_next": after, f"{name}_second": later}
        cues |= {f"{name}_step_in": at - before, f"{name}_step_over": after - at}
        cues[f"{name}_reset"] = np.fmax(after, later) - np.fmax(before, at)
    cues["length_last_two"] = cues["length_last"] + np.where(last > 0, cues["length_penult"], 0.0)
    cues["f0_jump"] = np.abs(cues["f0_step_over"])
    # Long pauses divide the syllables into runs. Find where the run before each juncture starts, and the next ends.
    before_pause = np.flatnonzero(track.start[1:] - track.end[:-1] >= LONG_PAUSE - TIE)
    run_first = np.append(0, before_pause + 1)[np.searchsorted(before_pause, last)]
    run_last = np.append(before_pause, len(length) - 1)[np.searchsorted(before_pause, last, side="right")]
    cues["time_since_pause"] = track.end[last] - track.start[run_first]
    cues["time_until_pause"] = track.end[run_last] - track.end[last]
    return cues


def word_cues(track: SyllableTrack, words: Sequence[Segment], last: IntArray) -> Cues:
    """The length of the words around each juncture: in syllables, and as ln of duration over the local syllable's.

    `last` is the index of each word's last syllable.
    """
    usual_log_duration = local_quantile(np.log(np.maximum(track.end - track.start, 0.01)))[last]
    count = np.diff(last, prepend=-1).astype(float)
    length = np.log(np.maximum([word.duration for word in words], 0.01)) - usual_log_duration
    index = np.arange(len(words))
    cues: Cues = {}
    for name, shift in (("previous_word", -1), ("word", 0), ("next_word", 1), ("second_word", 2)):
        cues |= {f"{name}_syllables": _shifted(count, index, shift), f"{name}_length": _shifted(length, index, shift)}
    return cues | {"word_stretch": length - np.log(np.maximum(count, 1))}


def _frame_cues(speech: Speech, last: IntArray, ends: FloatArray, resumes: FloatArray) -> Cues:
    """The `FRAME_CUES`: silence, breath, creak and the F0 movements on either side of each juncture."""
    onset, vowel_end, voicing_end = np.array([(s.vowel_onset, s.vowel_end, s.voicing_end) for s in speech.syllables]).T
    following = np.minimum(last + 1, len(onset) - 1)
    usual_log_spacing = local_quantile(np.log(np.maximum(np.diff(onset, append=onset[-1] + 0.2), 0.02)))[last]
    # The frames of the landmarks around each juncture. Offsets from them below are in frames of 10 ms too.
    nucleus_end = _frame_index(speech, vowel_end[last])
    voice_end = _frame_index(speech, voicing_end[last])
    word_end = _frame_index(speech, ends)
    resume = _frame_index(speech, resumes)
    next_onset = _frame_index(speech, onset[following])
    f0 = speech.semitones
    weights = speech.weights + 1e-4
    ones = np.ones(len(speech.times))

    def sum_between_vowels(values: ArrayLike) -> FloatArray:
        """The sum of a value per frame, from the vowel before each juncture to the vowel after it."""
        frame_count = np.maximum(next_onset - nucleus_end, 1)
        return span_means(np.asarray(values, float), ones, nucleus_end, next_onset) * frame_count

    def mean_f0(frame: IntArray, first: int, past: int) -> FloatArray:
        """The mean F0 in semitones from `frame + first` up to `frame + past`."""
        return span_means(f0, weights, frame + first, frame + past)

    level = local_quantile(f0[_frame_index(speech, (onset + vowel_end) / 2)])[last]
    # F0's extremes in the half second around each frame, read off for the half seconds before and after a juncture.
    wide = windows(f0, 51)
    behind, ahead = np.maximum(voice_end - 25, 0), np.minimum(next_onset + 25, len(f0) - 1)
    lowest_before, highest_before = wide[behind].min(axis=1), wide[behind].max(axis=1)
    final, initial = mean_f0(voice_end, -5, 0), mean_f0(next_onset, 0, 6)
    between_vowels = [slice(a, max(b, a + 1)) for a, b in zip(nucleus_end, next_onset, strict=True)]
    deepest = [speech.intensity[frames].min() for frames in between_vowels]
    # Near the recording's noise floor, in every band: neither a fricative nor the voicing of a closure.
    floors = np.clip([quantile(band, 0.05) + 8 for band in speech.bands.T], -42, -25)
    cues = {
        "still_time": sum_between_vowels((speech.bands < floors).all(axis=1)) * FRAME_STEP,
        "vowel_spacing": np.log(np.maximum(onset[following] - onset[last], 0.02)) - usual_log_spacing,
        "rhyme_length": np.log(np.maximum(voicing_end[last] - onset[last], 0.02)) - usual_log_spacing,
        "vowel_gap": (next_onset - nucleus_end) * FRAME_STEP,
        "unvoiced_time": sum_between_vowels(~speech.voiced) * FRAME_STEP,
        "weak_time": sum_between_vowels(speech.intensity < -18) * FRAME_STEP,
        # Frication is weak too, but it is speech; silence and breath are weak from 2300 to 5000 Hz as well.
        "silent_time": sum_between_vowels((speech.intensity < -28) & (speech.bands[:, 2] < -32)) * FRAME_STEP,
        "deepest_silence": np.maximum(deepest, -45.0),
        "energy_before": span_means(speech.intensity, ones, word_end - 12, word_end).clip(-40),
        "energy_after": span_means(speech.intensity, ones, resume, resume + 12).clip(-40),
        "energy_decay": span_means(speech.intensity, ones, voice_end - 6, voice_end).clip(-40)
        - span_means(speech.intensity, ones, voice_end - 18, voice_end - 6).clip(-40),
        "periodicity_before": span_means(speech.periodicity, ones, _frame_index(speech, onset[last]), voice_end),
        "periodicity_after": span_means(speech.periodicity, ones, next_onset, next_onset + 6),
        "creak_before": span_means(1.0 * speech.creak, ones, _frame_index(speech, onset[last]), word_end),
        "f0_final": final - level,
        "f0_final_movement": final - mean_f0(voice_end, -18, -10),
        "f0_final_over_low": final - lowest_before,
        "f0_final_under_high": highest_before - final,
        "f0_break": initial - final,
        "f0_break_size": np.abs(initial - final),
        "f0_phrase_rise": mean_f0(next_onset, 0, 50) - mean_f0(voice_end, -30, 0),
        "f0_peak_reset": wide[ahead].max(axis=1) - highest_before,
        "f0_low_before": lowest_before - level,
    }
    # Closures, clusters and tones make gaps and steps in every language; a break stands out from the usual ones.
    for name in _CUES_WITH_EXCESS:
        usual = local_quantile(cues[name], 0.75)
        cues[f"{name}_excess"] = cues[name] / (usual + 1.0) if name.startswith("f0") else cues[name] - usual
    cues["heard_pause_time"] = sum_between_vowels(speech.pause_probability) * FRAME_STEP
    cues["heard_pause_peak"] = np.array([speech.pause_probability[frames].max() for frames in between_vowels])
    return cues


def _frame_index(speech: Speech, times: FloatArray) -> IntArray:
    """The index of the frame that is nearest to each of `times`."""
    return np.clip(np.floor((times - speech.start) / FRAME_STEP + 0.501).astype(int), 0, len(speech.times) - 1)


def local_quantile(values: FloatArray, share: float = 0.5) -> FloatArray:
    """For each value, a quantile (by default the median) of the `CONTEXT_SYLLABLES` finite values around it."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) <= CONTEXT_SYLLABLES:
        return np.full(len(values), _nearest_quantile(values[known], share) if len(known) else np.nan)
    local = _nearest_quantile(np.lib.stride_tricks.sliding_window_view(values[known], CONTEXT_SYLLABLES), share)
    return np.interp(np.arange(len(values)), known[CONTEXT_SYLLABLES // 2 :][: len(local)], local)


def _nearest_quantile(values: FloatArray, share: float) -> FloatArray:
    """A quantile along the last axis, without interpolation."""
    return np.sort(values, axis=-1)[..., round(share * (values.shape[-1] - 1))]


def _shifted(values: FloatArray, index: IntArray, shift: int) -> FloatArray:
    """`values[index + shift]`, with NaN beyond the ends. `shift` is from -2 to 2."""
    return np.pad(values, 2, constant_values=np.nan)[index + shift + 2]

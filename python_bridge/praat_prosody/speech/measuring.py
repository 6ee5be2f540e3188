"""The shared analysis of one recording, step by step."""

from collections.abc import Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, runs
from ..errors import OptionError
from ..formats.pitch import GivenPitch
from ..formats.signal import FRAME_STEP, Signal
from ..formats.tiers import Segment
from .condition import judge
from .contour import frame_weights, interpolate, reliability
from .gross_errors import correct_gross_errors
from .listening import listen
from .loudness import lift_of_soft_speech
from .options import SpeechOptions
from .pauses import find_silences, gaps
from .pitch import find_range, sample_given_pitch, track_pitch
from .reconciling import LOUD_DB, reconcile
from .segmenting import segment
from .syllables import Sonority
from .units import Speech, Tiers, frame_span
from .voice_band import VoiceBand

# The detector's probability from which a frame is voiced, or a pause.
VOICED_FROM, PAUSE_FROM = 0.5, 0.5
# Speech with less of its loud frames voiced than this is whispered, and what F0 there seems to be is its formants.
LEAST_VOICED_SHARE = 0.12
# What a user's own F0 counts as at least.
_GIVEN_PERIODICITY = 0.7


def analyse_speech(
    signal: Signal,
    options: SpeechOptions | None = None,
    *,
    words: Sequence[Segment] = (),
    syllables: Sequence[Segment] = (),
    phones: Sequence[Segment] = (),
    pitch: GivenPitch | None = None,
    only_labelled: bool = False,
) -> Speech:
    """F0, energy, pauses and syllables of a recording. The signal decides; tiers are used as far as it bears them out.

    A user's `pitch` replaces the tracker and is not corrected. With `only_labelled`, voice outside the tiers' labels
    is another speaker's and is ignored; otherwise it is analysed from the signal.
    """
    given, heard = Tiers(tuple(words), tuple(syllables), tuple(phones)), listen(signal)
    times, whole = signal.start + FRAME_STEP * np.arange(signal.frame_count), Segment(signal.start, signal.end)
    is_own = _own_frames(times, given, whole) if only_labelled else np.ones(len(times), bool)
    is_pause_frame = (heard.pause > PAUSE_FROM) | ~is_own
    phrases = gaps(find_silences(times, is_pause_frame, whole.end), whole.start, whole.end)
    is_voice = (heard.voiced > VOICED_FROM) & is_own
    levels = heard.voice_levels + lift_of_soft_speech(times, heard.voice_levels[:, 0], is_voice, phrases)[:, None]
    intensity, bands = levels[:, 0].copy(), levels[:, 1:]

    voice_intensity = np.where(is_voice, intensity, -np.inf)
    spans = [frame_span(times, phrase.start, phrase.end) for phrase in phrases]
    floor, ceiling = _pitch_range(heard.voice_band, voice_intensity, spans, options or SpeechOptions())
    f0, periodicity = track_pitch(heard.voice_band, voice_intensity, floor, ceiling)
    if pitch is not None:
        f0 = np.where(is_own, sample_given_pitch(pitch, times, f0 > 0), 0.0)
        periodicity = np.maximum(periodicity, _GIVEN_PERIODICITY)
    elif np.count_nonzero(f0) < LEAST_VOICED_SHARE * np.count_nonzero(is_own & (intensity > -15)):
        f0 = np.zeros(len(times))
    else:
        f0 = correct_gross_errors(heard.voice_band, f0, reliability(periodicity, intensity), spans)
    voiced = f0 > 0
    periodicity = np.where(voiced, periodicity, 0.0)
    weights = frame_weights(f0, periodicity, intensity)

    silences = find_silences(times, is_pause_frame & (weights < 0.5), whole.end)
    tiers = reconcile(given, silences, _spans(times, voiced & (intensity > LOUD_DB)))
    pauses, found = segment(Sonority.measure(times, bands, voiced), weights, silences, tiers.spoken, whole)
    has_tiers = bool(given.without_pause_labels().largest)
    return Speech(
        signal=signal,
        times=times,
        f0=f0,
        log_f0=interpolate(f0, weights),
        weights=weights,
        periodicity=periodicity,
        intensity=intensity,
        bands=bands,
        pause_probability=np.where(is_own, heard.pause, 1.0),
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        silences=tuple(silences),
        pauses=tuple(pauses),
        syllables=tuple(found),
        words=tiers.spoken.words,
        labelled_words=tiers.labelled_words,
        phones=tiers.spoken.phones,
        given_tiers=given,
        recorded_levels=heard.recorded_levels,
        condition=judge(heard, times, voiced, gaps(silences, whole.start, whole.end), tiers if has_tiers else None),
    )


def _own_frames(times: FloatArray, tiers: Tiers, whole: Segment) -> BoolArray:
    """All but the gaps in the speaker's tiers."""
    is_own, units = np.ones(len(times), bool), tiers.without_pause_labels().largest
    for gap in gaps(units, whole.start, whole.end) if units else ():
        is_own[frame_span(times, gap.start, gap.end)] = False
    return is_own


def _spans(times: FloatArray, mask: BoolArray) -> list[Segment]:
    return [Segment(float(times[a]) - FRAME_STEP / 2, float(times[b - 1]) + FRAME_STEP / 2) for a, b in runs(mask)]


def _pitch_range(
    band: VoiceBand, intensity: FloatArray, phrases: Sequence[slice], options: SpeechOptions
) -> tuple[float, float]:
    floor, ceiling = options.pitch_floor, options.pitch_ceiling
    if floor is None or ceiling is None:
        low, high = find_range(band, intensity, phrases)
        floor = floor or min(low, (ceiling or np.inf) / 2)
        ceiling = ceiling or max(high, 2 * floor)
    if floor >= ceiling:
        raise OptionError(f"--pitch-floor ({floor:g} Hz) must lie below --pitch-ceiling ({ceiling:g} Hz). Swap them.")
    return floor, ceiling

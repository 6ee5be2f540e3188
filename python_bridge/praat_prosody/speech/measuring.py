"""The shared analysis of one recording, step by step."""

from collections.abc import Sequence

import numpy as np

from ..arrays import FloatArray
from ..errors import OptionError
from ..formats.labels import is_pause
from ..formats.pitch import GivenPitch
from ..formats.signal import FRAME_STEP, Signal
from ..formats.tiers import Segment
from .contour import frame_weights, interpolate, reliability
from .energy import measure_energy
from .gross_errors import correct_gross_errors
from .options import SpeechOptions
from .pauses import find_silences, gaps, holds_speech, within
from .pitch import find_range, sample_given_pitch, track_pitch
from .syllables import Sonority, syllables_from_phones, syllables_from_signal, syllables_from_tier, vowels_of
from .units import Speech, Syllable, frame_span

# Whisper and noise give the tracker stray frames; speech has stretches of clear periodicity.
_CLEAR_PERIODICITY = 0.7
_CLEAR_SHARE = 0.1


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
    """F0, energy, pauses and syllables of a recording, using whichever tiers are given.

    A user's `pitch` replaces the tracker and is not corrected. With `only_labelled`, voice outside the tiers' labels
    is another speaker's and is ignored; otherwise it is analysed from the signal.
    """
    words, syllables, phones = ([s for s in tier if not is_pause(s.label)] for tier in (words, syllables, phones))
    units = words or syllables or phones
    times = signal.start + FRAME_STEP * np.arange(signal.frame_count)
    intensity, bands = measure_energy(signal)
    unlabelled = gaps(units, signal.start, signal.end)
    audible = intensity.copy()
    if only_labelled and units:
        for gap in unlabelled:
            audible[frame_span(times, gap.start, gap.end)] = -np.inf

    floor, ceiling = _pitch_range(signal, audible, options or SpeechOptions())
    f0, periodicity = track_pitch(signal, audible, floor, ceiling)
    if pitch is not None:
        f0 = np.where(np.isfinite(audible), sample_given_pitch(pitch, times, f0 > 0), 0.0)
        periodicity = np.maximum(periodicity, _CLEAR_PERIODICITY)
    elif np.count_nonzero(periodicity > _CLEAR_PERIODICITY) < _CLEAR_SHARE * np.count_nonzero(audible > -12):
        f0 = np.zeros(len(times))
    else:
        f0 = correct_gross_errors(signal, f0, reliability(periodicity, intensity))
    periodicity = np.where(f0 > 0, periodicity, 0.0)
    weights = frame_weights(f0, periodicity, intensity)

    silences = find_silences(times, intensity, f0 > 0, signal.end)
    sonority = Sonority.measure(times, bands, f0 > 0)
    pauses: list[Segment] = []
    found, source = _labelled_syllables(sonority, signal, words, syllables, phones)
    for gap in unlabelled:
        if units and not holds_speech(gap, times, weights):
            pauses.append(gap)
        else:
            inside = within(silences, gap)
            pauses += inside
            found += syllables_from_signal(sonority, gaps(inside, gap.start, gap.end), at_least_one=False)
    return Speech(
        signal=signal,
        times=times,
        f0=f0,
        log_f0=interpolate(f0, weights),
        weights=weights,
        periodicity=periodicity,
        intensity=intensity,
        bands=bands,
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        silences=tuple(silences),
        pauses=tuple(pauses),
        syllables=tuple(sorted(found, key=lambda syllable: syllable.start)),
        syllable_source=source,
        words=tuple(words),
        phones=tuple(phones),
    )


def _pitch_range(signal: Signal, intensity: FloatArray, options: SpeechOptions) -> tuple[float, float]:
    floor, ceiling = options.pitch_floor, options.pitch_ceiling
    if floor is None or ceiling is None:
        low, high = find_range(signal, intensity)
        floor = floor or min(low, (ceiling or np.inf) / 2)
        ceiling = ceiling or max(high, 2 * floor)
    if floor >= ceiling:
        raise OptionError(f"--pitch-floor ({floor:g} Hz) must lie below --pitch-ceiling ({ceiling:g} Hz). Swap them.")
    return floor, ceiling


def _labelled_syllables(
    sonority: Sonority,
    signal: Signal,
    words: Sequence[Segment],
    syllables: Sequence[Segment],
    phones: Sequence[Segment],
) -> tuple[list[Syllable], str]:
    """The syllables of the labelled speech, from the best tier that there is, and that tier's role."""
    vowels = vowels_of(phones)
    if syllables:
        return syllables_from_tier(sonority, syllables, vowels), "syllables"
    spans = words or gaps(gaps(phones, signal.start, signal.end), signal.start, signal.end)
    if vowels:
        return syllables_from_phones(sonority, spans, phones, vowels), "phones"
    return syllables_from_signal(sonority, spans, at_least_one=bool(words)), "signal"

"""The shared analysis of one recording, step by step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import progress
from ..arrays import BoolArray, FloatArray
from ..errors import OptionError
from ..formats.audio.signal import FRAME_STEP, Signal
from ..formats.pitch import GivenPitch
from ..formats.tiers import Segment
from .condition import measure_condition
from .contour import frame_weights, interpolate, reliability
from .energy import gain_for_soft_speech
from .options import SpeechOptions
from .pauses import find_silences, frame_runs, gaps, within
from .pitch import correct_gross_errors, find_range, sample_given_pitch, track_pitch
from .segmentation import LOUD_DB, reconcile, segment, tier_match
from .syllables import Sonority
from .units import Speech, TierMatch, UnitTiers, frame_span
from .voice_activity import VoiceActivity, detect_voice_activity
from .voice_band import VoiceBand

# The detector's probability from which a frame is a pause.
PAUSE_FROM = 0.5
# The probability from which a frame is voiced, by the room's clarity in dB. The threshold is higher among echoes,
# which have the F0 of an earlier moment.
VOICED_FROM = {15.0: 0.68, 25.0: 0.32}
# Speech with less of its loud frames voiced than this is whispered, and what F0 there seems to be is its formants.
LEAST_VOICED_SHARE = 0.12
# A frame is voiced all the same if it is this periodic and this loud, unless the detector rules that out.
CLEAR_PERIODICITY, CLEAR_LEVEL_DB, RULED_OUT = 0.45, -22.0, 0.02
# Below this probability a frame's weight shrinks, to no less than this share, so that creak does not set the baseline.
SURE_VOICING, UNSURE_WEIGHT = 0.5, 0.45
# F0 that the user gave counts as at least this periodic.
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
    has_other_speakers: bool = False,
    activity: VoiceActivity | None = None,
) -> Speech:
    """Measure the F0, energy, pauses and syllables of a recording.

    `words`, `syllables` and `phones` are the labelled intervals of the user's tiers, and are used as far as they agree
    with the signal. A user's `pitch` replaces the tracker and is not corrected. With `only_labelled`, voice outside the
    tiers' labels is another speaker's and is ignored; otherwise it is analysed from the signal. If the tiers also
    show that it `has_other_speakers`, no time is spent on their turns. `activity` is the signal's, if it is known.
    """
    progress.stage(0.05, 0.5, "Finding the speech")
    given = UnitTiers(tuple(words), tuple(syllables), tuple(phones))
    times = signal.start + FRAME_STEP * np.arange(signal.frame_count)
    whole = Segment(signal.start, signal.end)

    # Pauses, voicing and intensity, from the speech detector.
    activity = activity or detect_voice_activity(signal)
    is_speaker = _speaker_frames(times, given, whole) if only_labelled else np.ones(len(times), bool)
    in_turn = is_speaker if has_other_speakers else None
    is_pause_frame = (activity.pause > PAUSE_FROM) | ~is_speaker
    phrases = gaps(find_silences(times, is_pause_frame, whole.end), whole.start, whole.end)
    voiced_from = np.interp(activity.clarity_db, list(VOICED_FROM), list(VOICED_FROM.values()))
    is_voice = is_speaker & (activity.voiced > voiced_from)
    gain = gain_for_soft_speech(times, activity.voice_levels[:, 0], is_voice, phrases)
    levels = activity.voice_levels + gain[:, None]
    intensity, bands = levels[:, 0].copy(), levels[:, 1:]

    # F0, and the weight of each frame.
    spans = [frame_span(times, phrase.start, phrase.end) for phrase in phrases]
    floor, ceiling = _pitch_range(
        activity.voice_band, np.where(is_voice, intensity, -np.inf), spans, options or SpeechOptions(), in_turn
    )
    progress.stage(0.55, 0.95, "Tracking the pitch")
    f0, periodicity = track_pitch(activity.voice_band, intensity, floor, ceiling, wanted=in_turn)
    f0 = np.where(is_voice | (is_speaker & _is_clearly_periodic(activity, periodicity)), f0, 0.0)
    if pitch is not None:
        f0 = np.where(is_speaker, sample_given_pitch(pitch, times, f0 > 0), 0.0)
        periodicity = np.maximum(periodicity, _GIVEN_PERIODICITY)
    elif np.count_nonzero(f0[is_voice]) < LEAST_VOICED_SHARE * np.count_nonzero(is_speaker & (intensity > -15)):
        f0 = np.zeros(len(times))  # whispered
    else:
        f0 = correct_gross_errors(activity.voice_band, f0, reliability(periodicity, intensity), spans)
    voiced = f0 > 0
    periodicity = np.where(voiced, periodicity, 0.0)
    weights = frame_weights(f0, periodicity, intensity)
    if pitch is None:
        weights *= np.clip(activity.voiced / SURE_VOICING, UNSURE_WEIGHT, 1.0)

    # A frame with reliable F0 is no pause, whatever the detector says.
    silences = find_silences(times, is_pause_frame & (weights < 0.5), whole.end)
    without_tiers = Speech(
        signal=signal,
        times=times,
        f0=f0,
        log_f0=interpolate(f0, weights),
        weights=weights,
        periodicity=periodicity,
        intensity=intensity,
        bands=bands,
        pause_probability=np.where(is_speaker, activity.pause, 1.0),
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        recorded_levels=activity.recorded_levels,
        condition=measure_condition(activity, times, voiced, gaps(silences, whole.start, whole.end)),
        silences=tuple(silences),
        in_turn=in_turn,
    )
    return with_tiers(without_tiers, given)


def with_tiers(speech: Speech, given: UnitTiers) -> Speech:
    """The same frames, with the pauses, syllables and words that follow from these tiers, or from none."""
    whole = Segment(speech.start, speech.end)
    silences, times = speech.silences, speech.times
    # What a loud noise hides may well be speech.
    unmasked = [
        part
        for silence in silences
        for part in gaps(within(speech.condition.masked, silence), silence.start, silence.end)
    ]
    tiers = reconcile(given, unmasked, frame_runs(times, speech.voiced & (speech.intensity > LOUD_DB)))
    sonority = Sonority.measure(times, speech.bands, speech.voiced)
    pauses, syllables = segment(
        sonority, speech.weights, unmasked if tiers.spoken.largest else silences, tiers.spoken, whole
    )
    has_labels = bool(given.without_pause_labels().largest)
    return replace(
        speech,
        pauses=tuple(pauses),
        syllables=tuple(syllables),
        words=tiers.spoken.words,
        labelled_words=tiers.labelled_words,
        phones=tiers.spoken.phones,
        given_tiers=given,
        tier_match=tier_match(tiers, gaps(silences, whole.start, whole.end), times, speech.voiced)
        if has_labels
        else TierMatch(),
    )


def _is_clearly_periodic(activity: VoiceActivity, periodicity: FloatArray) -> BoolArray:
    """The frames that are loud and periodic and hold nothing but the voice.

    The detector is unsure of very deep and rough voices, so in these frames the tracker decides the voicing.
    """
    voice = activity.voice_levels[:, 0]
    recorded = activity.recorded_levels[:, 0] - activity.voice_db
    is_alone = recorded < voice + 2
    return is_alone & (periodicity > CLEAR_PERIODICITY) & (voice > CLEAR_LEVEL_DB) & (activity.voiced > RULED_OUT)


def _speaker_frames(times: FloatArray, tiers: UnitTiers, whole: Segment) -> BoolArray:
    """Whether each frame lies outside the gaps in the speaker's tiers. If those have no labels, all frames do."""
    is_speaker = np.ones(len(times), bool)
    units = tiers.without_pause_labels().largest
    for gap in gaps(units, whole.start, whole.end) if units else ():
        is_speaker[frame_span(times, gap.start, gap.end)] = False
    return is_speaker


def _pitch_range(
    band: VoiceBand, intensity: FloatArray, phrases: Sequence[slice], options: SpeechOptions, wanted: BoolArray | None
) -> tuple[float, float]:
    """The pitch floor and ceiling in Hz: the user's, or else found from the recording."""
    floor, ceiling = options.pitch_floor, options.pitch_ceiling
    if floor is None or ceiling is None:
        low, high = find_range(band, intensity, phrases, wanted=wanted)
        floor = floor or min(low, (ceiling or np.inf) / 2)
        ceiling = ceiling or max(high, 2 * floor)
    if floor >= ceiling:
        raise OptionError(f"--pitch-floor ({floor:g} Hz) must lie below --pitch-ceiling ({ceiling:g} Hz). Swap them.")
    return floor, ceiling

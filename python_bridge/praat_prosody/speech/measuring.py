"""The shared analysis of one recording, step by step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import progress
from ..arrays import BoolArray, FloatArray
from ..formats.audio.signal import FRAME_STEP, Signal
from ..formats.pitch import GivenPitch
from ..formats.tiers import Segment
from .condition import measure_condition
from .contour import contour_of
from .energy import gain_for_soft_speech
from .options import SpeechOptions
from .pauses import find_silences, frame_runs, gaps, within
from .pitch import sample_given_pitch
from .segmentation import LOUD_DB, reconcile, segment, tier_match
from .syllables import Sonority
from .tracking import VoiceFrames, detected_voicing, track_f0, with_given_pitch
from .units import Speech, TierMatch, UnitTiers, frame_span
from .voice_activity import VoiceActivity, detect_voice_activity

# The detector's probability from which a frame is a pause.
PAUSE_FROM = 0.5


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
    neural_pitch: FloatArray | None = None,
) -> Speech:
    """Measure the F0, energy, pauses and syllables of a recording.

    `words`, `syllables` and `phones` are the labelled intervals of the user's tiers, and are used as far as they agree
    with the signal. A user's `pitch` replaces the tracker and is not corrected. With `only_labelled`, voice outside the
    tiers' labels is another speaker's and is ignored; otherwise it is analysed from the signal. If the tiers also
    show that it `has_other_speakers`, no time is spent on their turns. `activity` and `neural_pitch` are the signal's,
    if they are known.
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
    is_voice = is_speaker & detected_voicing(activity)
    gain = gain_for_soft_speech(times, activity.voice_levels[:, 0], is_voice, phrases)
    levels = activity.voice_levels + gain[:, None]
    intensity, bands = levels[:, 0].copy(), levels[:, 1:]

    # F0, and the weight of each frame.
    spans = [frame_span(times, phrase.start, phrase.end) for phrase in phrases]
    progress.stage(0.5, 0.95, "Tracking the pitch")
    voice = VoiceFrames(signal, activity, intensity, is_speaker, in_turn, spans, neural_pitch)
    track = track_f0(voice, options or SpeechOptions())
    if pitch is not None:
        track = with_given_pitch(track, voice, sample_given_pitch(pitch, times, track.f0 > 0))
    f0, weights = track.f0, track.weights
    voiced = f0 > 0

    # A frame with reliable F0 is no pause, whatever the detector says.
    silences = find_silences(times, is_pause_frame & (weights < 0.5), whole.end)
    without_tiers = Speech(
        signal=signal,
        times=times,
        f0=f0,
        log_f0=contour_of(f0, weights, track.method),
        weights=weights,
        periodicity=track.periodicity,
        creak=track.creak,
        disputed=track.disputed,
        intensity=intensity,
        bands=bands,
        pause_probability=np.where(is_speaker, activity.pause, 1.0),
        pitch_method=track.method,
        pitch_floor=track.floor,
        pitch_ceiling=track.ceiling,
        recorded_levels=activity.recorded_levels,
        condition=measure_condition(activity, times, voiced, gaps(silences, whole.start, whole.end)),
        silences=tuple(silences),
        neural_pitch=None if has_other_speakers else track.neural_pitch,
        is_mended=track.is_mended,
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


def _speaker_frames(times: FloatArray, tiers: UnitTiers, whole: Segment) -> BoolArray:
    """Whether each frame lies outside the gaps in the speaker's tiers. If those have no labels, all frames do."""
    is_speaker = np.ones(len(times), bool)
    units = tiers.without_pause_labels().largest
    for gap in gaps(units, whole.start, whole.end) if units else ():
        is_speaker[frame_span(times, gap.start, gap.end)] = False
    return is_speaker

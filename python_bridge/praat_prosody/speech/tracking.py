"""The F0 trackers that `--pitch-method` chooses from. Each gives F0, its weights, and where there is creak.

`combined` asks SwiftF0 which F0 there is, and Praat's autocorrelation for its exact value. Voicing is decided from both
and from the speech detector. `autocorrelation` does without SwiftF0, and `praat` is `To Pitch (ac)` as it comes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import BoolArray, FloatArray, runs, smooth
from ..errors import OptionError
from ..formats.audio.signal import Signal
from . import neural_pitch
from .contour import frame_weights, reliability
from .creak import find_creak
from .options import PITCH_METHODS, SpeechOptions
from .pitch import (
    FALLBACK_RANGE_HZ,
    QUIETEST_VOICE_DB,
    correct_gross_errors,
    find_range,
    plain_praat_pitch,
    range_around,
    speakers_median,
    track_pitch,
    without_formants,
)
from .units import SEMITONES_PER_LOG
from .voice_activity import VoiceActivity

# The probability from which a frame is voiced, by the room's clarity in dB. The threshold is higher among echoes,
# which have the F0 of an earlier moment.
VOICED_FROM = {15.0: 0.68, 25.0: 0.32}
# Speech with less of its loud frames voiced than this is whispered, and what F0 there seems to be is its formants.
LEAST_VOICED_SHARE = 0.12
# A frame is voiced all the same if it is this periodic and this loud, unless the detector rules that out.
CLEAR_PERIODICITY, CLEAR_LEVEL_DB, RULED_OUT = 0.45, -22.0, 0.02
# Below this probability a frame's weight shrinks, to no less than this share.
SURE_VOICING, UNSURE_WEIGHT = 0.5, 0.45
# The trackers agree within the first of these, in semitones, and dispute from the second on.
AGREED_SEMITONES, DISPUTED_SEMITONES = 0.75, 2.0
# A tracker that is less sure than this of its F0, by periodicity or by confidence, disputes nothing.
LEAST_TO_DISPUTE = 0.6
# SwiftF0 seldom takes a formant for F0, so a level is suspect only beyond these semitones from the speaker's median.
NEURAL_RANGE_SEMITONES = (-10.0, 22.0)
# A disputed frame keeps this share of its weight.
DISPUTED_WEIGHT = 0.5
# Autocorrelation is sure of itself from the first periodicity on, and wholly at the second; the detector from this.
_SURE_PERIODICITY, _SURE_DETECTOR = (0.7, 0.9), 0.7
# Where both are sure, SwiftF0's confidence counts as at least this.
_PERIODIC_CONFIDENCE = 0.4
# Autocorrelation also sees this many frames on either side of the voice.
_PATH_MARGIN = 4
# An F0 that SwiftF0 alone is quite sure of counts as this periodic.
_SUREST_PERIODICITY = 0.8
# F0 that the user gave counts as at least this periodic.
_GIVEN_PERIODICITY = 0.7
# It is our own track, mended, if this many of its frames and this share more have our F0 within this ratio.
_FEWEST_UNMENDED_FRAMES, _LEAST_UNMENDED_SHARE, _SAME_F0 = 5, 0.1, 1e-5
# A frame whose F0 the user has chosen has at least this weight.
_MENDED_WEIGHT = 0.6
# Frames above this level, in dB relative to the loud vowels, are loud.
_LOUD_DB = -15


@dataclass(frozen=True, eq=False, repr=False)
class VoiceFrames:
    """What a tracker is given. Arrays have a value per frame."""

    signal: Signal
    activity: VoiceActivity
    intensity: FloatArray  # of the voice, in dB relative to the loud vowels
    is_speaker: BoolArray  # any voice in the other frames is someone else's
    in_turn: BoolArray | None  # if it is given, no time is spent far from these frames
    phrases: Sequence[slice]  # the frames between pauses
    neural_pitch: FloatArray | None = None  # as in `Speech`, if SwiftF0 need not be run again


@dataclass(frozen=True, eq=False, repr=False)
class PitchTrack:
    """A tracker's result. `Speech` describes the fields."""

    method: str
    floor: float
    ceiling: float
    f0: FloatArray
    periodicity: FloatArray
    weights: FloatArray
    creak: BoolArray
    disputed: BoolArray
    neural_pitch: FloatArray | None = None
    is_mended: bool = False


def installed_methods() -> tuple[str, ...]:
    """The `PITCH_METHODS` that can run here, the best first."""
    return tuple(method for method in PITCH_METHODS if method != "combined" or neural_pitch.is_installed())


def default_method() -> str:
    """The best tracker that is installed."""
    return installed_methods()[0]


def track_f0(voice: VoiceFrames, options: SpeechOptions) -> PitchTrack:
    """Track F0 by the method and within the range of the `options`."""
    trackers = {"combined": _combined, "autocorrelation": _autocorrelation, "praat": _plain_praat}
    return trackers[options.pitch_method or default_method()](voice, options)


def with_given_pitch(track: PitchTrack, voice: VoiceFrames, given: FloatArray) -> PitchTrack:
    """The track with the user's F0 in place of the tracker's. It is not corrected, and none of it is disputed.

    If it is this very track with some frames mended, the others stay as they are, weights and all. So a mended trial is
    measured like the rest of its corpus.
    """
    f0 = np.where(voice.is_speaker, given, 0.0)
    periodicity = np.where(f0 > 0, np.maximum(track.periodicity, _GIVEN_PERIODICITY), 0.0)
    weights = frame_weights(f0, periodicity, voice.intensity)
    is_same = np.isclose(f0, np.where(track.weights > 0, track.f0, 0.0), rtol=_SAME_F0)
    if np.count_nonzero(is_same & (f0 > 0)) < _FEWEST_UNMENDED_FRAMES + _LEAST_UNMENDED_SHARE * np.count_nonzero(f0):
        return replace(track, f0=f0, periodicity=periodicity, weights=weights, disputed=np.zeros(len(f0), bool))
    return replace(
        track,
        f0=np.where(is_same, track.f0, f0),
        periodicity=np.where(is_same, track.periodicity, periodicity),
        weights=np.where(is_same, track.weights, np.maximum(weights, _MENDED_WEIGHT) * (f0 > 0)),
        creak=track.creak & (is_same | (f0 == 0)),
        disputed=track.disputed & is_same,
        is_mended=True,
    )


def detected_voicing(activity: VoiceActivity) -> BoolArray:
    """The frames that the speech detector alone takes for voiced."""
    return activity.voiced > np.interp(activity.clarity_db, list(VOICED_FROM), list(VOICED_FROM.values()))


def _combined(voice: VoiceFrames, options: SpeechOptions) -> PitchTrack:
    if not neural_pitch.is_installed():
        raise OptionError(
            '--pitch-method combined needs SwiftF0, which is not installed. Run "pip install swift-f0", or choose '
            "--pitch-method autocorrelation."
        )
    band, intensity = voice.activity.voice_band, voice.intensity
    is_audible = voice.is_speaker & (intensity >= QUIETEST_VOICE_DB)
    if voice.neural_pitch is None:
        wanted = is_audible & (voice.activity.voiced > RULED_OUT)
        neural = neural_pitch.track_neural_pitch(band, *chosen_range(options, neural_pitch.WIDEST_RANGE_HZ), wanted)
    else:
        neural = neural_pitch.NeuralPitch(*voice.neural_pitch.T)
    is_clear = is_audible & (neural.confidence > LEAST_TO_DISPUTE) & (intensity > _LOUD_DB)
    floor, ceiling = chosen_range(options, range_around(np.where(is_clear, neural.f0, 0.0), voice.phrases))
    may_be_voiced = is_audible & _may_be_voiced(neural, voice)
    by_period, strength = track_pitch(band, intensity, floor, ceiling, wanted=may_be_voiced, margin=_PATH_MARGIN)

    # Where the two agree, autocorrelation has the finer value. The change from one to the other is gradual.
    difference = np.log(np.maximum(by_period, 1.0) / neural.f0)
    distance = np.abs(difference) * SEMITONES_PER_LOG
    agreement = np.interp(distance, (AGREED_SEMITONES, DISPUTED_SEMITONES), (1.0, 0.0))
    # SwiftF0 is unsure of a short burst of falsetto. There autocorrelation decides, if the detector bears it out.
    sureness = np.interp(strength, _SURE_PERIODICITY, (0.0, 1.0)) * (voice.activity.voiced > _SURE_DETECTOR)
    agreement = np.where(sureness > neural.confidence + 0.3, 1.0, agreement)
    odds = _voicing_odds(np.maximum(neural.confidence, _PERIODIC_CONFIDENCE * sureness), strength, voice)
    tracked = np.where(is_audible & (odds > 0), neural.f0 * np.exp(agreement * difference), 0.0)
    if _is_whispered((tracked > 0) & (by_period > 0), voice):
        tracked = np.zeros(len(tracked))
    periodicity = agreement * strength + (1 - agreement) * _SUREST_PERIODICITY * neural.confidence

    f0, is_given_up, usual = _corrected(tracked, periodicity, voice)
    periodicity = np.where(f0 > 0, periodicity, 0.0)
    # In a fast glide autocorrelation is weak, but the pulses are not irregular.
    regularity = np.maximum(periodicity, np.where(f0 > 0, 0.7 * neural.confidence, 0.0))
    creak = find_creak(band, f0, regularity, intensity, usual) & is_audible
    disputed = (tracked > 0) & (is_given_up | _disputes(f0, *neural) | _disputes(f0, by_period, strength))
    weights = frame_weights(np.where(is_given_up | creak, 0.0, f0), periodicity, intensity)
    # A frame that is barely voiced has barely any weight, so that it matters little which way it was decided.
    weights *= np.where(disputed, DISPUTED_WEIGHT, 1.0) * np.clip(odds / 2, 0.05, 1.0)
    return PitchTrack("combined", floor, ceiling, f0, periodicity, weights, creak, disputed, np.column_stack(neural))


def _may_be_voiced(neural: neural_pitch.NeuralPitch, voice: VoiceFrames) -> BoolArray:
    """The frames that would be voiced if autocorrelation found them wholly periodic. It can skip the others."""
    confidence = np.maximum(neural.confidence, _PERIODIC_CONFIDENCE * (voice.activity.voiced > _SURE_DETECTOR))
    return _voicing_odds(confidence, np.ones(len(confidence)), voice) > 0


def _corrected(
    tracked: FloatArray, periodicity: FloatArray, voice: VoiceFrames
) -> tuple[FloatArray, BoolArray, FloatArray]:
    """F0 without its gross errors; the frames that fit no contour; and the speaker's median F0 at each frame.

    Of the frames that fit no contour, the low ones keep their F0: slow pulses are voice all the same.
    """
    band, trust = voice.activity.voice_band, reliability(periodicity, voice.intensity)
    # A clear high F0 is given up less easily than others. A clear low one may be creak.
    is_high = tracked > speakers_median(tracked, trust, voice.phrases)
    firmness = np.where(is_high, np.interp(periodicity, _SURE_PERIODICITY, (1.0, 3.0)), 1.0)
    corrected = correct_gross_errors(
        band, without_formants(tracked), firmness * trust, voice.phrases, usual_range=NEURAL_RANGE_SEMITONES
    )
    corrected = _with_halved_ends_doubled(tracked, corrected)
    is_given_up = (tracked > 0) & (corrected == 0)
    usual = speakers_median(corrected, trust, voice.phrases)
    return np.where(is_given_up & (tracked < usual), tracked, corrected), is_given_up, usual


def _with_halved_ends_doubled(tracked: FloatArray, corrected: FloatArray) -> FloatArray:
    """`corrected`, and twice the `tracked` F0 where that was given up but goes on rising an octave below the contour.

    At the end of a rise, every second glottal pulse is often weaker. The rise is heard to go on.
    """
    corrected = corrected.copy()
    for first, stop in runs((tracked > 0) & (corrected == 0)):
        if first and corrected[first - 1] and tracked[stop - 1] > tracked[first]:
            step = np.log(2 * tracked[first] / corrected[first - 1]) * SEMITONES_PER_LOG
            if abs(step) < DISPUTED_SEMITONES and np.abs(np.diff(np.log(tracked[first:stop]))).max() < 0.15:
                corrected[first:stop] = 2 * tracked[first:stop]
    return corrected


def _disputes(f0: FloatArray, other: FloatArray, certainty: FloatArray) -> BoolArray:
    """The frames where a tracker is sure of an `other` F0."""
    apart = np.abs(np.log(np.maximum(other, 1.0) / np.maximum(f0, 1.0))) * SEMITONES_PER_LOG
    return (certainty > LEAST_TO_DISPUTE) & (apart > DISPUTED_SEMITONES)


def _voicing_odds(confidence: FloatArray, periodicity: FloatArray, voice: VoiceFrames) -> FloatArray:
    """The log odds that each frame is voiced. The factors were chosen on laryngograph recordings, clean and noisy."""

    def log_odds(probability: FloatArray) -> FloatArray:
        probability = np.clip(probability, 0.01, 0.99)
        return np.log(probability / (1 - probability))

    # Echoes have the F0 of an earlier moment.
    echoes = np.interp(voice.activity.clarity_db, list(VOICED_FROM), (1.0, 0.0))
    of_networks = 0.7 * log_odds(confidence) + 0.4 * log_odds(voice.activity.voiced)
    odds = of_networks + periodicity + 0.06 * np.minimum(voice.intensity, 0.0) - echoes + 0.9
    return smooth(odds, 3)


def _autocorrelation(voice: VoiceFrames, options: SpeechOptions) -> PitchTrack:
    activity, intensity = voice.activity, voice.intensity
    floor, ceiling = _range_from_first_pass(voice, options)
    f0, periodicity = track_pitch(activity.voice_band, intensity, floor, ceiling, wanted=voice.in_turn)
    is_voiced = voice.is_speaker & (detected_voicing(activity) | _is_clearly_periodic(activity, periodicity))
    f0 = np.zeros(len(f0)) if _is_whispered(is_voiced & (f0 > 0), voice) else np.where(is_voiced, f0, 0.0)
    f0 = correct_gross_errors(activity.voice_band, f0, reliability(periodicity, intensity), voice.phrases)
    track = _undisputed("autocorrelation", floor, ceiling, f0, periodicity, voice)
    return replace(track, weights=track.weights * np.clip(activity.voiced / SURE_VOICING, UNSURE_WEIGHT, 1.0))


def _plain_praat(voice: VoiceFrames, options: SpeechOptions) -> PitchTrack:
    floor, ceiling = _range_from_first_pass(voice, options)
    f0, periodicity = plain_praat_pitch(voice.signal, floor, ceiling)
    return _undisputed("praat", floor, ceiling, np.where(voice.is_speaker, f0, 0.0), periodicity, voice)


def _undisputed(
    method: str, floor: float, ceiling: float, f0: FloatArray, periodicity: FloatArray, voice: VoiceFrames
) -> PitchTrack:
    """The track of a single tracker. Creak is found, but takes no weight from the frames."""
    periodicity, intensity = np.where(f0 > 0, periodicity, 0.0), voice.intensity
    usual = speakers_median(f0, reliability(periodicity, intensity), voice.phrases)
    creak = find_creak(voice.activity.voice_band, f0, periodicity, intensity, usual) & voice.is_speaker
    weights = frame_weights(f0, periodicity, intensity)
    return PitchTrack(method, floor, ceiling, f0, periodicity, weights, creak, np.zeros(len(f0), bool))


def _is_whispered(is_periodic: BoolArray, voice: VoiceFrames) -> bool:
    """Whether too little of the loud speech is periodic."""
    voiced = np.count_nonzero(is_periodic & detected_voicing(voice.activity))
    return bool(voiced < LEAST_VOICED_SHARE * np.count_nonzero(voice.is_speaker & (voice.intensity > _LOUD_DB)))


def _is_clearly_periodic(activity: VoiceActivity, periodicity: FloatArray) -> BoolArray:
    """The frames that are loud and periodic and hold nothing but the voice.

    The detector is unsure of very deep and rough voices, so in these frames the tracker decides the voicing.
    """
    voice = activity.voice_levels[:, 0]
    recorded = activity.recorded_levels[:, 0] - activity.voice_db
    is_alone = recorded < voice + 2
    return is_alone & (periodicity > CLEAR_PERIODICITY) & (voice > CLEAR_LEVEL_DB) & (activity.voiced > RULED_OUT)


def _range_from_first_pass(voice: VoiceFrames, options: SpeechOptions) -> tuple[float, float]:
    if options.pitch_floor and options.pitch_ceiling:
        return chosen_range(options, FALLBACK_RANGE_HZ)
    intensity = np.where(voice.is_speaker & detected_voicing(voice.activity), voice.intensity, -np.inf)
    return chosen_range(options, find_range(voice.activity.voice_band, intensity, voice.phrases, wanted=voice.in_turn))


def chosen_range(options: SpeechOptions, found: tuple[float, float]) -> tuple[float, float]:
    """The pitch floor and ceiling in Hz: the user's, or else those that were `found`."""
    floor = options.pitch_floor or min(found[0], (options.pitch_ceiling or np.inf) / 2)
    ceiling = options.pitch_ceiling or max(found[1], 2 * floor)
    if floor >= ceiling:
        raise OptionError(f"--pitch-floor ({floor:g} Hz) must lie below --pitch-ceiling ({ceiling:g} Hz). Swap them.")
    return floor, ceiling

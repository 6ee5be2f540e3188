"""The quality of a recording: its noise, echoes, bandwidth, hum and music, and where speech is whispered or masked."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, quantile
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .energy import LEVEL_OF_UNIT_POWER
from .pauses import frame_runs
from .spectra import BIN_HZ
from .units import MIN_VOICED_FRAMES, Condition, StretchCondition, frame_span
from .voice_activity import VoiceActivity

# Noise and echoes are estimated over stretches of about this many seconds.
STRETCH_SECONDS = 6.0
# The detector cannot tell better conditions than these apart.
BEST_SNR_DB, BEST_CLARITY_DB = 45.0, 30.0
# A noise of this length, and this much louder than the loud vowels, would hide any speech.
SHORTEST_MASKING, MASKING_DB = 0.15, 3.0
# Music that stays below this level, relative to the loud vowels, does not disturb the analyses.
FAINTEST_MUSIC_DB = -40.0
# Speech of at least this length with less than this share of it voiced is whispered.
SHORTEST_WHISPER, WHISPER_VOICING = 0.6, 0.08


def measure_condition(
    activity: VoiceActivity, times: FloatArray, voiced: BoolArray, spoken: Sequence[Segment]
) -> Condition:
    """The recording's condition, from the speech detector's output.

    `times` and `voiced` have a value per frame. `spoken` is the speech between the signal's pauses.
    """
    in_speech = np.zeros(len(times), bool)
    whispered = []
    for span in spoken:
        frames = frame_span(times, span.start, span.end)
        in_speech[frames] = True
        if span.duration >= SHORTEST_WHISPER and voiced[frames].mean() < WHISPER_VOICING:
            whispered.append(span)
    # Both levels are in dB relative to the loud vowels of the voice alone.
    recorded = activity.recorded_levels[:, 0] - activity.voice_db
    voice = activity.voice_levels[:, 0]
    is_noise = (recorded > voice + 6) | ((recorded > 3 * MASKING_DB) & ~voiced)
    is_masked = (recorded > MASKING_DB) & is_noise & voiced.any()
    masked = [span for span in frame_runs(times, is_masked) if span.duration >= SHORTEST_MASKING]
    stretches = tuple(_stretches(activity, times, in_speech & ~is_masked))
    band_hz = _bandwidth(activity.spectrum)
    hum_hz, hum_db = _hum_frequency_and_level(activity)
    return Condition(stretches, band_hz, hum_hz, hum_db, tuple(whispered), tuple(masked))


def _stretches(activity: VoiceActivity, times: FloatArray, in_speech: BoolArray) -> Iterator[StretchCondition]:
    """The noise, echoes and music in each stretch of about `STRETCH_SECONDS` that holds enough speech."""
    count = max(round(len(times) * FRAME_STEP / STRETCH_SECONDS), 1)
    for frames in np.array_split(np.arange(len(times)), count):
        speech = frames[in_speech[frames]]
        if len(speech) < (MIN_VOICED_FRAMES if count == 1 else 50):
            continue
        level = 10 * np.log10(np.mean(10 ** (activity.voice_levels[speech, 0] / 10)))
        snr = min(float(level + activity.voice_db - activity.noise_db[speech].mean()), BEST_SNR_DB)
        clarity = min(float(activity.clarity_db[speech].mean()), BEST_CLARITY_DB)
        span = Segment(float(times[frames[0]]), float(times[frames[-1]]) + FRAME_STEP)
        has_background = quantile(activity.recorded_levels[frames, 0], 0.1) > FAINTEST_MUSIC_DB
        yield StretchCondition(span, snr, clarity, quantile(activity.music[frames], 0.8) if has_background else 0.0)


def _bandwidth(spectrum: FloatArray) -> tuple[float, float]:
    """The lower and upper edge of the long-term spectrum, in Hz.

    The lower edge is 25 dB below its peak, and the upper one 35 dB below its level at 1 to 3 kHz.
    """
    level = 10 * np.log10(spectrum + 1e-20)
    middle = level[(BIN_HZ > 1000) & (BIN_HZ < 3000)].mean()
    return float(round(BIN_HZ[level > level.max() - 25][0], -1)), float(round(BIN_HZ[level > middle - 35][-1], -2))


def _hum_frequency_and_level(activity: VoiceActivity) -> tuple[float | None, float | None]:
    """Where hum is worst: its strongest tone in Hz, and its total level in dB relative to the loud vowels."""
    if not activity.hum:
        return None, None
    worst = max(activity.hum, key=lambda hum: hum.powers.sum())
    level = 10 * np.log10(worst.powers.sum() * LEVEL_OF_UNIT_POWER) - activity.loud_db
    return round(float(worst.hertz[np.argmax(worst.powers)]), 1), round(float(level), 1)

"""How good a recording is: its noise, echoes, band, hum and music."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import BoolArray, FloatArray, quantile
from ..formats.audio.signal import FRAME_STEP
from ..formats.tiers import Segment
from .energy import LEVEL_OF_UNIT_POWER
from .pauses import frame_runs
from .spectra import BIN_HZ
from .units import MIN_VOICED_FRAMES, Condition, Stretch, frame_span
from .voice_activity import VoiceActivity

# Noise and echoes are judged over stretches of about this many seconds.
JUDGED_SECONDS = 6.0
# The detector cannot tell better conditions than these apart.
BEST_SNR_DB, BEST_CLARITY_DB = 45.0, 30.0
# A noise of this length, and this much louder than the loud vowels, would hide any speech.
SHORTEST_MASKING, MASKING_DB = 0.15, 3.0
# Music that stays below this level, relative to the loud vowels, misleads nothing.
FAINTEST_MUSIC_DB = -40.0
# Speech of at least this length with less than this share of it voiced is whispered.
SHORTEST_WHISPER, WHISPER_VOICING = 0.6, 0.08


def judge(heard: VoiceActivity, times: FloatArray, voiced: BoolArray, spoken: Sequence[Segment]) -> Condition:
    """`spoken` is the speech between the signal's pauses."""
    in_speech, whispered = np.zeros(len(times), bool), []
    for span in spoken:
        frames = frame_span(times, span.start, span.end)
        in_speech[frames] = True
        if span.duration >= SHORTEST_WHISPER and voiced[frames].mean() < WHISPER_VOICING:
            whispered.append(span)
    recorded, voice = heard.recorded_levels[:, 0] - heard.voice_db, heard.voice_levels[:, 0]
    is_masked = (
        (recorded > MASKING_DB) & ((recorded > voice + 6) | ((recorded > 3 * MASKING_DB) & ~voiced)) & voiced.any()
    )
    masked = [span for span in frame_runs(times, is_masked) if span.duration >= SHORTEST_MASKING]
    stretches = tuple(_stretches(heard, times, in_speech & ~is_masked))
    return Condition(stretches, _band(heard.spectrum), *_hum(heard), tuple(whispered), tuple(masked))


def _stretches(heard: VoiceActivity, times: FloatArray, in_speech: BoolArray) -> Iterator[Stretch]:
    count = max(round(len(times) * FRAME_STEP / JUDGED_SECONDS), 1)
    for frames in np.array_split(np.arange(len(times)), count):
        speech = frames[in_speech[frames]]
        if len(speech) < (MIN_VOICED_FRAMES if count == 1 else 50):
            continue
        level = 10 * np.log10(np.mean(10 ** (heard.voice_levels[speech, 0] / 10)))
        snr = min(float(level + heard.voice_db - heard.noise_db[speech].mean()), BEST_SNR_DB)
        clarity = min(float(heard.clarity_db[speech].mean()), BEST_CLARITY_DB)
        span = Segment(float(times[frames[0]]), float(times[frames[-1]]) + FRAME_STEP)
        has_background = quantile(heard.recorded_levels[frames, 0], 0.1) > FAINTEST_MUSIC_DB
        yield Stretch(span, snr, clarity, quantile(heard.music[frames], 0.8) if has_background else 0.0)


def _band(spectrum: FloatArray) -> tuple[float, float]:
    """Where the long-term spectrum falls off: 25 dB below its peak, and 35 dB below its level at 1 to 3 kHz."""
    level = 10 * np.log10(spectrum + 1e-20)
    middle = level[(BIN_HZ > 1000) & (BIN_HZ < 3000)].mean()
    return float(round(BIN_HZ[level > level.max() - 25][0], -1)), float(round(BIN_HZ[level > middle - 35][-1], -2))


def _hum(heard: VoiceActivity) -> tuple[float | None, float | None]:
    if not heard.hum:
        return None, None
    worst = max(heard.hum, key=lambda tones: tones.powers.sum())
    level = 10 * np.log10(worst.powers.sum() * LEVEL_OF_UNIT_POWER) - heard.loud_db
    return round(float(worst.hertz[np.argmax(worst.powers)]), 1), round(float(level), 1)

"""How good a recording is, and how well its tiers match it."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import BoolArray, FloatArray
from ..formats.signal import FRAME_STEP
from ..formats.tiers import Segment
from .energy import LEVEL_OF_UNIT_POWER
from .listening import Heard
from .pauses import UNLABELLED_VOICE, gaps, within
from .reconciling import Reconciled
from .spectra import BIN_HZ
from .units import MIN_VOICED_FRAMES, frame_span

# Noise and echoes are judged over stretches of about this many seconds.
JUDGED_SECONDS = 6.0
# The detector cannot tell better conditions than these apart.
BEST_SNR_DB, BEST_CLARITY_DB = 45.0, 30.0
# Speech of at least this length with less than this share of it voiced is whispered.
SHORTEST_WHISPER, WHISPER_VOICING = 0.6, 0.08


@dataclass(frozen=True)
class Stretch:
    """A part of a recording that holds speech."""

    span: Segment
    snr_db: float  # the speech's mean power over the background's
    clarity_db: float  # C50
    music: float  # a probability


@dataclass(frozen=True)
class Condition:
    stretches: tuple[Stretch, ...]
    band_hz: tuple[float, float]
    hum_hz: float | None  # the strongest steady tone
    hum_db: float | None  # all of them, relative to the loud vowels
    whispered: tuple[Segment, ...]
    silent_labels: tuple[tuple[Segment, ...], ...]  # runs of labels that lie on silence
    unlabelled: tuple[Segment, ...]  # speech that the tiers leave out
    tier_match: float | None  # the share of the speech, and of the silent words, on which tiers and signal agree

    @property
    def measures(self) -> dict[str, float | None]:
        """The columns for recordings.csv."""

        def median(values: Sequence[float]) -> float | None:
            return round(statistics.median(values), 1) if values else None

        return {
            "snr_db": median([stretch.snr_db for stretch in self.stretches]),
            "clarity_db": median([stretch.clarity_db for stretch in self.stretches]),
            "band_low_hz": self.band_hz[0],
            "band_high_hz": self.band_hz[1],
            "hum_hz": self.hum_hz,
            "hum_db": self.hum_db,
            "tier_match": self.tier_match,
        }


def judge(
    heard: Heard, times: FloatArray, voiced: BoolArray, spoken: Sequence[Segment], tiers: Reconciled | None
) -> Condition:
    """`spoken` is the speech between the signal's pauses; `tiers` is None if there is none to check."""
    in_speech = np.zeros(len(times), bool)
    for span in spoken:
        in_speech[frame_span(times, span.start, span.end)] = True
    whispered = [
        span
        for span in spoken
        if span.duration >= SHORTEST_WHISPER
        and voiced[frame_span(times, span.start, span.end)].mean() < WHISPER_VOICING
    ]
    unlabelled, match = _tier_match(tiers, spoken, times, voiced) if tiers else ([], None)
    return Condition(
        tuple(_stretches(heard, times, in_speech)),
        _band(heard.spectrum),
        *_hum(heard),
        tuple(whispered),
        tiers.silent if tiers else (),
        tuple(unlabelled),
        match,
    )


def _stretches(heard: Heard, times: FloatArray, in_speech: BoolArray) -> Iterator[Stretch]:
    count = max(round(len(times) * FRAME_STEP / JUDGED_SECONDS), 1)
    for frames in np.array_split(np.arange(len(times)), count):
        speech = frames[in_speech[frames]]
        if len(speech) < (MIN_VOICED_FRAMES if count == 1 else 50):
            continue
        level = 10 * np.log10(np.mean(10 ** (heard.voice_levels[speech, 0] / 10)))
        snr = min(float(level + heard.voice_db - heard.noise_db[speech].mean()), BEST_SNR_DB)
        clarity = min(float(heard.clarity_db[speech].mean()), BEST_CLARITY_DB)
        span = Segment(float(times[frames[0]]), float(times[frames[-1]]) + FRAME_STEP)
        yield Stretch(span, snr, clarity, float(heard.music[frames].mean()))


def _band(spectrum: FloatArray) -> tuple[float, float]:
    """Where the long-term spectrum falls off: 25 dB below its peak, and 35 dB below its level at 1 to 3 kHz."""
    level = 10 * np.log10(spectrum + 1e-20)
    middle = level[(BIN_HZ > 1000) & (BIN_HZ < 3000)].mean()
    return float(round(BIN_HZ[level > level.max() - 25][0], -1)), float(round(BIN_HZ[level > middle - 35][-1], -2))


def _hum(heard: Heard) -> tuple[float | None, float | None]:
    if not heard.hum:
        return None, None
    worst = max(heard.hum, key=lambda tones: tones.powers.sum())
    level = 10 * np.log10(worst.powers.sum() * LEVEL_OF_UNIT_POWER) - heard.loud_db
    return round(float(worst.hertz[np.argmax(worst.powers)]), 1), round(float(level), 1)


def _tier_match(
    tiers: Reconciled, spoken: Sequence[Segment], times: FloatArray, voiced: BoolArray
) -> tuple[list[Segment], float]:
    """The speech that has no label, and the share of agreement. A single silent label is just a pause's name."""
    unlabelled = [
        part
        for gap in gaps(tiers.spoken.largest, float(times[0]), float(times[-1]))
        for part in within(spoken, gap)
        if voiced[frame_span(times, part.start, part.end)].sum() * FRAME_STEP > UNLABELLED_VOICE
    ]
    not_spoken = sum(unit.duration for run in tiers.silent if len(run) > 1 for unit in run)
    whole = not_spoken + sum(span.duration for span in spoken)
    wrong = not_spoken + sum(span.duration for span in unlabelled)
    return unlabelled, round(1 - wrong / whole, 3) if whole else 1.0

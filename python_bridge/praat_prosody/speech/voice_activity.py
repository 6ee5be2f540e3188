"""Voice activity: for each 10 ms frame, how likely it is voiced, a pause or music, and how loud its noise and echoes are."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .. import progress
from ..arrays import FloatArray
from ..formats.audio.signal import Signal
from ..formats.models import packed, read_model, unpacked
from .energy import band_levels, loud_level, relative_levels
from .hum import HumlessSignal, Tones, without_hum
from .spectra import BIN_HZ, detector_features, mel_centres, power_of, short_time_spectra, triangles
from .temporal_network import TemporalNetwork
from .units import MIN_VOICED_FRAMES
from .voice_band import VOICE_BINS, VoiceBand

# § The speech detector: a small network that hears the voice apart from noise, music and the room's echoes.
# § It learned from clean speech and degraded copies of it (`tools/shipped_models/detector.py`). For each frame it tells
# § what the clean recording would show, and how bad the recording is.


SHIPPED_DETECTOR = Path(__file__).parent / "data" / "detector.json"
# The voice's share is also given for these bands, from which a cleaned signal is made.
CLEANING_BANDS = triangles(mel_centres(70, 3900, 14))
# The network's outputs in their order, and how many columns each has.
DETECTOR_OUTPUTS = {
    "level_excess": 4,  # dB by which each of the `band_levels` exceeds that of the voice alone
    "cleaning_excess": CLEANING_BANDS.shape[1],  # the same for the cleaning bands
    "voiced": 1,  # the probability that the speaker's vocal folds vibrate
    "pause": 1,  # the probability of a pause, as against speech with its stop closures
    "music": 1,  # the probability of music or other changing tones in the background
    "noise": 1,  # the background's level, in dB relative to the loud vowels
    "clarity": 1,  # C50 in dB: the sound of the first 50 ms against the later echoes
}
# Each layer looks this many frames back and ahead, so the whole sees 0.64 s each way.
LAYER_REACHES = (1, 2, 4, 8, 16, 32, 1)


@dataclass(frozen=True)
class Detector:
    """The `layers` of a `TemporalNetwork`."""

    layers: tuple[FloatArray, ...]

    def outputs(self, features: FloatArray) -> dict[str, FloatArray]:
        """Each of `DETECTOR_OUTPUTS` as (frames, columns), in its unit."""
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        parts = np.split(raw, np.cumsum(list(DETECTOR_OUTPUTS.values()))[:-1], axis=1)
        return {name: _in_units(name, part) for name, part in zip(DETECTOR_OUTPUTS, parts, strict=True)}

    def to_json(self) -> dict[str, Any]:
        return {"layers": [packed(layer) for layer in self.layers]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Detector":
        return cls(tuple(map(unpacked, data["layers"])))


def _in_units(name: str, raw: FloatArray) -> FloatArray:
    """The network works in tens of dB, and in log odds."""
    if name.endswith("excess"):
        return 10 * np.maximum(raw, 0)
    return 10 * raw if name in ("noise", "clarity") else 0.5 + 0.5 * np.tanh(raw / 2)


def shipped_detector() -> Detector:
    return read_model(SHIPPED_DETECTOR, "detector", Detector.from_json)


# § Listening to the signal alone: which of it is the voice, and what else there is.


# The noise floor is that of about this many frames. Each block is heard with a margin, so that its edges do not show.
_BLOCK, _MARGIN = 2000, 80
# No band is turned down further than this, in dB, since holes in the spectrum disturb the tracker.
DEEPEST_CLEANING = 25.0
# A voice this far below the loudest sounds is listened to a second time.
DROWNED_DB = 9.0


@dataclass(frozen=True)
class VoiceActivity:
    """Arrays have one row per frame. Levels are in dB relative to loud vowels, as (frames, 4) like `band_levels`."""

    loud_db: float  # the `band_levels` of loud vowels, as recorded
    voice_db: float  # and that of their voice alone, relative to it
    recorded_levels: FloatArray  # without hum, but with all else
    voice_levels: FloatArray  # of the voice alone
    voiced: FloatArray  # probabilities
    pause: FloatArray
    music: FloatArray
    noise_db: FloatArray  # the background's level
    clarity_db: FloatArray  # C50
    voice_band: VoiceBand
    spectrum: FloatArray  # the mean power at each of `BIN_HZ`
    hum: tuple[Tones, ...]


def detect_voice_activity(original: Signal) -> VoiceActivity:
    signal = without_hum(original)
    levels = band_levels(signal)
    heard = _detect(signal, levels, loud_level(levels[:, 0]))
    # Beside a loud noise, speech would pass for background. Then the voice's own level is the measure.
    if heard.voice_db < -DROWNED_DB and np.count_nonzero(heard.voiced > 0.5) >= MIN_VOICED_FRAMES:
        return _detect(signal, levels, heard.loud_db + heard.voice_db)
    return heard


def _detect(signal: HumlessSignal, levels: FloatArray, loud: float) -> VoiceActivity:
    detector, count = shipped_detector(), signal.frame_count
    band, spectrum = VoiceBand.empty(count), np.zeros(len(BIN_HZ))
    outputs = {
        name: np.empty((count, DETECTOR_OUTPUTS[name]), np.float32)
        for name in DETECTOR_OUTPUTS
        if name != "cleaning_excess"
    }
    for first, stop in pairwise(np.linspace(0, count, -(-count // _BLOCK) + 1).astype(int).tolist()):
        progress.reach(first / count)
        low, high = max(first - _MARGIN, 0), min(stop + _MARGIN, count)
        spectra, own = short_time_spectra(signal, low, high, loud), slice(first - low, stop - low)
        power = power_of(spectra)
        found = detector.outputs(detector_features(power))
        for name, values in outputs.items():
            values[first:stop] = found[name][own]
        band.add(first, spectra[own, :VOICE_BINS] * _cleaning_gains(found["cleaning_excess"][own]))
        spectrum += power[own].sum(axis=0) / count
    voice, is_voiced = levels - outputs["level_excess"], outputs["voiced"][:, 0] > 0.5
    # What is left of a loud noise must not be taken for the loud vowels.
    voice_loud = loud_level(voice[is_voiced, 0] if np.count_nonzero(is_voiced) >= MIN_VOICED_FRAMES else voice[:, 0])
    return VoiceActivity(
        loud_db=loud,
        voice_db=voice_loud - loud,
        recorded_levels=relative_levels(levels, loud),
        voice_levels=relative_levels(voice, voice_loud),
        voiced=outputs["voiced"][:, 0],
        pause=outputs["pause"][:, 0],
        music=outputs["music"][:, 0],
        noise_db=outputs["noise"][:, 0],
        clarity_db=outputs["clarity"][:, 0],
        voice_band=band,
        spectrum=spectrum,
        hum=signal.hum,
    )


def _cleaning_gains(excess: FloatArray) -> FloatArray:
    return 10 ** (-np.minimum(excess, DEEPEST_CLEANING) / 20) @ CLEANING_BANDS[:VOICE_BINS].T

"""Voice activity: how likely each 10 ms frame is voiced, a pause or music, and how loud its noise and echoes are.

It comes from the signal alone, by the speech detector: a small network that tells the voice from noise, music and the
room's echoes. The network was trained on clean speech and degraded copies of it (`tools/shipped_models/detector/`).
For each frame it estimates what the clean recording would show, and how bad the recording is.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .. import progress
from ..arrays import FloatArray
from ..formats.audio.signal import HOP, Signal
from ..formats.models import packed, read_model, unpacked
from .energy import band_levels, loud_level, relative_levels
from .hum import Hum, HumlessSignal, without_hum
from .spectra import BIN_HZ, detector_features, mel_centres, power_of, short_time_spectra, triangles
from .temporal_network import TemporalNetwork
from .units import MIN_VOICED_FRAMES
from .voice_band import VOICE_BINS, VoiceBand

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
# The noise floor is that of about this many frames. Each block has a margin, so that its edges do not show.
_BLOCK, _MARGIN = 2000, 80
# No band is turned down further than this, in dB, since holes in the spectrum disturb the tracker.
DEEPEST_CLEANING = 25.0
# If the voice lies this far below the loudest sounds, the detector runs a second time.
DROWNED_DB = 9.0
# The fields of a `VoiceActivity` that have a row per frame.
_TRACKS = ("recorded_levels", "voice_levels", "voiced", "pause", "music", "noise_db", "clarity_db")


@dataclass(frozen=True)
class Detector:
    """The speech detector: the `layers` of a `TemporalNetwork` with the `LAYER_REACHES`."""

    layers: tuple[FloatArray, ...]

    def outputs(self, features: FloatArray) -> dict[str, FloatArray]:
        """Each of `DETECTOR_OUTPUTS` as (frames, columns) in its unit, from `spectra.detector_features`."""
        raw = TemporalNetwork(self.layers, LAYER_REACHES).outputs(features)
        parts = np.split(raw, np.cumsum(list(DETECTOR_OUTPUTS.values()))[:-1], axis=1)
        return {name: _in_units(name, part) for name, part in zip(DETECTOR_OUTPUTS, parts, strict=True)}

    def to_json(self) -> dict[str, Any]:
        """The detector as it is stored in its model file."""
        return {"layers": [packed(layer) for layer in self.layers]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Detector":
        """The detector that `to_json` stored."""
        return cls(tuple(map(unpacked, data["layers"])))


@dataclass(frozen=True)
class VoiceActivity:
    """What the speech detector finds in a signal.

    Arrays have one row per frame. Levels are in dB relative to loud vowels, as (frames, 4) like `band_levels`.
    """

    loud_db: float  # the `band_levels` of loud vowels, as recorded
    voice_db: float  # and that of their voice alone, relative to it
    recorded_levels: FloatArray  # without hum, but with all else
    voice_levels: FloatArray  # of the voice alone
    voiced: FloatArray  # this and the next two are probabilities
    pause: FloatArray
    music: FloatArray
    noise_db: FloatArray  # the background's level
    clarity_db: FloatArray  # C50
    voice_band: VoiceBand  # the cleaned signal for the F0 tracker
    spectrum: FloatArray  # the mean power at each of `BIN_HZ`
    hum: tuple[Hum, ...]

    def shifted(self, samples: int, frame_count: int) -> "VoiceActivity":
        """The same for this many frames that start some `samples` later, by linear interpolation."""
        whole, part = divmod(samples, HOP)
        frames = whole + np.arange(frame_count)
        before, after = np.minimum([frames, frames + 1], len(self.voiced) - 1)
        tracks: dict[str, Any] = {name: getattr(self, name) for name in _TRACKS}
        tracks = {name: track[before] + part / HOP * (track[after] - track[before]) for name, track in tracks.items()}
        return replace(self, voice_band=self.voice_band.shifted(samples, frame_count), **tracks)


def detect_voice_activity(original: Signal) -> VoiceActivity:
    """Take the hum out of a signal, and run the speech detector on it."""
    signal = without_hum(original)
    levels = band_levels(signal)
    activity = _detect(signal, levels, loud_level(levels[:, 0]))
    # Beside a loud noise, speech would pass for background. Then the voice's own level is the measure.
    if activity.voice_db < -DROWNED_DB and np.count_nonzero(activity.voiced > 0.5) >= MIN_VOICED_FRAMES:
        return _detect(signal, levels, activity.loud_db + activity.voice_db)
    return activity


def _detect(signal: HumlessSignal, levels: FloatArray, loud: float) -> VoiceActivity:
    """One run of the detector. `levels` are the signal's `band_levels`, and `loud` that of loud vowels, in dB."""
    detector = shipped_detector()
    count = signal.frame_count
    band = VoiceBand.empty(count)
    spectrum = np.zeros(len(BIN_HZ))
    outputs = {
        name: np.empty((count, DETECTOR_OUTPUTS[name]), np.float32)
        for name in DETECTOR_OUTPUTS
        if name != "cleaning_excess"
    }
    blocks = -(-count // _BLOCK)  # rounded up
    for first, stop in pairwise(np.linspace(0, count, blocks + 1).astype(int).tolist()):
        progress.reach(first / count)
        low, high = max(first - _MARGIN, 0), min(stop + _MARGIN, count)
        inner = slice(first - low, stop - low)  # the block without its margins
        spectra = short_time_spectra(signal, low, high, loud)
        power = power_of(spectra)
        found = detector.outputs(detector_features(power))
        for name, values in outputs.items():
            values[first:stop] = found[name][inner]
        band.add(first, spectra[inner, :VOICE_BINS] * _cleaning_gains(found["cleaning_excess"][inner]))
        spectrum += power[inner].sum(axis=0) / count
    voice = levels - outputs["level_excess"]
    is_voiced = outputs["voiced"][:, 0] > 0.5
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
    """The amplitude factors, as (frames, `VOICE_BINS`), that take the `excess` in dB out of each cleaning band."""
    return 10 ** (-np.minimum(excess, DEEPEST_CLEANING) / 20) @ CLEANING_BANDS[:VOICE_BINS].T


def shipped_detector() -> Detector:
    """The detector that comes with the package."""
    return read_model(SHIPPED_DETECTOR, "detector", Detector.from_json)


def _in_units(name: str, raw: FloatArray) -> FloatArray:
    """An output in dB or as a probability. The network works in tens of dB, and in log odds."""
    if name.endswith("excess"):
        return 10 * np.maximum(raw, 0)
    return 10 * raw if name in ("noise", "clarity") else 0.5 + 0.5 * np.tanh(raw / 2)

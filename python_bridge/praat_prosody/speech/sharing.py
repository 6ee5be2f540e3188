"""What the speakers of one recording share, so that time and memory follow the speech and not the number of speakers.

The sound is read, and its voice activity detected, once per channel. A speaker's arrays have a row for every frame of
the recording, but differ from the channel's only in that speaker's turns. So only those rows are stored.
"""

import weakref
from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from ..arrays import FloatArray
from .contour import contour_of
from .units import Speech
from .voice_activity import VoiceActivity

Value = TypeVar("Value")
# This many speakers of a channel have their whole arrays at hand. Tables may read two measurements by turns.
_UNPACKED_SPEAKERS = 2
_CACHED_PROPERTIES = ("voiced", "semitones", "parts")


class SharedMeasurements:
    """The measurements of one recording that do not depend on whose voice is analysed."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def once(self, key: Hashable, measure: Callable[[], Value]) -> Value:
        """`measure()`, worked out only for the first speaker who asks with this `key`."""
        if key not in self._known:
            self._known[key] = measure()
        return self._known[key]


class ChannelFrames:
    """The frames of one channel as they are for a speaker who is silent."""

    def __init__(self, times: FloatArray, activity: VoiceActivity) -> None:
        self._times = times
        zeros = np.broadcast_to(0.0, len(times))
        self.silent: Mapping[str, np.ndarray] = {
            "f0": zeros,
            "weights": zeros,
            "periodicity": zeros,
            "creak": np.broadcast_to(False, len(times)),
            "disputed": np.broadcast_to(False, len(times)),
            "intensity": activity.voice_levels[:, 0],
            "bands": activity.voice_levels[:, 1:],
            "pause_probability": np.broadcast_to(np.ones(1, activity.pause.dtype), len(times)),
        }
        self._unpacked: list[weakref.ref[PackedSpeech]] = []

    def packed(self, speech: Speech) -> Speech:
        """The same speech, which frees its arrays when other speakers' are in use, and restores them on demand."""
        values = {field.name: getattr(speech, field.name) for field in fields(speech)}
        values["times"] = self._times
        packed = PackedSpeech(**values)
        differs = np.zeros(len(self._times), bool)
        for name, silent in self.silent.items():
            differs |= (values[name] != silent).reshape(len(silent), -1).any(axis=1)
        frames = np.flatnonzero(differs)
        vars(packed).update(_channel=self, _frames=frames, _rows={name: values[name][frames] for name in self.silent})
        self.make_room_for(packed)
        return packed

    def make_room_for(self, speech: "PackedSpeech") -> None:
        """Note that `speech` has its whole arrays, and free those that were restored longest ago."""
        self._unpacked.append(weakref.ref(speech))
        if len(self._unpacked) > _UNPACKED_SPEAKERS and (oldest := self._unpacked.pop(0)()):
            for name in (*self.silent, "log_f0", *_CACHED_PROPERTIES):
                vars(oldest).pop(name, None)


class PackedSpeech(Speech):
    """A `Speech` that stores its rows only at the frames where they differ from those of its `ChannelFrames`."""

    _channel: ChannelFrames
    _frames: np.ndarray
    _rows: Mapping[str, FloatArray]

    def __getattr__(self, name: str) -> FloatArray:
        """One of the arrays after they were freed. Python asks here only for what the object does not have."""
        if name.startswith("_") or name not in self.__dataclass_fields__:
            raise AttributeError(name)
        arrays = {key: silent.copy() for key, silent in self._channel.silent.items()}
        for key, rows in self._rows.items():
            arrays[key][self._frames] = rows
        arrays["log_f0"] = contour_of(arrays["f0"], arrays["weights"], self.pitch_method)
        vars(self).update(arrays)
        self._channel.make_room_for(self)
        return arrays[name]

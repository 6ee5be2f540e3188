"""The sound of phone and video-call recordings, decoded by PyAV, on the time axis that a player shows.

FFmpeg, inside PyAV, leaves out the encoder's delay where the file states it. The stream's time stamps do the rest:
sound that starts after the picture, or stops for a while, is kept in its place by silence.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Seconds
from ...dependencies import pip_command
from ...errors import AudioError
from ..limits import MAX_AUDIO_HOURS
from .unseekable import Blocks

# Formats that hold their sound themselves. Playlists and scripts, which name other files or addresses, are not among
# them, and no protocol is allowed: FFmpeg gets the bytes of the one file that is opened here.
_FORMATS = "mov,matroska,asf,avi,flv,ogg,mpeg,mpegts,mxf,rm,dv,aac,amr,caf,ac3,eac3,mp3,wv,ape,shn,dss,gsm,wav,voc"
_ONE_LOCAL_FILE = {"format_whitelist": _FORMATS, "protocol_whitelist": "none"}
# Time stamps wander by some tens of milliseconds where no sound is missing.
_SHORTEST_GAP = 0.05
# Headers round the duration, and count the encoder's padding.
_DURATION_SLACK = 0.5
_SILENCE_SAMPLES = 2**16
_EXPORT = "Restore it, or export its sound as WAV from a program that plays it."


@dataclass(frozen=True)
class Media:
    """The first sound track of a file. `origin` is the time stamp of time zero; `stated_end` counts from there."""

    path: Path
    rate: int
    channels: int
    origin: Seconds
    stated_end: Seconds | None

    def falls_short(self, length: int) -> bool:
        """Whether `length` decoded samples last clearly less long than the header says."""
        return self.stated_end is not None and length / self.rate < self.stated_end - _DURATION_SLACK

    def blocks(self) -> Blocks:
        """Decode the track from time zero, in blocks of (samples, channels), with silence where sound is missing."""
        position = 0
        with _opened(self.path) as (container, stream):
            for frame, samples in _with_samples(_frames(container, stream, self.path), self.rate):
                # The sample at which this frame belongs, by its time stamp.
                due = position if frame.time is None else round((frame.time - self.origin) * self.rate)
                if max(due, position) > MAX_AUDIO_HOURS * 3600 * self.rate:
                    raise AudioError(f"{self.path} claims to last over {MAX_AUDIO_HOURS} hours, the limit. Split it.")
                if position == 0 and due < 0:
                    samples = samples[-due:]
                elif position == 0 or due - position > _SHORTEST_GAP * self.rate:
                    while position < due:
                        size = min(due - position, _SILENCE_SAMPLES)
                        yield np.zeros((size, self.channels))
                        position += size
                yield samples
                position += len(samples)


def probe_media(path: Path) -> Media:
    """Describe a file's sound track. Headers can be wrong about rate and channels, so the first frame is decoded."""
    with _opened(path) as (container, stream):
        frame = next(_frames(container, stream, path), None)
        if frame is None:
            raise AudioError(f"{path} holds no samples. Export the recording again.")
        starts = [frame.time or 0.0, *_picture_starts(container)]
        # What lies before zero is the encoder's run-in, which players leave out.
        origin = max(min(starts), 0.0)
        end = _stated_end(container, stream)
        return Media(path, frame.sample_rate, len(frame.layout.channels), origin, None if end is None else end - origin)


def stated_duration(path: Path) -> Seconds:
    """The duration that the header gives, or 0. This is quick, where the true one takes decoding the whole file."""
    with _opened(path) as (container, _):
        return float(container.duration or 0) / 1e6


def _picture_starts(container: Any) -> list[Seconds]:
    """The time at which each video track starts. A cover picture, which has no frame rate, does not count."""
    films = [video for video in container.streams.video if video.average_rate and video.start_time is not None]
    return [float(video.start_time * video.time_base) for video in films]


def _stated_end(container: Any, stream: Any) -> Seconds | None:
    """The time stamp at which the sound ends, by the header.

    None where that gives only a guess from the bit rate, or the end of a picture that may last longer.
    """
    name = container.format.name
    if name.startswith("mov") and stream.duration:
        return float(((stream.start_time or 0) + stream.duration) * stream.time_base)
    if name.startswith("matroska") and len(container.streams) == 1 and container.duration:
        return float(container.duration) / 1e6
    return None


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Any]]:
    """The container and its first sound track that can be decoded."""
    av = _pyav(path)
    # A title need not be in UTF-8. From release 19 on PyAV allows for that, and refuses to be told so.
    tolerance = {"metadata_errors": "replace"} if int(av.__version__.partition(".")[0]) < 19 else {}
    with path.open("rb") as file:
        try:
            container = av.open(file, mode="r", container_options=dict(_ONE_LOCAL_FILE), **tolerance)
        except (av.error.FFmpegError, OSError):
            raise AudioError(
                f"{path} cannot be read as audio: it is damaged, unfinished, or no recording. {_EXPORT}"
            ) from None
        with container:
            if not container.streams.audio:
                raise AudioError(f"{path} has no sound track. Use the file that has the sound, or take this one out.")
            stream = next((track for track in container.streams.audio if track.codec_context is not None), None)
            if stream is None:
                raise AudioError(f"{path} has its sound in a codec that cannot be read. {_EXPORT}")
            yield container, stream


def _pyav(path: Path) -> Any:
    """The module `av`, or an AudioError that says how to install it."""
    try:
        import av
    except ImportError:
        raise AudioError(
            f"{path} needs the extra media, which is not installed. Convert the file to WAV, or in a terminal run: "
            + pip_command("install av")
        ) from None
    return av


def _frames(container: Any, stream: Any, path: Path) -> Iterator[Any]:
    """The decoded frames of a sound track.

    A recording that was cut off may end in half a packet. Damage before that is an error: it would hide speech.
    """
    av = _pyav(path)
    reached, has_failed = 0.0, False
    try:
        for packet in container.demux(stream):
            if has_failed and packet.size:
                raise _damage_error(path, reached)
            try:
                frames = packet.decode()
            except av.error.FFmpegError:
                frames, has_failed = [], True
            for frame in frames:
                reached += frame.samples / frame.sample_rate
                yield frame
    except av.error.FFmpegError:
        raise _damage_error(path, reached) from None


def _damage_error(path: Path, time: Seconds) -> AudioError:
    return AudioError(f"{path} is damaged after {time:.1f} s. {_EXPORT}")


def _with_samples(frames: Iterator[Any], rate: int) -> Iterator[tuple[Any, Any]]:
    """Each frame with its (samples, channels). A call may change its rate or channels midway; the first ones hold."""
    import av

    first = next(frames)
    channels = len(first.layout.channels)
    kind, converter = None, None
    for frame in chain([first], frames):
        frame_kind = (frame.format.name, frame.layout.name, frame.sample_rate)
        if converter is None or frame_kind != kind:
            kind, converter = frame_kind, av.AudioResampler("flt", first.layout, rate)
        if parts := [part.to_ndarray().reshape(-1, channels) for part in converter.resample(frame)]:
            yield frame, np.concatenate(parts)

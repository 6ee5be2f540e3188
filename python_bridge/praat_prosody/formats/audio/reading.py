"""Reading audio block by block into the one 16 kHz channel that the analyses use."""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import parselmouth
import soundfile
import soxr

from ... import progress
from ...arrays import FloatArray, Seconds
from ...errors import AudioError, access_advice
from ..corpus import MEDIA_SUFFIXES, UNREADABLE
from ..limits import MAX_AUDIO_HOURS, MAX_CHANNELS, SAMPLE_RATES_HZ
from .mp3 import mp3_reader
from .praat_sound import map_praat_sound
from .signal import SAMPLE_RATE, SampleStore, Signal

# A block has this many samples, in all channels together.
_BLOCK_VALUES = 2**20
# What libsndfile gives as the length of a file that does not state it.
_UNKNOWN_LENGTH = 2**63 - 1
# How MP4, Matroska, Windows Media and AMR files begin, whatever they are called.
_MEDIA_HEAD = re.compile(rb"....ftyp|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75|#!AMR", re.DOTALL)


@dataclass(frozen=True)
class Audio:
    """An open recording. `read(first, stop)` gives those samples as (samples, channels)."""

    name: str
    rate: float  # Hz
    length: int  # samples
    channels: int
    read: Callable[[int, int], FloatArray]
    start: Seconds = 0.0
    is_cut_short: bool = False  # the file is shorter than its header says

    def __post_init__(self) -> None:
        low, high = SAMPLE_RATES_HZ
        if not low <= self.rate <= high or not 1 <= self.channels <= MAX_CHANNELS:
            raise AudioError(
                f"{self.name} claims {self.channels} channels at {self.rate:g} Hz; the limits are {MAX_CHANNELS} "
                f"channels and {low} to {high} Hz. If the file is not damaged, convert it in Praat."
            )
        if self.length < 1:
            raise AudioError(f"{self.name} holds no samples. Export the recording again.")

    @property
    def duration(self) -> Seconds:
        return self.length / self.rate

    def blocks(self, first: int, stop: int) -> Iterator[FloatArray]:
        """Samples `first` to `stop` in blocks of (samples, channels). Raises an AudioError where they are damaged."""
        size = _BLOCK_VALUES // self.channels
        for at in range(first, stop, size):
            block = self.read(at, min(at + size, stop))
            if len(block) < min(size, stop - at) or not np.isfinite(block).all():
                raise AudioError(
                    f"{self.name} is cut off or damaged after {at / self.rate:.1f} s. Restore or export it again."
                )
            yield block


def audio_of(sound: parselmouth.Sound, name: str) -> Audio:
    """A Sound in memory as an open recording. `name` stands for it in messages."""
    values = sound.values.T
    return Audio(name, sound.sampling_frequency, len(values), values.shape[1], lambda a, b: values[a:b], sound.xmin)


@contextlib.contextmanager
def open_audio(path: Path, name: str | None = None) -> Iterator[Audio]:
    """Open a sound file of any kind, for use in a `with` block. Raises an AudioError if it cannot be read.

    `name` stands for a Praat Sound file in messages, since the user never sees that file.
    """
    try:
        with path.open("rb") as file:
            head = file.read(16)
            file.seek(0)
            if head.startswith(b"ooBinaryFile"):
                values, rate, start = map_praat_sound(path)
                yield Audio(name or str(path), rate, len(values), values.shape[1], lambda a, b: values[a:b], start)
                return
            with _open_by_content(file, head, path) as audio:
                yield audio
    except OSError as cause:
        advice = access_advice(cause, "Check the name and the permissions.")
        raise AudioError(f"{path} cannot be read: {cause.strerror}. {advice}") from None
    except (soundfile.SoundFileError, parselmouth.PraatError) as cause:
        reason = getattr(cause, "error_string", str(cause).splitlines()[0]).rstrip(".")
        raise AudioError(
            f"{path} cannot be read as audio ({reason}). Restore it, or export it as WAV from a program that plays it."
        ) from None


def _open_by_content(file: BinaryIO, head: bytes, path: Path) -> contextlib.AbstractContextManager[Audio]:
    """Open a file with libsndfile, which needs no extra, or else with PyAV. `head` has its first bytes.

    The content decides, since recorders and users misname files.
    """
    suffix = path.suffix.lower()
    try:
        source = soundfile.SoundFile(file)
    except (soundfile.SoundFileError, TypeError):  # the second is for a ".raw", whose rate soundfile asks for
        if suffix in UNREADABLE:
            raise AudioError(f"{path} cannot be read: {UNREADABLE[suffix]}") from None
        if suffix in MEDIA_SUFFIXES or _MEDIA_HEAD.match(head):
            return _from_pyav(path)
        raise
    return _from_libsndfile(source, path)


@contextlib.contextmanager
def _from_libsndfile(source: soundfile.SoundFile, path: Path) -> Iterator[Audio]:
    with source:
        if source.format == "MP3" or (source.seekable() and source.frames != _UNKNOWN_LENGTH):
            yield _seekable_audio(source, path)
            return
        from .unseekable import ForwardReader, sequential_blocks

        with contextlib.closing(ForwardReader(lambda: sequential_blocks(path), source.channels)) as reader:
            length = reader.count() if source.frames == _UNKNOWN_LENGTH else source.frames
            yield Audio(
                str(path), source.samplerate, length, source.channels, reader.read, is_cut_short=_is_truncated(source)
            )


@contextlib.contextmanager
def _from_pyav(path: Path) -> Iterator[Audio]:
    from .media import probe_media
    from .unseekable import ForwardReader

    media = probe_media(path)
    with contextlib.closing(ForwardReader(media.blocks, media.channels)) as reader:
        length = reader.count()
        yield Audio(str(path), media.rate, length, media.channels, reader.read, is_cut_short=media.falls_short(length))


def _seekable_audio(source: soundfile.SoundFile, path: Path) -> Audio:
    if source.format == "MP3":
        reader, length = mp3_reader(path, source)
        return Audio(str(path), source.samplerate, length, source.channels, reader)

    def read(first: int, stop: int) -> FloatArray:
        if source.tell() != first:
            source.seek(first)
        return source.read(stop - first, always_2d=True)

    return Audio(str(path), source.samplerate, source.frames, source.channels, read, is_cut_short=_is_truncated(source))


def _is_truncated(source: soundfile.SoundFile) -> bool:
    """Whether a file is shorter than its header says. libsndfile reads what there is, and only its log tells."""
    sizes = re.search(r"(?:data|SSND) +: (\d+) \(should be (\d+)\)", source.extra_info)
    return sizes is not None and int(sizes[1]) > int(sizes[2]) + 100


def read_signal(audio: Audio, first: int, stop: int, channel: int | None, notices: list[str]) -> Signal:
    """Samples `first` to `stop` of one channel, resampled to 16 kHz and timed from the start of the file.

    `channel` is counted from 1, or None for the loudest. Clipping and a truncated file are noted in `notices`.
    Digital silence at the start is skipped, so that adding some shifts every result and changes none.
    """
    if (stop - first) / audio.rate > MAX_AUDIO_HOURS * 3600:
        raise AudioError(
            f"{audio.name} claims to last {(stop - first) / audio.rate / 3600:.1f} hours; the limit is "
            f"{MAX_AUDIO_HOURS}. Split it, or analyse a part with --start-time and --end-time."
        )
    if audio.is_cut_short:
        notices.append(
            f"The audio file is shorter than its header says; the {audio.duration:.2f} s in it were used. "
            "Check that the copy is whole."
        )
    index = choose_channel(audio, first, stop, channel)
    resampler = soxr.ResampleStream(audio.rate, SAMPLE_RATE, 1, "float64") if audio.rate != SAMPLE_RATE else None
    store = SampleStore(int((stop - first) * SAMPLE_RATE / audio.rate) + 2)
    skipped, seen, clipped = 0, 0, 0
    progress.stage(0.0, 0.05, "Reading the sound")
    for block in audio.blocks(first, stop):
        progress.reach(seen / (stop - first))
        values = block[:, index].astype(float)
        seen += len(values)
        clipped += int(np.count_nonzero((np.abs(values) > 0.9999) & (np.abs(values) <= 1)))
        if skipped == seen - len(values):  # all before this block was digital silence
            silent = int(np.argmax(values != 0)) if values.any() else len(values)
            skipped, values = skipped + silent, values[silent:]
        if len(values):
            store.append(resampler.resample_chunk(values, last=seen == stop - first) if resampler else values)
    if store.length == 0:
        return Signal(np.zeros(store.capacity - 2, np.float32), first / audio.rate)
    if clipped > 0.005 * seen:
        notices.append(
            f"{clipped / seen:.1%} of the samples are clipped, so intensity is less reliable. "
            "If you can, use a copy that is not clipped."
        )
    return Signal(store.normalised(), (first + skipped) / audio.rate, index + 1)


def block_powers(audio: Audio, first: int, stop: int, step: Seconds) -> tuple[FloatArray, FloatArray]:
    """The power in each `step` as (steps, channels), and the times of their middles, counted from `first`."""
    size = min(int(audio.rate * step), stop - first, _BLOCK_VALUES // audio.channels)  # samples per step
    powers, times = [], []
    reached = 0
    for block in audio.blocks(first, stop):
        by_channel = np.ascontiguousarray(block[: len(block) // size * size].T, dtype=float)
        powers.append(by_channel.reshape(audio.channels, -1, size).var(axis=2).T)
        times.append((reached + size * (np.arange(len(powers[-1])) + 0.5)) / audio.rate)
        reached += len(block)
    return np.concatenate(powers), np.concatenate(times)


def choose_channel(audio: Audio, first: int, stop: int, channel: int | None) -> int:
    """The index, from 0, of the user's `channel` (counted from 1), or else of the loudest in these samples.

    Channels are never mixed, since an inverted one would cancel the voice. Raises an AudioError if none is given and
    the channels hold different speech.
    """
    if channel is not None and channel > audio.channels:
        raise AudioError(f"{audio.name} has {audio.channels} channel(s), so --channel cannot be {channel}.")
    if channel is not None or audio.channels == 1:
        return (channel or 1) - 1
    power, _ = block_powers(audio, first, stop, 0.1)
    total = power.sum(axis=0)
    loudest = int(np.argmax(total >= 0.99 * total.max()))
    # Another speaker's channel is loud at times when the loudest channel is much weaker.
    loud = power > np.percentile(power[:, loudest], 95) / 100
    alone = (loud & (power > 10 * power[:, [loudest]]) & (power > 10 * np.percentile(power, 10, axis=0))).sum(axis=0)
    if alone.max() > max(3, 0.05 * loud.any(axis=1).sum()):
        raise AudioError(
            f"{audio.name} has different speech on channels {loudest + 1} and {np.argmax(alone) + 1}. "
            "Analyse one speaker at a time with --channel, or all of them with --all-speakers."
        )
    return loudest

"""MP3 on Praat's time axis.

Decoders start up to 40 ms apart, and the user's TextGrid was made with Praat's. But Praat either loads a whole file, or
(as a LongSound) loses its place by whole frames. So a long file is decoded by libsndfile and moved to Praat's times.
"""

import shutil
import tempfile
import unicodedata
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from parselmouth.praat import call

from ...arrays import FloatArray

# Up to this many samples, in all channels together, Praat loads the file whole.
MOST_VALUES_LOADED = 30_000_000
# The delay between the two decoders is found in this much of the start, and is at most this many samples.
_HEAD_SECONDS = 30
_LONGEST_DELAY = 5000

Reader = Callable[[int, int], FloatArray]


def mp3_reader(path: Path, source: soundfile.SoundFile) -> tuple[Reader, int]:
    """A function that gives samples `first` to `stop` as (samples, channels), and the number of samples."""
    with tempfile.TemporaryDirectory(prefix="praat-prosody-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", parselmouth.PraatWarning)
        # Praat goes by the suffix. On Windows it also composes the name's letters, and then looks for another file.
        if path.suffix.lower() != ".mp3" or not unicodedata.is_normalized("NFKC", str(path)):
            path = Path(shutil.copyfile(path, Path(folder, "sound.mp3")))
        if source.frames * source.channels <= MOST_VALUES_LOADED:
            values = parselmouth.Sound(str(path)).values.T
            return lambda first, stop: values[first:stop], len(values)
        head, length = _head_and_length(path)
    delay = _delay(head, source.read(len(head), always_2d=True))

    def read(first: int, stop: int) -> FloatArray:
        block = np.zeros((stop - first, source.channels))
        start = min(max(first - delay, 0), source.frames)
        if source.tell() != start:
            source.seek(start)
        lead = min(max(delay - first, 0), len(block))  # samples before libsndfile's first, which stay 0
        source.read(out=block[lead:])
        return block

    return read, length


def _head_and_length(path: Path) -> tuple[FloatArray, int]:
    """The first `_HEAD_SECONDS` as Praat decodes them, as (samples, channels), and Praat's number of samples."""
    long_sound = call("Open long sound file", str(path))
    try:
        head = call(long_sound, "Extract part", 0, _HEAD_SECONDS, False).values.T
        return head, call(long_sound, "Get number of samples")
    finally:
        # This closes the file. Windows cannot delete a temporary copy before that.
        del long_sound


def _delay(from_praat: FloatArray, from_libsndfile: FloatArray) -> int:
    """How many samples later Praat has the same sound, by cross-correlation of the loudest channel."""
    size = 1 << (len(from_praat) + _LONGEST_DELAY).bit_length()  # the next power of two
    channel = np.argmax(from_libsndfile.std(axis=0))
    correlation = np.fft.irfft(
        np.fft.rfft(from_praat[:, channel], size) * np.fft.rfft(from_libsndfile[:, channel], size).conj()
    )
    lags = np.arange(-_LONGEST_DELAY, _LONGEST_DELAY)
    return int(lags[np.argmax(correlation[lags])]) if correlation.any() else 0

"""How long a command will take. Praat says this first, since it waits for the command."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path

from ..batch.training import TRAININGS
from ..errors import AudioError
from ..formats.audio.reading import open_audio
from ..formats.corpus import find_recordings, is_plain_audio

# Seconds of work per second of speech on one core, rounded up from benchmarks/speed.py.
ANALYSIS_COST = 0.04
FIGURE_COST = 0.25
# The same for transcribing, and again for the methods whisper, with the default model.
WHISPER_COST = 0.5
# The length of a corpus is estimated from at most this many of its files.
_SAMPLE = 100


def estimate(arguments: Sequence[str]) -> str:
    """A line on how long `analyse INPUT ...` or `train TASK CORPUS ...` will take with these arguments."""
    training = arguments[0] == "train"
    entries = find_recordings([Path(arguments[2 if training else 1])]).entries
    sample = entries[:: len(entries) // _SAMPLE + 1]
    sample_seconds = sum(_duration(entry.path) for entry in sample)
    speech = sample_seconds * len(entries) / len(sample)
    cost = ANALYSIS_COST + FIGURE_COST * len({"--plot", "--report"} & set(arguments))
    uses_whisper = any(word.rpartition("=")[2] == "whisper" for word in arguments)
    cost += WHISPER_COST * (("--transcribe" in arguments) + uses_whisper)
    seconds = 3 + speech * cost / min(os.cpu_count() or 1, len(entries))
    if training and arguments[1] in TRAININGS:
        seconds += speech * TRAININGS[arguments[1]].seconds_per_second
    return (
        f"{len(entries)} recording(s), {_in_words(speech)} of sound. "
        f"This takes about {_in_words(seconds)}; Praat waits until it is done."
    )


def _duration(path: Path) -> float:
    """A recording's length in seconds; 0 if it cannot be read, for the command itself will say why."""
    if not is_plain_audio(path):
        from ..formats.audio.media import stated_duration

        with contextlib.suppress(AudioError, OSError):
            return stated_duration(path)
    with contextlib.suppress(AudioError), open_audio(path) as audio:
        return audio.duration
    return 0.0


def _in_words(seconds: float) -> str:
    return f"{seconds:.0f} seconds" if seconds < 100 else f"{seconds / 60:.0f} minutes"

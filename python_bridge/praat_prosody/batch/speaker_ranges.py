"""For --speaker-from: one pitch range for a speaker's short recordings, from a first pass over some of them.

A second or two of voice may be all high, all low or all creak, and so says little about where to seek its F0.
"""

import contextlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import FloatArray, quantile
from ..errors import ProsodyError
from ..formats.atomic import write_atomically
from ..formats.audio.reading import choose_channel, read_signal
from ..formats.corpus import RECORDS_FOLDER
from ..pipeline.measuring import one_thread
from ..speech.loading import open_sound
from ..speech.measuring import analyse_speech
from ..speech.options import SpeechOptions
from ..speech.pitch import range_around
from ..speech.tracking import chosen_range
from .job import Job
from .options import CorpusOptions
from .workers import Failure, run_each

# A recording of more seconds than this shows its own range.
LONGEST_SHORT = 15.0
# A speaker's range rests on at least and at most this many recordings.
FEWEST_RECORDINGS, MOST_RECORDINGS = 3, 20
# It has room for this many times the top of every recording but the highest tenth.
_HEADROOM = 1.4
# It holds JSON, but a file with that suffix would be taken for the record of a recording.
_RANGES_FILE = "speakers.ranges"


def with_speaker_ranges(jobs: Sequence[Job], corpus: CorpusOptions) -> list[Job]:
    """The jobs, each short one with its speaker's pitch floor and ceiling, as far as the user has not set them.

    The ranges are stored in the folder. With --resume a speaker keeps theirs, so that a new recording changes no
    earlier result.
    """
    options, stored = jobs[0].options, jobs[0].folder / RECORDS_FOLDER / _RANGES_FILE
    if options.all_speakers or (options.pitch_floor and options.pitch_ceiling):
        return list(jobs)
    by_speaker = defaultdict(list)
    for job in filter(_is_short, jobs):
        by_speaker[job.item.speaker].append(job)
    by_speaker.pop("", None)

    # None stands for a speaker who had too few recordings.
    ranges: dict[str, tuple[float, float] | None] = {}
    with contextlib.suppress(OSError, ValueError, TypeError, AttributeError):
        known = json.loads(stored.read_bytes()).items()
        ranges = {name: limits and (float(limits[0]), float(limits[1])) for name, limits in known}
    new = {
        speaker: spoken
        for speaker, spoken in by_speaker.items()
        if speaker not in ranges or not (jobs[0].output.resume or len(spoken) < FEWEST_RECORDINGS)
    }
    if new:
        ranges |= _measured_ranges(new, corpus)
        write_atomically(stored, json.dumps(ranges))

    changed, given = {}, {"pitch_floor": options.pitch_floor, "pitch_ceiling": options.pitch_ceiling}
    for speaker, spoken in by_speaker.items():
        if limits := ranges[speaker]:
            floor, ceiling = chosen_range(options, limits)
            for job in spoken:
                with_range = job.options.with_changes(pitch_floor=floor, pitch_ceiling=ceiling)
                changed[job.item.name] = replace(job, options=with_range, given_range=given)
    return [changed.get(job.item.name, job) for job in jobs]


def shared_range(tracks: Sequence[FloatArray]) -> tuple[float, float] | None:
    """The floor and ceiling in Hz for recordings with these F0 values; None if too few of them have any."""
    tracks = [f0 for f0 in tracks if len(f0)]
    if len(tracks) < FEWEST_RECORDINGS:
        return None
    floor, ceiling = range_around(np.concatenate(tracks))
    top = quantile(np.array([quantile(f0, 0.98) for f0 in tracks]), 0.9)
    return floor, max(ceiling, float(np.ceil(_HEADROOM * top)))


def _measured_ranges(by_speaker: dict[str, list[Job]], corpus: CorpusOptions) -> dict[str, tuple[float, float] | None]:
    """Each speaker's range, from up to `MOST_RECORDINGS` that are spread evenly over theirs."""
    counted = ([job for job in spoken if not job.is_rejected] for spoken in by_speaker.values())
    sample = [
        job
        for spoken in counted
        if len(spoken) >= FEWEST_RECORDINGS
        for job in spoken[:: -(-len(spoken) // MOST_RECORDINGS)]
    ]
    tracks = defaultdict(list)
    for index, f0 in sorted(run_each(_reliable_f0, sample, jobs=corpus.jobs, scheduler=corpus.scheduler)):
        # A recording that fails here fails again in the main pass, which reports it.
        if not isinstance(f0, Failure):
            tracks[sample[index].item.speaker].append(f0)
    return {speaker: shared_range(tracks[speaker]) for speaker in by_speaker}


def _is_short(job: Job) -> bool:
    with contextlib.suppress(ProsodyError, OSError), open_sound(job.item.source) as audio:
        return audio.duration <= LONGEST_SHORT
    return False


def _reliable_f0(job: Job) -> FloatArray:
    """The F0 of the recording's reliable frames, in Hz, from the sound alone."""
    with one_thread(), open_sound(job.item.source) as audio:
        channel = choose_channel(audio, 0, audio.length, job.options.channel) + 1
        signal = read_signal(audio, 0, audio.length, channel, [])
        speech = analyse_speech(signal, SpeechOptions(pitch_method=job.options.pitch_method))
    return speech.f0[speech.weights > 0.2]

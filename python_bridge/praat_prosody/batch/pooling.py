"""A first pass over a corpus, for the analyses that set their options per speaker."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from pathlib import Path
from typing import Any

from ..analyses.contract import Outcome, SpeakerPooling
from ..formats.atomic import write_atomically
from ..formats.reviews import Reviews
from ..pipeline import RunPurpose, analyse_speakers
from ..speech.loading import read_labelling
from ..speech.recording import Recording
from .job import Job, input_tiers_checksum, tells_speakers
from .options import CorpusOptions
from .records import Record, record_path, recorded_names
from .rereading import is_still_there
from .workers import Failure, run_each

_SUFFIX = ".base"


def with_speaker_options(
    name: str, pooling: SpeakerPooling, jobs: Sequence[Job], corpus: CorpusOptions, notices: list[str]
) -> list[Job]:
    """The jobs with the options that `pooling` learns from all recordings of each speaker, by the analysis `name`.

    Any notice about the corpus is added to `notices`.
    """
    trials = [_with_options(job, {"only": name, "also": None}) for job in jobs]
    results = dict(
        run_each(partial(remembered_measure, pooling.measure), trials, jobs=corpus.jobs, scheduler=corpus.scheduler)
    )
    # A recording that fails here mostly fails again in the main pass, which reports it.
    in_order = [results[index] for index in range(len(jobs))]
    measured = [{} if isinstance(result, Failure) else result for result in in_order]
    by_speaker = defaultdict(list)
    counted = [(job.item.speaker, voices) for job, voices in zip(jobs, measured, strict=True) if not job.is_rejected]
    for group, voices in [*counted, *_measured_before(trials)]:
        for voice, value in voices.items():
            by_speaker[group, voice].append(value)
    # A speaker whose trials are all rejected still needs values.
    for job, voices in zip(jobs, measured, strict=True):
        for voice, value in voices.items():
            by_speaker[job.item.speaker, voice] = by_speaker[job.item.speaker, voice] or [value]
    pooled = {speaker: pooling.pool(values, jobs[0].options) for speaker, values in by_speaker.items()}
    if not tells_speakers(corpus, jobs) and any(len(values) > 1 for values in by_speaker.values()):
        is_named = any(group or voice for group, voice in by_speaker)
        taken = (
            "speakers of one name were taken for one person"
            if is_named
            else "all recordings were taken for one speaker's"
        )
        notices.append(
            f"--{pooling.switch.replace('_', '-')} was given without --speaker-from, so {taken}. "
            "If that is not so, tell them apart with --speaker-from."
        )
    if len(jobs) > 2 and len({job.item.speaker for job in jobs}) == len(jobs) and not any(v for _, v in by_speaker):
        notices.append(
            f'Each of the {len(jobs)} recordings has a speaker of its own, such as "{jobs[0].item.speaker}", so no two '
            "share their values. If that is wrong, correct --speaker-from, or leave it out for a single speaker."
        )
    changed = []
    for index, (job, voices) in enumerate(zip(jobs, measured, strict=True)):
        group = job.item.speaker
        job = _with_options(job, {} if any(voices) else pooled.get((group, ""), {}))
        changes = {voice: job.changes.get(voice, {}) | pooled[group, voice] for voice in voices if voice}
        doubts = {voice: pooling.doubt(by_speaker[group, voice], value) for voice, value in voices.items()}
        voice_doubts = {voice: doubt for voice, doubt in doubts.items() if doubt}
        if isinstance(failure := results[index], Failure) and (group, "") not in pooled:
            voice_doubts[""] = (
                f"--{pooling.switch.replace('_', '-')} had no effect on this recording, since the first pass failed: "
                f"{failure.message} Run it again before you compare its amplitudes."
            )
        changed.append(replace(job, changes=changes, doubts=job.doubts | voice_doubts))
    return changed


def _measured_before(trials: Sequence[Job]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The measurements of the same speakers' other recordings in the folder, so that one file can be run again."""
    groups, folder = {job.settings(): job.item.speaker for job in trials}, trials[0].folder
    others = set(recorded_names(folder)) - {job.item.name for job in trials}
    for name in sorted(filterfalse(Reviews(folder).is_rejected, others)):
        key, voices = _remembered(record_path(folder, name))
        if key and key[0] in groups and is_still_there(folder, name, Record.load(record_path(folder, name))):
            yield groups[key[0]], voices


def _with_options(job: Job, changes: Mapping[str, Any]) -> Job:
    return replace(job, options=replace(job.options, **changes))


def _remembered(record: Path, suffix: str = _SUFFIX) -> tuple[list[str], dict[str, Any]]:
    """A stored measurement: the checksums of what it was made from, and its value for each voice.

    The oldest files have one value, for the only voice.
    """
    with contextlib.suppress(OSError, ValueError, TypeError):
        key, value = json.loads(record.with_suffix(suffix).read_bytes())
        return list(key), value if isinstance(value, dict) else {"": value} if value else {}
    return [], {}


def remembered_measure(measure: Callable[[Recording, Outcome], Any], job: Job, suffix: str = _SUFFIX) -> dict[str, Any]:
    """`measure` of each voice of a recording. It is stored beside the record under this suffix, for --resume."""
    inputs = job.input_checksums()
    if job.output.in_place:
        # Runs change that TextGrid themselves, so only the tiers that they read count.
        inputs["textgrid"] = input_tiers_checksum(read_labelling(job.item.source, job.options).grid, job.options)
    key = [job.settings(), *(inputs[role] for role in sorted(inputs))]
    stored_key, voices = _remembered(job.record_path, suffix)
    if job.output.resume and stored_key == key:
        return voices
    purpose = RunPurpose(needs_tables=False, changes=job.voice_changes)
    analysed, voices = analyse_speakers(job.item.source, job.options, purpose), {}
    for voice in analysed.voices:
        (outcome,) = voice.outcomes.values()
        if (value := measure(voice.recording, outcome)) is not None:
            voices[voice.name if analysed.is_dialogue else ""] = value
    write_atomically(job.record_path.with_suffix(suffix), json.dumps([key, voices]))
    return voices

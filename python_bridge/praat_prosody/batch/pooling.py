"""A first pass over a corpus, for the analyses that set their options per speaker."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..analyses.contract import SpeakerPooling
from ..analyses.registry import ANALYSES
from ..formats.atomic import write_atomically
from ..options import Options
from ..pipeline import run_analyses
from .job import Job
from .options import CorpusOptions, OutputOptions
from .workers import Failure, run_each


def pooled_analyses(options: Options, output: OutputOptions) -> list[str]:
    """The names of the analyses whose first pass was asked for."""
    names = []
    for name, analysis in ANALYSES.items():
        if analysis.pooling and getattr(output, analysis.pooling.switch):
            analysis.pooling.check(options, name in options.analyses)
            names.append(name)
    return names


def with_speaker_options(name: str, jobs: Sequence[Job], corpus: CorpusOptions) -> list[Job]:
    """The jobs with the options that this analysis pools from all recordings of each speaker."""
    trials = [_with_options(job, {"only": name}) for job in jobs]
    measured = dict(run_each(_remembered_measure, trials, jobs=corpus.jobs, scheduler=corpus.scheduler))
    by_speaker = defaultdict(list)
    for index, job in enumerate(jobs):
        # A recording that fails here fails again in the main pass, which reports it.
        if measured[index] is not None and not isinstance(measured[index], Failure):
            by_speaker[job.item.speaker].append(measured[index])
    pooled = {speaker: _pooling(name).pool(values) for speaker, values in by_speaker.items()}
    return [_with_options(job, pooled.get(job.item.speaker, {})) for job in jobs]


def _with_options(job: Job, changes: Mapping[str, Any]) -> Job:
    return replace(job, options=replace(job.options, **changes))


def _pooling(name: str) -> SpeakerPooling:
    pooling = ANALYSES[name].pooling
    assert pooling is not None
    return pooling


def _remembered_measure(job: Job) -> Any:
    """The measurement is kept beside the record, so that --resume need not analyse every recording again."""
    path = job.record_path.with_suffix(".base")
    key = [job.settings(), *job.input_checksums().values()]
    with contextlib.suppress(OSError, ValueError, TypeError):
        stored_key, value = json.loads(path.read_bytes())
        same_settings_and_sound = stored_key[:2] == key[:2]
        if job.output.resume and (stored_key == key or (job.output.in_place and same_settings_and_sound)):
            return value
    analysis = run_analyses(job.item.source, job.options)
    ((name, outcome),) = analysis.outcomes.items()
    value = _pooling(name).measure(analysis.recording, outcome)
    write_atomically(path, json.dumps([key, value]))
    return value

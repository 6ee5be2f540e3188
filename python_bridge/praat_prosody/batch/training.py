"""Learning a model from a corpus of labelled recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..analyses.registry import ANALYSES
from ..errors import OptionError, OutputError, ProsodyError
from ..formats.models import is_model_file, write_model
from ..formats.source import Source
from ..learning.folds import assign_folds
from ..learning.options import LabelOptions
from ..learning.trained import Trained
from ..option_fields import combined, option, take
from ..options import Options
from ..pipeline import load_recording, one_thread
from ..speech.options import InputOptions, SpeechOptions
from ..version import VERSION
from .corpus import Item, find_items, passed_over_lines
from .options import CorpusOptions
from .workers import Failure, run_each

TRAININGS = {name: analysis.training for name, analysis in ANALYSES.items() if analysis.training}
_LISTED_FAILURES = 20


@dataclass(frozen=True, kw_only=True)
class LearningOptions:
    """Training"""

    method: str | None = option(
        None,
        "; ".join(f"{task}: {', '.join(own.methods)}" for task, own in TRAININGS.items()) + " (default: the first)",
        metavar="M",
    )
    folds: int = option(5, "how many cross-validation folds; 0 for none", between=(0, 100), metavar="N")
    overwrite: bool = option(False, "replace the output file even if it is not a model")


_OWN_GROUPS = (LabelOptions, LearningOptions, *(group for own in TRAININGS.values() for group in own.options))
TRAINING_GROUPS = (*_OWN_GROUPS, CorpusOptions, InputOptions, SpeechOptions)


@dataclass(frozen=True, kw_only=True)
class TrainOptions(combined(_OWN_GROUPS)):  # type: ignore[misc]
    """What an analysis's `learn` is given."""


@dataclass(frozen=True)
class TrainingRun:
    """The model that was written, what it learned from, and how its folds were made."""

    path: Path
    method: str
    tier: str
    recordings: int
    folds: str
    trained: Trained
    warnings: list[str]


@dataclass(frozen=True)
class _Observation:
    """The measuring of one recording, as a task for a worker."""

    source: Source
    options: Options
    task: str
    method: str
    tier: str | None


def run_training(task: str, folder: Path, output: Path, values: Mapping[str, Any]) -> TrainingRun:
    """`values` holds options of the `TRAINING_GROUPS`."""
    if task not in TRAININGS:
        raise OptionError(f'"{task}" cannot be trained. Give one of {", ".join(TRAININGS)}.')
    own, methods, output = take(TrainOptions, values), TRAININGS[task].methods, output.expanduser()
    method = own.method or methods[0]
    if method not in methods:
        raise OptionError(f'--method cannot be "{method}" for {task}. Give one of {", ".join(methods)}.')
    if output.is_dir() or (output.exists() and not (own.overwrite or is_model_file(output))):
        raise OutputError(f"{output} exists and is not a model. Give -o another name.")
    corpus, options = take(CorpusOptions, values), take(Options, values)
    items, passed_over = find_items([folder], corpus, needs_labels=True)
    if not items:
        raise ProsodyError(
            f"{folder} has no recording with a TextGrid. Put one of the same name beside each, or give --textgrid.\n"
            + "\n".join(passed_over_lines(passed_over))
        )
    observations = [_Observation(item.source, options, task, method, own.tier) for item in items]
    observed, notices = _observe_all(items, observations, corpus)
    by_speaker = len({item.speaker for item in items}) > 1
    folds = assign_folds([item.speaker if by_speaker else item.name for item in items], own.folds)

    # scikit-learn must be loaded before its threads can be limited.
    learn = TRAININGS[task].learn.load()
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        trained = learn(observed, folds, method, own)

    tier = observed[0].tier.name
    about = {"release": VERSION, "recordings": len(items), "tier": tier, "examples": trained.counts}
    write_model(output, task, trained.model, about | {"remarks": trained.remarks, "cross_validation": trained.figures})
    warnings = [*passed_over_lines(passed_over), *notices, *trained.warnings]
    if own.folds > 1 and not (trained.figures and trained.confusion):
        warnings.append(
            "Warning: one recording cannot be cross-validated, so nothing is known of this model's accuracy."
        )
    how = f"{len(set(folds))} folds by {'speaker' if by_speaker else 'file'}"
    return TrainingRun(output, method, tier, len(items), how, trained, warnings)


def _observe(observation: _Observation) -> tuple[Any, tuple[str, ...]]:
    """The recording's examples, and its notices if its TextGrid had to be mended."""
    training = TRAININGS[observation.task]
    with one_thread():
        recording = load_recording(observation.source, observation.options)
        tier = recording.annotation.require(replace(training.labels, flag="--tier"), observation.tier)
        if not (recording.speech.has_voice and recording.speech.syllables):
            raise ProsodyError(f"{observation.source.path} has too little voiced speech to learn from. Take it out.")
        examples = training.observe.load()(recording, recording.in_span(tier), observation.method)
    return examples, recording.notices if recording.annotation.grid.is_mended else ()


def _observe_all(
    items: Sequence[Item], observations: Sequence[_Observation], corpus: CorpusOptions
) -> tuple[list[Any], list[str]]:
    """A model that silently lacks some recordings would mislead, so any failure stops the training."""
    results = dict(run_each(_observe, observations, jobs=corpus.jobs, scheduler=corpus.scheduler))
    observed = [results[i] for i in range(len(items))]
    failures = [
        f"  {item.name}: {one.message}" for item, one in zip(items, observed, strict=True) if isinstance(one, Failure)
    ]
    if failures:
        listing = "\n".join(failures[:_LISTED_FAILURES] + ["  ..."] * (len(failures) > _LISTED_FAILURES))
        raise ProsodyError(
            f"No model was written, because {len(failures)} of {len(items)} recordings failed:\n{listing}"
        )
    successes = [one for one in observed if not isinstance(one, Failure)]
    notices = [f"{item.name}: {notice}" for item, (_, own) in zip(items, successes, strict=True) for notice in own]
    return [examples for examples, _ in successes], notices

"""Learning a model from a corpus of labelled recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from .. import progress
from ..analyses.registry import ANALYSES, analysis_of
from ..annotations.tier_finder import Annotation
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import RecordedTier
from ..errors import OptionError, OutputError, ProsodyError, TierError
from ..formats.corpus import RECORDS_FOLDER
from ..formats.models import is_model_file, write_model
from ..formats.reviews import Reviews
from ..formats.source import Source
from ..formats.tiers import Grid
from ..learning.training import LabelOptions, Trained, assign_folds
from ..option_fields import combined, option, take
from ..options import Options
from ..pipeline.measuring import load_recording, one_thread
from ..pipeline.voices import choose_voices
from ..speech.loading import read_labelling
from ..speech.options import InputOptions, SpeechOptions, WhisperOptions
from ..speech.recording import Recording, marks_within
from ..version import VERSION
from .conditions import stored_conditions
from .corpus import Item, find_items, passed_over_lines
from .following import with_corrected_pitch
from .job import Job
from .options import CorpusOptions, OutputOptions
from .run import DEFAULT_FOLDER
from .workers import Failure, run_each

TRAININGS = {name: analysis.training for name, analysis in ANALYSES.items() if analysis.training}
_LISTED_FAILURES = 20


@dataclass(frozen=True, kw_only=True)
class LearningOptions:
    """Training"""

    method: str | None = option(
        None,
        "; ".join(f"{task}: {', '.join(training.methods)}" for task, training in TRAININGS.items())
        + " (default: the first)",
        metavar="M",
    )
    folds: int = option(5, "how many cross-validation folds; 0 for none", between=(0, 100), metavar="N")
    overwrite: bool = option(False, "replace the output file even if it is not a model")


_LEARNING_GROUPS = (
    LabelOptions,
    LearningOptions,
    *(group for training in TRAININGS.values() for group in training.options),
)
TRAINING_GROUPS = (*_LEARNING_GROUPS, CorpusOptions, InputOptions, SpeechOptions, WhisperOptions)


@dataclass(frozen=True, kw_only=True)
class TrainOptions(combined(_LEARNING_GROUPS)):  # type: ignore[misc]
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


class _VoiceExamples(NamedTuple):
    """The training examples from one voice of a recording."""

    name: str
    examples: Any
    is_result: bool  # its labels are in one of our result tiers
    is_uncorrected: bool


def run_training(task: str, corpus_or_items: Path | list[Item], output: Path, values: Mapping[str, Any]) -> TrainingRun:
    """Learn from a folder, or from recordings that Praat has handed over. `values` holds the `TRAINING_GROUPS`."""
    if task not in TRAININGS:
        raise OptionError(f'"{task}" cannot be trained. Give one of {", ".join(TRAININGS)}.')
    learning, methods, output = take(TrainOptions, values), TRAININGS[task].methods, output.expanduser()
    method = learning.method or methods[0]
    if method not in methods:
        raise OptionError(f'--method cannot be "{method}" for {task}. Give one of {", ".join(methods)}.')
    if output.is_dir() or (output.exists() and not (learning.overwrite or is_model_file(output))):
        raise OutputError(f"{output} exists and is not a model. Give -o another name.")
    corpus, options = take(CorpusOptions, values), take(Options, {**values, "only": task, "existing_tiers": "keep"})
    items, passed_over = (
        _labelled(corpus_or_items, corpus) if isinstance(corpus_or_items, Path) else (corpus_or_items, {})
    )
    results = _results_folder(corpus_or_items, corpus) if isinstance(corpus_or_items, Path) else None
    reviews, rejected = Reviews(results), len(items)
    items = [item for item in items if not reviews.is_rejected(item.name)]
    rejected -= len(items)
    observations = [
        _Observation(item.source, _with_corrected_f0(options, item, results), task, method, learning.tier)
        for item in items
    ]
    progress.stage(0.0, 0.5)
    voices, notices = _observe_all(items, observations, corpus)
    notices += [f"{rejected} rejected recording(s) were left out."] if rejected else []
    if not voices:
        raise TierError(
            f'None of the {len(items)} recording(s) has labels of yours in a tier "{learning.tier or task}". '
            + " ".join([*notices, "Label some, or name their tier with --tier."])
        )
    items = list(dict.fromkeys(item for item, _ in voices))
    observed = [voice.examples for _, voice in voices]
    speakers = [f"{item.speaker}/{voice.name}" if item.speaker else "" for item, voice in voices]
    by_speaker = len(set(speakers)) > 1
    folds = assign_folds(speakers if by_speaker else [item.name for item, _ in voices], learning.folds)
    if learning.scale == "auto" and all(voice.is_result for _, voice in voices):
        learning = take(TrainOptions, {**values, "scale": "0-3"})
    if uncorrected := [item.name for item, voice in voices if voice.is_uncorrected]:
        notices.append(
            f"Warning: in {len(uncorrected)} of {len(voices)} recordings ({', '.join(uncorrected[:5])}) the tier is "
            "still as we made it. Unless you have checked it, the model learns our mistakes, and scores too well."
        )

    progress.stage(0.5, 0.9, "Learning, and testing what was learned")
    # scikit-learn must be loaded before its threads can be limited.
    learn = TRAININGS[task].learn.load()
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        trained = learn(observed, folds, method, learning)

    tier = observed[0].tier.name
    about = {"release": VERSION, "recordings": len(items), "tier": tier, "examples": trained.counts}
    write_model(output, task, trained.model, about | {"remarks": trained.remarks, "cross_validation": trained.figures})
    warnings = [*passed_over_lines(passed_over), *notices, *trained.warnings]
    if learning.folds > 1 and not (trained.figures and trained.confusion):
        warnings.append(
            "Warning: one recording cannot be cross-validated, so nothing is known of this model's accuracy."
        )
    how = f"{len(set(folds))} folds by {'speaker' if by_speaker else 'file'}"
    return TrainingRun(output, method, tier, len(items), how, trained, warnings)


def _results_folder(folder: Path, corpus: CorpusOptions) -> Path | None:
    """These recordings' results folder: that of --textgrid, theirs, or the one with the usual name in theirs."""
    places = filter(None, (corpus.textgrid, folder, folder / DEFAULT_FOLDER))
    return next((place.absolute() for place in places if (place / RECORDS_FOLDER).is_dir()), None)


def _with_corrected_f0(options: Options, item: Item, results: Path | None) -> Options:
    return with_corrected_pitch(Job(item, options, OutputOptions(), results, {})).options if results else options


def _labelled(folder: Path, corpus: CorpusOptions) -> tuple[list[Item], dict[str, str]]:
    remembered = stored_conditions(results) if (results := _results_folder(folder, corpus)) else {}
    items, passed_over = find_items([folder], corpus, needs_labels=True, remembered=remembered)
    if not items:
        raise ProsodyError(
            f"{folder} has no recording with a TextGrid. Put one of the same name beside each, or give --textgrid.\n"
            + "\n".join(passed_over_lines(passed_over))
        )
    return items, passed_over


def _observe(observation: _Observation) -> tuple[list[_VoiceExamples], tuple[str, ...]]:
    """The examples of each voice, and the recording's notices if its TextGrid had to be mended."""
    source, voices = observation.source, []
    labelling = read_labelling(source, observation.options)
    recorded_grid = RecordedGrid.of(labelling.grid or Grid(0.0, 0.0), labelling.name)
    is_optional = TRAININGS[observation.task].is_from_some_recordings
    if is_optional and not _has_users_labels(recorded_grid, observation):
        return [], ()
    with one_thread():
        for choice in choose_voices(source, observation.options, recorded_grid, labelling.name):
            recording = load_recording(source, choice, labelling)
            tier = _labelled_tier(recording, recorded_grid, observation)
            if is_optional and tier.origins:
                typed = tuple(label.mark for label in tier.labels if not label.has_our_text)
                tier = replace(tier, tier=replace(tier.tier, marks=typed))
            if not (recording.speech.has_voice and recording.speech.syllables):
                name = source.name or source.path
                raise ProsodyError(f"{name} has too little voiced speech to learn from. Take it out.")
            observe = TRAININGS[observation.task].observe.load()
            examples = observe(recording, marks_within(tier.tier, recording.span), observation.method)
            voices.append(_VoiceExamples(choice.name, examples, bool(analysis_of(tier)), not tier.is_edited))
    return voices, labelling.notices if recorded_grid.source.is_mended else ()


def _has_users_labels(recorded_grid: RecordedGrid, observation: _Observation) -> bool:
    """Whether the tier to learn from is there, and has a label that we did not write."""
    try:
        found = Annotation(recorded_grid.source, "").find(TRAININGS[observation.task].labels, observation.tier)
    except TierError:
        return False
    return any(not label.has_our_text for tier in recorded_grid.tiers if tier.tier is found for label in tier.labels)


def _labelled_tier(recording: Recording, recorded_grid: RecordedGrid, observation: _Observation) -> RecordedTier:
    """The chosen tier, or one of the usual name; failing those, the voice's own result tier as it was corrected."""
    annotation, choice = recording.annotation, observation.tier
    kinds, labels = ANALYSES[observation.task].tiers, replace(TRAININGS[observation.task].labels, flag="--tier")
    ownership, voice = Ownership(recorded_grid.source), recording.selection.voice
    found = annotation.find(labels, choice)
    named = next((tier for tier in recorded_grid.tiers if tier.tier is found), None)
    result = ownership.latest(recorded_grid, kinds, voice).get(kinds[0].name)
    is_like_ours = named and named.is_of_kind(kinds[:1]) and not named.is_renamed
    is_usable = named and (not is_like_ours or (choice and ownership.owns(voice, named)))
    if (tier := named if is_usable else result) is None:
        raise annotation.missing(labels)
    speech = recording.speech
    is_whole = not tier.origins or tier.is_labelled_at(speech.times[speech.weights > 0]).all()
    if not (is_whole or TRAININGS[observation.task].skips_unlabelled):
        raise TierError(
            f'{annotation.name}: tier "{tier.name}" covers only a part of the speech. Analyse and correct the rest, '
            "or take the recording out."
        )
    return tier


def _observe_all(
    items: Sequence[Item], observations: Sequence[_Observation], corpus: CorpusOptions
) -> tuple[list[tuple[Item, _VoiceExamples]], list[str]]:
    """The examples of all recordings, and any notices. A failure is an error: a model that lacks some would mislead."""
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
    voices, notices = [], []
    for item, (item_voices, item_notices) in zip(items, successes, strict=True):
        voices += [(item, voice) for voice in item_voices]
        notices += [f"{item.name}: {notice}" for notice in item_notices]
    return voices, notices

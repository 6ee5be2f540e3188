"""The functions of the Python API. Their keywords are the flags of the command, with underscores."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import parselmouth

from .analyses.fujisaki.editable import Commands
from .batch.evaluation import EvaluateOptions, run_evaluation
from .batch.options import CorpusOptions, OutputOptions, read_options_file
from .batch.run import DEFAULT_FOLDER, run_batch
from .batch.training import TRAINING_GROUPS, run_training
from .errors import OptionError
from .formats.source import Source
from .formats.textgrid.files import grid_of_object, write_textgrid
from .formats.tiers import Grid, Tier
from .keywords import with_keywords
from .learning.measures import Confusion
from .option_fields import make_options, take
from .options import OPTION_GROUPS, Options
from .pipeline import analyse_speakers, one_thread
from .prepare.options import ALIGN_GROUPS, AlignOptions
from .results import Alignment, CorpusResult, EvaluationResult, Result, Rows, TrainingResult
from .speech.loading import read_labelling


@with_keywords(*OPTION_GROUPS)
def analyse(sound: str | PathLike[str] | parselmouth.Sound, textgrid: Any = None, **options: Any) -> Result:
    """Find the phrase boundaries, Fujisaki commands, break indices and IPO movements of one recording.

    `sound` is a file name or a `parselmouth.Sound`; `textgrid` is a file name, a `parselmouth.TextGrid` or a
    `tgt.TextGrid`. Neither is changed. `pitch` may also be a Parselmouth Pitch or PitchTier, and `only` a list.
    `also` names further analyses: prominence, tones, measures. Bad input raises `ProsodyError`.

    >>> result = analyse("talk.wav", "talk.TextGrid", only=["fujisaki"], alpha=2.0)
    >>> result.save("talk-analysed.TextGrid")
    """
    pitch = options.pop("pitch") if isinstance(options.get("pitch"), parselmouth.Data) else None
    return Result(analyse_speakers(Source(sound, textgrid, pitch), make_options(Options, options)))


@with_keywords(*ALIGN_GROUPS)
def align(sound: str | PathLike[str] | parselmouth.Sound, textgrid: Any = None, **options: Any) -> Alignment:
    """Make tiers of words, syllables and phones from a recording and its transcript.

    `sound` and `textgrid` are as for `analyse`, and neither is changed. The transcript is `text`, or the file
    `transcript`, or a tier of utterances, or a file beside the sound. Bad input raises `ProsodyError`.

    >>> aligned = align("talk.wav", text="Good morning, everyone.", language="en")
    >>> analyse("talk.wav", aligned.textgrid)
    """
    from .pipeline.alignment import align_recording

    names_file = not isinstance(textgrid, str) or textgrid.lower().endswith((".textgrid", ".eaf", ".cha"))
    if not (names_file or os.path.isfile(textgrid)):  # noqa: PTH113 - a Path raises an error for a long text
        raise OptionError(f'"{textgrid[:40]}" is no TextGrid file. Give what is said as text="...".')
    source, checked = Source(sound, textgrid), make_options(AlignOptions, options)
    with one_thread():
        return Alignment(align_recording(source, checked, read_labelling(source, checked)))


@with_keywords(CorpusOptions, OutputOptions, *OPTION_GROUPS)
def analyse_corpus(
    inputs: str | PathLike[str] | Iterable[str | PathLike[str]],
    output: str | PathLike[str] = str(DEFAULT_FOLDER),
    *,
    options: str | PathLike[str] | None = None,
    **keywords: Any,
) -> CorpusResult:
    """Analyse recordings or folders of them into the folder `output`, as `praat-prosody analyse` does.

    Each recording's TextGrid is picked up beside it. `options` is a TOML file or a run's record; keywords win over it.
    A recording that fails does not stop the rest: it is listed in the result's `failures`, and a warning names it.

    >>> corpus = analyse_corpus("recordings", "results", speaker_from="prefix", tables=True)
    >>> corpus.tables["commands"][0]["amplitude"]
    """
    given = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    paths = [_path(one, "An input") for one in given]
    folder = _path(output, "output").absolute()
    if not paths:
        raise OptionError("There are no inputs. Give a recording, a folder, or a list of them.")
    values = (read_options_file(_path(options, "options"), keywords.get("encoding")) if options else {}) | keywords
    batch = run_batch(paths, folder, take(Options, values), take(CorpusOptions, values), take(OutputOptions, values))
    if batch.failures:
        name, cause = next(iter(batch.failures.items()))
        warnings.warn(f"{len(batch.failures)} recording(s) failed; see `failures`. {name}: {cause}", stacklevel=3)
    for problem in batch.unwritten:
        warnings.warn(problem, stacklevel=3)
    if batch.passed_over:
        name, reason = next(iter(batch.passed_over.items()))
        message = f"{len(batch.passed_over)} file(s) were passed over; see `passed_over`. {name}: {reason}"
        warnings.warn(message, stacklevel=3)
    return CorpusResult(folder, batch)


@with_keywords(*TRAINING_GROUPS)
def train(task: str, corpus: str | PathLike[str], output: str | PathLike[str], **options: Any) -> TrainingResult:
    """Learn a model for the analysis `task` from a folder of labelled recordings, as `praat-prosody train` does.

    The model is written to the JSON file `output`.

    >>> trained = train("breaks", "labelled", "my-breaks.json", speaker_from="prefix")
    >>> analyse("talk.wav", "talk.TextGrid", breaks_model=trained)
    """
    done = run_training(task, _path(corpus, "corpus"), _path(output, "output"), options)
    trained = done.trained
    notices = [*trained.remarks, *done.warnings]
    return TrainingResult(done.path, done.method, trained.counts, trained.figures, _rows(trained.confusion), notices)


@with_keywords(EvaluateOptions)
def evaluate(reference: Any, result: Any = None, **options: Any) -> EvaluationResult:
    """Measure the agreement with a reference, as `praat-prosody evaluate` does.

    Each side is the name of a TextGrid, a .PAC file or a folder; or a `Result`, `Commands`, or a TextGrid of
    Parselmouth or tgt. With no `result`, two tiers of the reference are compared.

    >>> evaluate("labelled", "results", task="breaks").figures["major_f1"]
    """
    with tempfile.TemporaryDirectory(prefix="praat-prosody-") as folder:
        first = _as_file(reference, Path(folder, "reference"))
        second = None if result is None else _as_file(result, Path(folder, "result"))
        done = run_evaluation(first, second, make_options(EvaluateOptions, options))
    agreement = done.agreement
    return EvaluationResult(done.task, done.files, agreement.figures, _rows(agreement.confusion), [*agreement.remarks])


def _path(given: Any, what: str) -> Path:
    """`given` as a path, with ~ expanded. `what` names it in the error if it is no file name."""
    if not isinstance(given, str | PathLike):
        raise OptionError(f"{what} is a {type(given).__name__}. Give the name of a file or folder.")
    return Path(given).expanduser()


def _as_file(given: Any, stem: Path) -> Path:
    """A file name as it is; an object, saved under `stem`."""
    if isinstance(given, str | PathLike):
        return _path(given, stem.name)
    if isinstance(given, Commands):
        path = stem.with_suffix(".PAC")
        given.save(path)
        # A .PAC file counts from the start of the TextGrid beside it. These times count from 0.
        write_textgrid(Grid(0, 1, (Tier.of_points("none", ()).fitted(0, 1),)), stem.with_suffix(".TextGrid"))
    else:
        grid = grid_of_object(given.textgrid if isinstance(given, Result) else given, f"The {stem.name}")
        path = stem.with_suffix(".TextGrid")
        write_textgrid(grid, path)
    return path


def _rows(confusion: Confusion | None) -> Rows:
    """A confusion matrix as a dict per reference label; none without a matrix."""
    return confusion.table().records() if confusion else []

"""`praat-prosody train`."""

from collections.abc import Sequence
from pathlib import Path

from ..batch.corpus import Item, find_items
from ..batch.options import CorpusOptions
from ..batch.workers import Failure, run_each
from ..errors import OptionError, OutputError, ProsodyError
from ..formats.models import is_model_file, write_model
from ..formats.tables import Table
from ..options import InputOptions, Options
from ..speech import SpeechOptions
from ..training.examples import Observed, Request, observe
from ..training.options import METHODS, TrainOptions
from ..version import VERSION
from .flags import Parser, take


def run(arguments: Sequence[str]) -> int:
    parser = Parser(
        prog="praat-prosody train",
        usage="%(prog)s breaks|boundaries|ipo CORPUS -o MODEL.json [options]",
        description="Learn a model from your own labels.",
    )
    parser.add_argument("task", choices=list(METHODS))
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings with labelled TextGrids")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MODEL.json", help="the model file to write"
    )
    parser.add_declared(TrainOptions, CorpusOptions, InputOptions, SpeechOptions)
    given = parser.parse(arguments)
    training, task, output = take(TrainOptions, vars(given)), given.task, given.output.expanduser()
    method = training.method or METHODS[task][0]
    if method not in METHODS[task]:
        raise OptionError(f'--method cannot be "{method}" for {task}. Give one of {", ".join(METHODS[task])}.')
    if output.is_dir() or (output.exists() and not (training.overwrite or is_model_file(output))):
        raise OutputError(f"{output} exists and is not a model. Give -o another name.")
    corpus, options = take(CorpusOptions, vars(given)), take(Options, vars(given))
    items = find_items([given.corpus], corpus)
    observed = _observe_all(
        items, [Request(item.source, options, task, method, training.tier) for item in items], corpus
    )
    folds, how = _folds(items, training.folds)

    # scikit-learn is slow to import, and must be loaded before its threads can be limited.
    from threadpoolctl import threadpool_limits

    from ..training.lessons import LESSONS

    with threadpool_limits(1):
        lesson = LESSONS[task](observed, folds, method, training)
    about = {"release": VERSION, "recordings": len(items), "tier": observed[0].tier.name, "examples": lesson.counts}
    write_model(output, task, lesson.model, about | {"remarks": lesson.remarks, "cross_validation": lesson.figures})
    print(f'Learned {task} ({method}) from tier "{observed[0].tier.name}" of {len(items)} recording(s).')
    print("Examples: " + ", ".join(f"{label}: {count}" for label, count in lesson.counts.items()))
    print("\n".join([*lesson.remarks, *lesson.warnings]))
    if lesson.figures and lesson.confusion:
        columns = tuple(next(iter(lesson.figures.values())))
        rows = [(name, *figures.values()) for name, figures in lesson.figures.items()]
        tables = Table(("", *columns), rows), lesson.confusion.table()
        print(f"\nCross-validation, {how}:", *(table.aligned() for table in tables), sep="\n\n")
    elif training.folds > 1:
        print("Warning: one recording cannot be cross-validated, so nothing is known of this model's accuracy.")
    print(f"\nWrote {output}. Use it with --{task}-model.")
    return 0


def _observe_all(items: Sequence[Item], requests: Sequence[Request], corpus: CorpusOptions) -> list[Observed]:
    """A model that silently lacks some recordings would mislead, so any failure stops the training."""
    results = dict(run_each(observe, requests, jobs=corpus.jobs, scheduler=corpus.scheduler))
    ordered = [results[i] for i in range(len(items))]
    failures = [f"  {item.name}: {r.message}" for item, r in zip(items, ordered, strict=True) if isinstance(r, Failure)]
    if failures:
        listing = "\n".join(failures[:20] + ["  ..."] * (len(failures) > 20))
        raise ProsodyError(
            f"No model was written, because {len(failures)} of {len(items)} recordings failed:\n{listing}"
        )
    return [result for result in ordered if not isinstance(result, Failure)]


def _folds(items: Sequence[Item], count: int) -> tuple[list[int], str]:
    """Each recording's fold, and how they were made."""
    by_speaker = len({item.speaker for item in items}) > 1
    groups = [item.speaker if by_speaker else item.name for item in items]
    places = {group: place for place, group in enumerate(sorted(set(groups)))}
    folds = [places[group] % max(count, 1) for group in groups]
    return folds, f"{len(set(folds))} folds by {'speaker' if by_speaker else 'file'}"

"""`praat-prosody train`: a model from the user's own labels."""

from collections.abc import Sequence
from pathlib import Path

from ..batch.training import TRAINING_GROUPS, TRAININGS, TrainingRun, run_training
from ..formats.tables import Table
from .flags import Parser


def parser() -> Parser:
    """The command's arguments and flags."""
    parser = Parser(
        prog="praat-prosody train",
        usage=f"%(prog)s {'|'.join(TRAININGS)} CORPUS -o MODEL.json [options]",
        description="Learn a model from your own labels.",
    )
    parser.add_argument("task", choices=list(TRAININGS))
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder of recordings with labelled TextGrids")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="MODEL.json", help="the model file to write"
    )
    parser.add_options(*TRAINING_GROUPS)
    return parser


def run(arguments: Sequence[str]) -> int:
    """Train and write the model, print a report, and return the exit status."""
    given = parser().parse(arguments)
    done = run_training(given.task, given.corpus, given.output, vars(given))
    print(describe(given.task, done), f"Use it with --{given.task}-model.")
    return 0


def describe(task: str, done: TrainingRun) -> str:
    """The report of a training run: its examples, remarks and cross-validation."""
    trained = done.trained
    lines = [f'Learned {task} ({done.method}) from tier "{done.tier}" of {done.recordings} recording(s).']
    lines.append("Examples: " + ", ".join(f"{label}: {count}" for label, count in trained.counts.items()))
    lines += [*trained.remarks, *done.warnings]
    if trained.figures and trained.confusion:
        columns = tuple(next(iter(trained.figures.values())))
        figures = Table(("", *columns), [(name, *row.values()) for name, row in trained.figures.items()])
        lines += [
            "",
            f"Cross-validation, {done.folds}:",
            "",
            figures.aligned(),
            "",
            trained.confusion.table().aligned(),
        ]
    return "\n".join([*lines, "", f"Wrote {done.path}."])

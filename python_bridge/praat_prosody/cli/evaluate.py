"""`praat-prosody evaluate`: the agreement of results with a reference."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..analyses.evaluation import Agreement
from ..batch.evaluation import EvaluateOptions, run_evaluation
from ..formats.tables import Table
from ..option_fields import take
from .flags import Parser

# A confusion matrix with more labels is not printed.
_MOST_LABELS = 25


def parser() -> Parser:
    """The command's arguments and flags."""
    parser = Parser(prog="praat-prosody evaluate", description="Measure the agreement with a reference.")
    parser.add_argument(
        "reference", type=Path, metavar="REFERENCE", help="a TextGrid or .PAC file, or a folder of them"
    )
    parser.add_argument(
        "result", type=Path, nargs="?", metavar="RESULT", help="the same (default: the reference's files)"
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_options(EvaluateOptions)
    return parser


def run(arguments: Sequence[str]) -> int:
    """Compare the files, print the figures, and return the exit status."""
    given = parser().parse(arguments)
    done = run_evaluation(given.reference, given.result, take(EvaluateOptions, vars(given)))
    agreement = done.agreement
    if given.json:
        confusion = agreement.confusion.table().records() if agreement.confusion else None
        print(json.dumps({"task": done.task, "files": done.files, **agreement.figures, "confusion": confusion}))
    else:
        print(f"Compared {done.task} in {done.files} file(s).\n{describe(agreement)}")
    return 0


def describe(agreement: Agreement) -> str:
    """The remarks, the figures and the confusion matrix as text."""
    parts = [*agreement.remarks, "", Table(("measure", "value"), list(agreement.figures.items())).aligned()]
    if agreement.confusion and 0 < len(agreement.confusion.labels) <= _MOST_LABELS:
        parts += ["", agreement.confusion.table().aligned()]
    return "\n".join(parts)

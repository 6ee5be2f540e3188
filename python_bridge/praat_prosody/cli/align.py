"""`praat-prosody align`: tiers of words, syllables and phones from transcripts."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ..batch.aligning import BATCH_GROUPS, DEFAULT_FOLDER, AlignedBatch, align_batch
from ..batch.corpus import passed_over_lines
from ..batch.options import CorpusOptions, OutputOptions
from ..formats.tables import Table
from ..option_fields import take
from ..prepare.alignment.text.languages import language_list
from ..prepare.options import ALIGN_GROUPS, AlignOptions
from .flags import Parser
from .printing import print_failures, print_once_each

_LIST_LANGUAGES = "--list-languages"


def parser() -> Parser:
    """The command's arguments and flags."""
    parser = Parser(
        prog="praat-prosody align",
        usage="%(prog)s INPUT... [-o DIR] --language CODE [options]",
        description="Make tiers of words, syllables and phones from recordings and their transcripts.",
    )
    parser.add_recordings(DEFAULT_FOLDER)
    parser.add_argument(_LIST_LANGUAGES, action="store_true", help="show the languages and their codes")
    parser.add_options(*ALIGN_GROUPS, *BATCH_GROUPS)
    return parser


def run(arguments: Sequence[str]) -> int:
    """Align the recordings, print a summary, and return the exit status."""
    if _LIST_LANGUAGES in arguments:
        print(Table(("code", "language", "tested"), language_list()).aligned())
        return 0
    given = parser().parse(arguments)
    values = vars(given)
    output = take(OutputOptions, values)
    batch = align_batch(given.inputs, given.output, take(AlignOptions, values), take(CorpusOptions, values), output)
    _print_summary(batch, None if output.in_place else given.output)
    return print_failures(batch.failures, batch.unwritten)


def _print_summary(batch: AlignedBatch, folder: Path | None) -> None:
    lines: dict[str, list[str]] = defaultdict(list)
    for name, summary in batch.summaries.items():
        lines[summary.description].append(name)
    for name, summary in batch.summaries.items():
        for notice in summary.notices:
            lines[f"Notice: {notice}"].append(name)
    print_once_each(lines, len(batch.summaries))
    for line in passed_over_lines(batch.passed_over):
        print(line)
    doubtful = sum(summary.has_problems for summary in batch.summaries.values())
    print(
        f"Aligned {len(batch.summaries)} of {len(batch.summaries) + len(batch.failures)} recordings"
        + (f"; in {doubtful} the text and the speech disagree somewhere" if doubtful else "")
        + (f". The results are in {folder}" if batch.summaries and folder else ".")
    )

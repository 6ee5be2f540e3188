"""`praat-prosody analyse`: prosody tiers for recordings or folders of them."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ..batch.corpus import passed_over_lines
from ..batch.options import CorpusOptions, OutputOptions, read_options_file
from ..batch.run import DEFAULT_FOLDER, Batch, run_batch
from ..errors import first_few
from ..formats.corpus import REPORT_FOLDER
from ..formats.reviews import Reviews
from ..option_fields import take
from ..options import OPTION_GROUPS, Options
from ..review.methods_text import METHODS_FILE
from .flags import Parser
from .printing import print_failures, print_once_each

_LISTED = 5


def parser() -> Parser:
    """The command's arguments and flags."""
    parser = Parser(
        prog="praat-prosody analyse",
        usage="%(prog)s INPUT... [-o DIR] [options]",
        description="Add prosody tiers to TextGrids.",
    )
    parser.add_recordings(DEFAULT_FOLDER)
    parser.add_argument(
        "--options", type=Path, metavar="FILE", help="take options from a TOML file or a run's record; flags win"
    )
    parser.add_options(CorpusOptions, OutputOptions, *OPTION_GROUPS)
    return parser


def run(arguments: Sequence[str]) -> int:
    """Analyse the recordings, print a summary, and return the exit status."""
    given = parser().parse(arguments)
    values = read_options_file(given.options, vars(given).get("encoding")) if given.options else {}
    values |= vars(given)
    output = take(OutputOptions, values)
    batch = run_batch(given.inputs, given.output, take(Options, values), take(CorpusOptions, values), output)
    _print_summary(batch, given.output)
    if batch.methods_paragraph:
        print(f"A methods paragraph is in {given.output / METHODS_FILE}")
    if output.report:
        print(f"To review them, open {given.output / REPORT_FOLDER / 'index.html'}")
    return print_failures(batch.failures, batch.unwritten)


def _print_summary(batch: Batch, folder: Path) -> None:
    """Print the methods, tiers and notices. What many recordings have in common is said once."""
    lines: dict[str, list[str]] = defaultdict(list)
    for name, summary in batch.summaries.items():
        lines["Methods: " + "; ".join(f"{what}: {how}" for what, how in summary["methods"].items())].append(name)
        if summary["tiers_used"]:
            tiers = ", ".join(f'{role} "{tier}"' for role, tier in summary["tiers_used"].items())
            lines[f"Tiers used: {tiers}"].append(name)
    for name, summary in batch.summaries.items():
        for notice in summary["notices"]:
            lines[f"Notice: {notice}"].append(name)
    print_once_each(lines, len(batch.summaries))
    for line in [*(f"Notice: {notice}" for notice in batch.notices), *passed_over_lines(batch.passed_over)]:
        print(line)
    current = sum(summary["status"] == "up to date" for summary in batch.summaries.values())
    corrections = {name: summary["corrections"] for name, summary in batch.summaries.items() if summary["corrections"]}
    if corrections:
        where = f"{len(corrections)} recording(s): {first_few(list(corrections), _LISTED)}"
        print(f"{sum(corrections.values())} correction(s) were read, in {where}.")
    if rejected := list(filter(Reviews(folder).is_rejected, batch.summaries)):
        print(f"{len(rejected)} recording(s) are rejected, and count in no mean: {first_few(rejected, _LISTED)}.")
    print(
        f"Analysed {len(batch.summaries) - current} of {len(batch.summaries) + len(batch.failures)} recordings"
        + (f"; {current} were up to date" if current else "")
        + (f". The results are in {folder}" if batch.summaries else ".")
    )

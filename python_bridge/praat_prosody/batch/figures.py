"""The figures of a whole corpus, as PDF files in its results folder."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..analyses.drawing import Chart
from ..analyses.registry import ANALYSES
from ..errors import OptionError, OutputError, ProsodyError
from ..formats.atomic import write_atomically
from ..formats.corpus import speaker_infix
from ..formats.reviews import REVIEW
from ..formats.sheets import read_sheet
from ..formats.tables import Table, write_csv_files
from .trial_columns import APART

_CONTOURS = "contours-by"


def write_figures(
    folder: Path, tables: Mapping[str, Table], contours_by: str | None, unwritten: list[str]
) -> list[str]:
    """Write those that go with these tables, and give any notices. Earlier mean contours are drawn anew too."""
    for analysis in ANALYSES.values():
        if analysis.corpus.learning and analysis.corpus.charts:
            for name, chart in analysis.corpus.charts(tables).items():
                write_pdf(folder / f"{name}.pdf", chart, unwritten)
    notices: list[str] = []
    for by in dict.fromkeys(filter(None, [contours_by, *_earlier_contours(folder)])):
        try:
            where = write_contours(folder, tables, by, unwritten)[1]
        except ProsodyError as problem:
            (unwritten if by == contours_by else notices).append(f"The contours by {by} were not drawn anew. {problem}")
        else:
            notices += [where] if by == contours_by else []
    return notices


def _earlier_contours(folder: Path) -> Iterator[str]:
    """The columns of each table of mean contours that the folder has, as --contours-by takes them."""
    for path in sorted(folder.glob(f"{_CONTOURS}-*.csv")):
        with contextlib.suppress(ProsodyError, ValueError):
            columns = list(read_sheet(path)[0].cells)
            yield ",".join(columns[: columns.index("interval")])


def chosen_columns(given: str, known: Sequence[str]) -> list[str]:
    """The columns that --contours-by names, as the tables spell them. Raises OptionError for an unknown one."""
    spellings = {column.casefold(): column for column in known} | {column: column for column in known}
    chosen = [name.strip() for name in ([given] if given in known else given.split(","))]
    for name in chosen:
        if name not in spellings and name.casefold() not in spellings:
            raise OptionError(
                f'There is no column "{name}" to draw contours by. Give one of {", ".join(known)}; conditions '
                "come from --design or --name-fields."
            )
    return [spellings.get(name) or spellings[name.casefold()] for name in chosen]


def write_contours(folder: Path, tables: Mapping[str, Table], by: str, unwritten: list[str]) -> tuple[Chart, str]:
    """Write the mean contours by these columns as PDF and CSV. Gives their chart, and a notice that says where."""
    recordings = tables["recordings"].columns
    conditions = recordings[recordings.index(REVIEW) + 1 :]
    # A condition that has the name of one of our columns is asked for by that name.
    titles = {"speaker": "speaker"} | {title.removesuffix(APART): title for title in conditions}
    titles |= {title: title for title in conditions} | ({"tune": "tune"} if "tunes" in tables else {})
    columns = [titles[name] for name in chosen_columns(by, list(titles))]
    (make,) = (analysis.corpus.contours_by for analysis in ANALYSES.values() if analysis.corpus.contours_by)
    table, chart = make.load()(tables, columns)
    name = _CONTOURS + "".join(speaker_infix(column).replace(".", "-") for column in columns)
    unwritten += write_csv_files(folder, {name: table})
    write_pdf(folder / f"{name}.pdf", chart, unwritten)
    return chart, f"The mean contours are in {folder / name}.pdf, and their numbers in {name}.csv."


def write_pdf(path: Path, chart: Chart, unwritten: list[str]) -> None:
    """Write a chart. If that fails, the reason goes into `unwritten`."""
    from ..review.figure import chart_bytes

    try:
        write_atomically(path, chart_bytes(chart, "pdf"))
    except OutputError as problem:
        unwritten.append(str(problem))

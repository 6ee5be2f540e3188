"""The tables of tunes: a row for each, and for a corpus its kinds and how they go with the conditions."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...formats.reviews import REVIEW, not_rejected
from ...formats.tables import Cell, Table, TableGuide, records_of
from .cues import CONTOUR_CUES

# A hidden table, with each tune's label and contour.
CONTOURS = "_tune-contours"
TYPICAL = 3
# A condition with more values than this is not crossed with the tunes.
_MOST_VALUES = 30
Record = Mapping[str, Any]

TUNES = TableGuide(
    "A row for each label of the tier `tunes`.",
    {
        "tune": "The kind's number, or your own category. It is `?` where there is too little F0.",
        "start": "Of the utterance",
        "end": "Its end",
        "label": "The text of its interval in `--tunes-tier`",
        "confidence": "From 0 to 1: the tune's probability, lowered where the last F0 is missing or disputed. "
        "Missing if you have corrected it.",
    },
    time_columns=("start", "end"),
)
KINDS = TableGuide(
    "A row for each tune, over the whole corpus.",
    {
        "tune": "Its label",
        "n": "How many utterances have it",
        "typical": f"The {TYPICAL} recordings whose contours are nearest to its mean, to listen to",
    },
)
BY_CONDITION = TableGuide(
    "A row for each tune in each value of the speaker and of your [conditions](experiments.md#conditions).",
    {
        "by": "The column",
        "group": "Its value",
        "tune": "The tune",
        "n": "How many utterances of the group have it",
        "share": "Their share of the group",
    },
)
CHOICES = TableGuide(
    "With `--tunes`, a row for each number of kinds, to [choose](tunes.md#how-many-kinds) among them.",
    {
        "kinds": "Their number",
        "explained": "The share of the contours' variance that lies between the kinds",
        "silhouette": "From -1 to 1: how much nearer a contour is to its own kind than to the next",
        "repeatability": "The adjusted Rand index between the groupings that two random halves of the corpus give",
        "smallest": "The size of the smallest kind",
    },
)


def kinds_of(tables: Mapping[str, Table]) -> dict[str, tuple[FloatArray, list[str]]]:
    """For each tune, its contours in semitones and their recordings, the most typical first."""
    rows_of = defaultdict(list)
    for row in not_rejected(records_of(tables, CONTOURS)):
        rows_of[row["tune"]].append(row)
    kinds = {}
    for tune, rows in sorted(rows_of.items(), key=lambda pair: (len(pair[0]) * pair[0].isdigit(), pair[0])):
        contours = np.array([[row[column] for column in CONTOUR_CUES] for row in rows])
        order = np.argsort(((contours - contours.mean(axis=0)) ** 2).sum(axis=1), kind="stable")
        kinds[tune] = contours[order], [rows[index]["file"] for index in order]
    return kinds


def corpus_tunes(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The tables `tune-kinds` and `tunes-by-condition`; none if the tunes were not run."""
    if "tunes" not in tables:
        return {}
    kinds = [(tune, len(files), " ".join(files[:TYPICAL])) for tune, (_, files) in kinds_of(tables).items()]
    columns, records = tables["tunes"].columns, not_rejected(tables["tunes"].records())
    tunes = sorted({str(record["tune"]) for record in records})
    rows: list[list[Cell]] = []
    for column in (*columns[columns.index(REVIEW) + 1 :], "speaker"):
        groups: dict[str, Counter[Cell]] = defaultdict(Counter)
        for record in records:
            if record[column]:
                groups[str(record[column])][record["tune"]] += 1
        if len(groups) <= _MOST_VALUES or column == "speaker":
            for group, counts in sorted(groups.items()):
                rows += [[column, group, tune, counts[tune], counts[tune] / counts.total()] for tune in tunes]
    return {"tune-kinds": Table(KINDS.names, kinds), "tunes-by-condition": Table(BY_CONDITION.names, rows)}

"""The .lab files of phones that HTS and Julius write."""

import re
from pathlib import Path

from ...errors import FormatError
from ..text import read_text
from ..tiers import Mark, Tier

_LAB_LINE = re.compile(r"([0-9]+(?:\.[0-9]*)?)\s+([0-9]+(?:\.[0-9]*)?)\s+(\S+).*")


def read_lab(path: Path, start: float = 0.0, encoding: str | None = None) -> Tier:
    """The phone tier in an HTS or Julius .lab file, with `start` added to its times.

    Lines have a start, an end and a phone: in seconds (Julius), or in units of 100 ns with full-context labels (HTS).
    """
    rows: list[tuple[float, float, str]] = []
    for number, line in enumerate(read_text(path, encoding).split("\n"), 1):
        match = _LAB_LINE.fullmatch(line.strip())
        if line.strip() and (
            match is None or float(match[2]) < float(match[1]) or (rows and float(match[1]) < rows[-1][0])
        ):
            raise FormatError(
                f'{path}, line {number}, reads "{line[:40]}". Give a start, an end and a phone, in order.'
            )
        if match:
            context = re.search(r"-([^-+]+)\+", match[3])
            rows.append((float(match[1]), float(match[2]), context[1] if context else match[3]))
    unit = 1e7 if rows and rows[-1][1] > 1e5 else 1.0
    return Tier("phones", True, tuple(Mark(start + a / unit, start + b / unit, phone) for a, b, phone in rows if b > a))

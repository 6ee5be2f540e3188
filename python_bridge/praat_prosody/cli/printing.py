"""Printing that `analyse` and `align` share."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ..errors import first_few

_LISTED_NAMES = 3
# Notices are of one kind if they begin with this many same letters, but for quotations, paths and numbers.
_PARTICULAR, _OPENING = r'"[^"]*"|\S*[/\\\d]\S*', 42


def print_once_each(lines: Mapping[str, Sequence[str]], total: int) -> None:
    """Print the lines of `once_each`."""
    for line in once_each(lines, total):
        print(line)


def once_each(lines: Mapping[str, Sequence[str]], total: int) -> Iterator[str]:
    """Each line with the names of the recordings that it is true of, unless that is all `total`.

    Many notices that differ only in their numbers, labels and file names are given as the first, with a count.
    """
    kinds = defaultdict(list)
    for line in lines:
        kinds[re.sub(_PARTICULAR, "", line)[:_OPENING] if line.startswith("Notice") else line].append(line)
    for of_kind in kinds.values():
        if len(of_kind) > _LISTED_NAMES:
            names = list(dict.fromkeys(name for line in of_kind for name in lines[line]))
            others = (
                f", and likewise {first_few(names[1:], _LISTED_NAMES)}: {len(names)} recordings"
                if names[1:]
                else ", and more like it"
            )
            yield f"{of_kind[0]} [{names[0]}{others}]"
        else:
            yield from (
                line if len(lines[line]) == total else f"{line} [{first_few(lines[line], _LISTED_NAMES)}]"
                for line in of_kind
            )


def print_failures(failures: Mapping[str, str], unwritten: Sequence[str]) -> int:
    """Print each failed recording and each file that could not be written, and return the exit status."""
    if failures:
        print(f"\n{len(failures)} failed:", file=sys.stderr)
        for name, message in failures.items():
            print(f"  {name}: {message}", file=sys.stderr)
    for problem in unwritten:
        print(problem, file=sys.stderr)
    return 1 if failures or unwritten else 0

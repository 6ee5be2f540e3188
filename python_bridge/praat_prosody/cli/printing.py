"""Printing that `analyse` and `align` share."""

import sys
from collections.abc import Mapping, Sequence

_LISTED_NAMES = 3


def print_once_each(lines: Mapping[str, Sequence[str]], total: int) -> None:
    """Print each line with the names of the recordings that it is true of, unless that is all `total`."""
    for line, names in lines.items():
        more = f" and {len(names) - _LISTED_NAMES} more" if len(names) > _LISTED_NAMES else ""
        print(line if len(names) == total else f"{line} [{', '.join(names[:_LISTED_NAMES])}{more}]")


def print_failures(failures: Mapping[str, str], unwritten: Sequence[str]) -> int:
    """Print each failed recording and each file that could not be written, and return the exit status."""
    if failures:
        print(f"\n{len(failures)} failed:", file=sys.stderr)
        for name, message in failures.items():
            print(f"  {name}: {message}", file=sys.stderr)
    for problem in unwritten:
        print(problem, file=sys.stderr)
    return 1 if failures or unwritten else 0

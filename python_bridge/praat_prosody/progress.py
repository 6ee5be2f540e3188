"""How far the work is. Steps report here, and nothing happens unless `report_to` has named a file for it.

Work has a share of the whole, from 0 to 1. `each` divides the present share among items, and `stage` takes a part of
the innermost item's. So a step need not know what it is a part of.
"""

import contextlib
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")
_PAUSE_BETWEEN_REPORTS = 0.1


class Report(NamedTuple):
    """The share of the whole that is `done`, what is being worked on, and what is being done to it."""

    done: float = 0.0
    subject: str = ""
    doing: str = ""


class _Share(NamedTuple):
    """A part of the whole work, whose start is 0 and whose end is 1."""

    start: float = 0.0
    end: float = 1.0

    def part(self, start: float, end: float) -> "_Share":
        return _Share(self.start + start * (self.end - self.start), self.start + end * (self.end - self.start))


@dataclass(eq=False, repr=False)
class _State:
    file: Path | None = None
    item: _Share = _Share()  # noqa: RUF009
    stage: _Share = _Share()  # noqa: RUF009
    subject: str = ""
    doing: str = ""
    done: float = 0.0
    reported_at: float = 0.0


_state = _State()


@contextlib.contextmanager
def report_to(file: Path | None) -> Iterator[None]:
    """Within the block, write the progress to `file`, starting from 0. With None, nothing is written."""
    global _state
    before, _state = _state, _State(file)
    try:
        yield
    finally:
        _state = before


def file_for(task: int) -> Path | None:
    """The file to which a task in another process is to report; None if progress is not being reported."""
    return _state.file and _state.file.with_name(f"{_state.file.name}-{task}")


def read_report(file: Path | None) -> Report | None:
    """The report in `file`; None if there is none, or it is just being written."""
    try:
        done, subject, doing, _ = (file.read_text(encoding="utf-8") if file else "").split("\n")
        return Report(float(done), subject, doing)
    except (OSError, ValueError):
        return None


def stage(start: float, end: float, doing: str = "") -> None:
    """Give the work that follows the part from `start` to `end` of the innermost item. `doing` describes it."""
    if _state.file:
        _state.stage = _state.item.part(start, end)
        reach(0.0, doing=doing)


@contextlib.contextmanager
def within(start: float, end: float, doing: str = "") -> Iterator[None]:
    """A stage that is an item too, so that the block can have stages of its own."""
    outer = _state.item
    stage(start, end, doing)
    _state.item = _state.stage
    try:
        yield
    finally:
        _state.item, _state.stage = outer, outer.part(end, 1.0)


def each(
    items: Collection[Item], weights: Sequence[float] | None = None, subjects: Sequence[str] = ()
) -> Iterator[Item]:
    """Yield the items, and give each a part of the present stage in proportion to its weight. `subjects` name them.

    A heavy item that reports nothing has not done the heavy work, so it leaves its extra weight to the next.
    """
    if not _state.file:
        yield from items
        return
    weights = weights or [1.0] * len(items)
    total = sum(weights) or 1.0
    lightest = min(weights, default=0.0)
    outer = replace(_state)
    passed = 0.0
    for number, (item, end) in enumerate(zip(items, accumulate(weights), strict=True)):
        _state.item = _state.stage = outer.stage.part(passed / total, end / total)
        reach(0.0, subjects[number] if subjects else "")
        done_before = _state.done
        yield item
        passed = end if _state.done > done_before else passed + lightest
    _state.item, _state.stage = outer.item, outer.stage
    reach(1.0)


def reach(fraction: float, subject: str = "", doing: str = "") -> None:
    """Report that this `fraction` of the present stage is done. The share of the whole never goes back."""
    if not _state.file:
        return
    subject, doing = subject or _state.subject, doing or _state.doing
    is_news = (subject, doing) != (_state.subject, _state.doing)
    _state.subject, _state.doing = subject, doing
    _state.done = max(_state.done, _state.stage.part(fraction, 1.0).start)
    if is_news or time.monotonic() - _state.reported_at > _PAUSE_BETWEEN_REPORTS:
        _state.reported_at = time.monotonic()
        lines = (f"{_state.done:.5f}", *(" ".join(text.split()) for text in (_state.subject, _state.doing)), "")
        with contextlib.suppress(OSError):
            _state.file.write_text("\n".join(lines), encoding="utf-8", errors="replace")

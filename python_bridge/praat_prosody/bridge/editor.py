"""Changing the TextGrid that is open in Praat's editor, and taking that change back."""

from pathlib import Path

from ..corrections.recorded_grid import RecordedGrid
from ..corrections.undo import restore, with_snapshots
from ..errors import TierError
from ..formats.textgrid.files import read_textgrid, textgrid_bytes
from ..formats.tiers import Grid
from ..pipeline import AnalysedSpeakers
from .messages import Reply, Request


def add_changes(analysed: AnalysedSpeakers, reply: Reply) -> None:
    """Add to the reply the steps that give the editor's TextGrid the analysis's tiers, if any changed."""
    before = analysed.unaligned or analysed.before
    if analysed.after is not before:
        add_steps_between(before, analysed.after, analysed.voices[0].recording.name, reply)


def add_steps_between(before: RecordedGrid, after: RecordedGrid, name: str, reply: Reply) -> None:
    """Add the steps that turn `before` into `after`, with the snapshots that Restore tiers needs."""
    _add_steps(before.source, with_snapshots(before, after).grid(), name, reply)


def restore_in_editor(request: Request, reply: Reply) -> None:
    """Restore tiers: add the steps that take back the last change to the request's TextGrid."""
    name = request["name"][0]
    label = f'The TextGrid "{name}"'
    grid = read_textgrid(Path(request["textgrid"][0]), name=label)
    restored = restore(RecordedGrid.of(grid, label), label)
    changed = restored.recorded_grid.grid()
    if not changed.tiers:
        raise TierError(f"{label} would have no tiers left. Add one of your own first.")
    _add_steps(grid, changed, name, reply)
    listing = ", ".join(restored.names) or "it had changed no label"
    reply.text.append(f'Prosody of "{name}"\n   The last change was taken back: {listing}')
    if restored.is_reversible:
        reply.text.append("   You had edited these since. Choose Restore tiers again to get your edits back.")


def _add_steps(old: Grid, new: Grid, name: str, reply: Reply) -> None:
    """Add the new TextGrid, which of its tiers to insert where in the old one, and which to remove after that."""
    # The old tiers that have not been matched yet, and the position reached in the old TextGrid with its insertions.
    waiting = list(old.tiers)
    place = 0
    insertions: list[tuple[int, int]] = []
    removals: list[int] = []
    for number, tier in enumerate(new.tiers, 1):
        if tier in waiting:
            passed = waiting.index(tier)
            removals += range(place + 1, place + passed + 1)
            waiting = waiting[passed + 1 :]
            place += passed + 1
        else:
            place += 1
            insertions.append((number, place))
    removals += range(place + 1, place + len(waiting) + 1)
    reply.add_text_object(f"{name}_prosody", textgrid_bytes(new, Path(name)).decode())
    reply.values |= {"insertions": len(insertions), "removals": len(removals)}
    for step, (number, place) in enumerate(insertions, 1):
        reply.values |= {f"from{step}": number, f"to{step}": place}
    reply.values |= {f"remove{step}": place for step, place in enumerate(reversed(removals), 1)}

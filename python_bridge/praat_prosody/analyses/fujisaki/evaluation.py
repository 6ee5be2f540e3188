"""Found commands against reference commands, in .PAC files or tiers."""

from collections.abc import Sequence
from pathlib import Path

from ...errors import OptionError, TierError
from ...formats.textgrid import read_textgrid
from ...formats.tiers import Mark
from ...learning.agreement import Agreement, Comparison, point_detections
from ...learning.measures import Detections, match
from .command_tiers import commands_of, latest_command_tiers
from .model import CommandSet
from .pac import read_pac


def compare(comparison: Comparison) -> Agreement:
    reference, result = comparison.files[0]
    if reference == result.absolute():
        raise OptionError("Commands can only be compared between two files or folders. Give RESULT too.")
    encoding = comparison.encoding
    pairs = [(_commands(reference, encoding), _commands(result, encoding)) for reference, result in comparison.files]
    return compare_commands(pairs, comparison.tolerance)


def _commands(path: Path, encoding: str | None) -> CommandSet:
    if path.suffix.lower() == ".pac":
        return read_pac(path)
    grid = read_textgrid(path, encoding)
    if (tiers := latest_command_tiers(grid)) is None:
        raise TierError(
            f"{path} has no Fujisaki command tiers (tiers: {grid.listing()}). Give a result or a .PAC file."
        )
    return commands_of(tiers, str(path), default_size=0.0)


def compare_commands(pairs: Sequence[tuple[CommandSet, CommandSet]], tolerance: float) -> Agreement:
    """Hirose et al.'s recall, precision and F. An accent's edges may be off by 2/3 `tolerance` on average."""
    phrases, accents = Detections(), Detections()
    for pair in pairs:
        reference, found = ([Mark(p.onset, p.onset, "") for p in commands.phrases] for commands in pair)
        phrases += point_detections(reference, found, tolerance)
        reference, found = ([Mark(a.onset, a.offset, "") for a in commands.accents] for commands in pair)
        near = match(
            reference, found, lambda a, b: abs(a.start - b.start) + abs(a.end - b.end) <= tolerance * 4 / 3, tolerance
        )
        accents += Detections(len(near), len(reference), len(found))
    return Agreement(phrases.figures("phrase_") | accents.figures("accent_"))

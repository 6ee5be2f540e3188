"""`praat-prosody evaluate`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..declare import option
from ..errors import OptionError, ProsodyError, TierError
from ..evaluation import tasks
from ..evaluation.tasks import Agreement
from ..formats.break_labels import BREAKS, SCALES
from ..formats.command_tiers import commands_of, latest_command_tiers
from ..formats.corpus import companion, find_files
from ..formats.pac import read_pac
from ..formats.roles import MOVEMENTS, Annotation, Role
from ..formats.tables import Table
from ..formats.textgrid import read_textgrid
from ..formats.tiers import Tier
from ..fujisaki.model import Commands
from .flags import Parser, take

_RESULT_TIERS = {"boundaries": "phrase-boundary", "breaks": "pbi", "ipo": "ipo"}
_MOST_LABELS = 25


@dataclass(frozen=True, kw_only=True)
class EvaluateOptions:
    """Comparison"""

    task: str = option(
        "auto",
        "what is compared; auto goes by --tier, and takes .PAC files for fujisaki",
        choices=("auto", *tasks.TOLERANCES),
    )
    reference_tier: str | None = option(None, "the reference tier, by name or number", metavar="TIER")
    tier: str | None = option(None, "the tier to compare with it, by name or number", metavar="TIER")
    tolerance: float | None = option(
        None,
        "how far apart two marks may be (default: 0.05; boundaries 0.2; fujisaki 0.15)",
        between=(0, 10),
        metavar="SECONDS",
    )
    scale: str = option("auto", "the convention of the break labels", choices=("auto", *SCALES))
    encoding: str | None = option(None, "the code page of text files that are not Unicode", metavar="NAME")
    json: bool = option(False, "print the figures as JSON")


def run(arguments: Sequence[str]) -> int:
    parser = Parser(prog="praat-prosody evaluate", description="Measure the agreement with a reference.")
    parser.add_argument(
        "reference", type=Path, metavar="REFERENCE", help="a TextGrid or .PAC file, or a folder of them"
    )
    parser.add_argument(
        "result", type=Path, nargs="?", metavar="RESULT", help="the same (default: the reference's files)"
    )
    parser.add_declared(EvaluateOptions)
    given = parser.parse(arguments)
    options = take(EvaluateOptions, vars(given))
    task = _task(options, given.reference)
    pairs = _pair_files(given.reference, given.result or given.reference, task)
    agreement = _compare(task, pairs, options)
    if options.json:
        confusion = agreement.confusion.table().records() if agreement.confusion else None
        print(json.dumps({"task": task, "files": len(pairs), **agreement.figures, "confusion": confusion}))
    else:
        print(f"Compared {task} in {len(pairs)} file(s).\n{describe(agreement)}")
    return 0


def describe(agreement: Agreement) -> str:
    parts = [*agreement.remarks, "", Table(("measure", "value"), list(agreement.figures.items())).aligned()]
    if agreement.confusion and 0 < len(agreement.confusion.labels) <= _MOST_LABELS:
        parts += ["", agreement.confusion.table().aligned()]
    return "\n".join(parts)


def _task(options: EvaluateOptions, reference: Path) -> str:
    if options.task != "auto":
        return options.task
    if reference.suffix.lower() == ".pac":
        return "fujisaki"
    if options.tier is None and options.reference_tier is None:
        raise OptionError("Say what to compare: give --task, or --reference-tier and --tier.")
    return next((task for task, name in _RESULT_TIERS.items() if (options.tier or "").startswith(name)), "tiers")


def _pair_files(reference: Path, result: Path, task: str) -> list[tuple[Path, Path]]:
    suffixes = (".PAC", ".TextGrid") if task == "fujisaki" else (".TextGrid",)
    entries = find_files([reference], suffixes, "reference files")
    # The results may lie in a subfolder of the reference.
    entries = [entry for entry in entries if not entry.path.resolve().is_relative_to(result.resolve())] or entries
    entries = [entry for entry in entries if entry.path.suffix.lower() == ".pac"] or entries
    if not result.is_dir():
        if len(entries) > 1:
            raise OptionError(f"{reference} holds {len(entries)} files, but {result} is not a folder. Give a folder.")
        return [(entries[0].path, result)]
    partners = [companion(result, entry.relative, suffixes) for entry in entries]
    if missing := [entry.name for entry, partner in zip(entries, partners, strict=True) if partner is None]:
        raise ProsodyError(
            f"{result} lacks {len(missing)} of the reference's files ({', '.join(missing[:5])}). Add them."
        )
    return [(entry.path, partner) for entry, partner in zip(entries, partners, strict=True) if partner]


def _compare(task: str, pairs: Sequence[tuple[Path, Path]], options: EvaluateOptions) -> Agreement:
    tolerance = tasks.TOLERANCES[task] if options.tolerance is None else options.tolerance
    if task == "fujisaki":
        if pairs[0][0] == pairs[0][1].absolute():
            raise OptionError("Commands can only be compared between two files or folders. Give RESULT too.")
        return tasks.compare_commands([(_commands(a, options), _commands(b, options)) for a, b in pairs], tolerance)
    tiers = [_tiers(task, reference, result, options) for reference, result in pairs]
    if task == "boundaries":
        return tasks.compare_boundaries(tiers, tolerance, options.scale)
    if task == "breaks":
        return tasks.compare_breaks(tiers, tolerance, options.scale)
    if task == "ipo":
        return tasks.compare_movements([(reference.labelled, found.labelled) for reference, found in tiers])
    return tasks.compare_tiers(tiers, tolerance)


def _commands(path: Path, options: EvaluateOptions) -> Commands:
    if path.suffix.lower() == ".pac":
        return read_pac(path)
    grid = read_textgrid(path, options.encoding)
    if (tiers := latest_command_tiers(grid)) is None:
        raise TierError(
            f"{path} has no Fujisaki command tiers (tiers: {grid.listing()}). Give a result or a .PAC file."
        )
    return commands_of(tiers, str(path), default_size=0.0)


def _tiers(task: str, reference_path: Path, result_path: Path, options: EvaluateOptions) -> tuple[Tier, Tier]:
    one_file = reference_path == result_path.absolute()
    reference = Annotation(read_textgrid(reference_path, options.encoding), str(reference_path))
    result = reference if one_file else Annotation(read_textgrid(result_path, options.encoding), str(result_path))
    usual = {"boundaries": BREAKS, "breaks": BREAKS, "ipo": MOVEMENTS}.get(task)
    role = Role("reference", "--reference-tier", usual.names if usual else (), usual.fits if usual else bool)
    first = reference.require(role, options.reference_tier or (None if usual else options.tier))
    own = result.grid.latest(_RESULT_TIERS[task], is_interval=task == "ipo") if usual and options.tier is None else None
    second = own or result.require(
        Role("result", "--tier", (), bool), options.tier or (None if usual else options.reference_tier)
    )
    if first is second:
        raise TierError(
            f'{reference_path}: tier "{first.name}" would be compared with itself. Name two tiers or two files.'
        )
    return first, second

"""Comparing the results in files or folders with a reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..analyses.evaluation import Agreement, Comparison, compare_tiers
from ..analyses.registry import ANALYSES
from ..annotations.break_labels import SCALES
from ..corrections.recorded_grid import RecordedGrid
from ..errors import OptionError, ProsodyError
from ..formats.annotation_files import ANNOTATION_SUFFIXES, is_elan_or_chat
from ..formats.corpus import CorpusFile, companion_file, find_files
from ..formats.textgrid.files import read_textgrid
from ..option_fields import option

ANY_TIERS = "tiers"
EVALUATIONS = {name: analysis.evaluation for name, analysis in ANALYSES.items() if analysis.evaluation}
_TIER_TOLERANCE = 0.05
_TOLERANCES = "; ".join(
    f"{task} {evaluation.tolerance}" for task, evaluation in EVALUATIONS.items() if evaluation.tolerance
)


@dataclass(frozen=True, kw_only=True)
class EvaluateOptions:
    """Comparison"""

    task: str = option(
        "auto",
        "what is compared; auto goes by --tier, or by the reference's suffix",
        choices=("auto", ANY_TIERS, *EVALUATIONS),
    )
    reference_tier: str | None = option(None, "the reference tier, by name or number", metavar="TIER")
    tier: str | None = option(None, "the tier to compare with it, by name or number", metavar="TIER")
    tolerance: float | None = option(
        None,
        f"how far apart two marks may be (default: {ANY_TIERS} {_TIER_TOLERANCE}; {_TOLERANCES})",
        between=(0, 10),
        metavar="SECONDS",
    )
    scale: str = option("auto", "the convention of the break labels", choices=("auto", *SCALES))
    speaker: str | None = option(None, "in a dialogue, whose tiers are compared", metavar="NAME")
    words_tier: str | None = option(
        None, 'the reference\'s word tier, which shows the pauses, by name or number, or "none"', metavar="TIER"
    )
    encoding: str | None = option(None, "the code page of text files that are not Unicode", metavar="NAME")
    accent_labels: str | None = option(
        None, "the reference's labels that mark an accented word, between commas (task prominence)", metavar="LIST"
    )


@dataclass(frozen=True)
class EvaluationRun:
    """What was compared, in how many pairs of files, and how well they agree."""

    task: str
    files: int
    agreement: Agreement


def run_evaluation(reference: Path, result: Path | None, options: EvaluateOptions) -> EvaluationRun:
    """Compare `result` with `reference`, each a file or a folder. With no `result`, two tiers of the reference are
    compared.
    """
    task = _task(options, reference, (result or reference).expanduser())
    evaluation = EVALUATIONS.get(task)
    files = _pair_files(reference, (result or reference).expanduser(), evaluation.suffixes if evaluation else ())
    usual_tolerance = evaluation.tolerance if evaluation else _TIER_TOLERANCE
    tolerance = usual_tolerance if options.tolerance is None else options.tolerance
    comparison = Comparison(
        files,
        tolerance,
        options.reference_tier,
        options.tier,
        options.scale,
        options.encoding,
        options.speaker,
        options.words_tier,
        options.accent_labels,
    )
    agreement = (
        evaluation.compare.load()(comparison) if evaluation else compare_tiers(comparison.named_tiers(), tolerance)
    )
    return EvaluationRun(task, len(files), agreement)


def _task(options: EvaluateOptions, reference: Path, result: Path) -> str:
    """The task that the options name or imply."""
    if options.task != "auto":
        return options.task
    for task, evaluation in EVALUATIONS.items():
        if _has_suffix(reference, evaluation.suffixes):
            return task
    if options.tier is None and options.reference_tier is None:
        raise OptionError("Say what to compare: give --task, or --reference-tier and --tier.")
    named = (
        task
        for task, evaluation in EVALUATIONS.items()
        if evaluation.tier and (options.tier or "").startswith(evaluation.tier)
    )
    task = next(named, ANY_TIERS)
    # People name their own tiers "prominence" too, and those are compared as any others.
    may_be_users = task != ANY_TIERS and not ANALYSES[task].by_default
    return ANY_TIERS if may_be_users and not _has_result(result, task, options.encoding) else task


def _has_result(result: Path, task: str, encoding: str | None) -> bool:
    """Whether the first TextGrid has a tier that this analysis made."""
    path = find_files([result], (".TextGrid",), "TextGrids")[0].path
    if is_elan_or_chat(path):
        return False
    tiers = RecordedGrid.of(read_textgrid(path, encoding), str(path)).tiers
    return any(origin.analysis == task for tier in tiers for origin in tier.origins)


def _has_suffix(path: Path, suffixes: Sequence[str]) -> bool:
    return path.suffix.lower() in map(str.lower, suffixes)


def _one_per_recording(entries: Sequence[CorpusFile], result: Path, further: Sequence[str]) -> list[CorpusFile]:
    """A TextGrid stands for the files beside it, x.PAC and x.Anna.PAC, since corrections are made in the TextGrid.

    Where there are such files, a TextGrid with none of its own and no partner among the results is something else.
    """
    grids = {entry.path.with_suffix(""): entry for entry in entries if not _has_suffix(entry.path, further)}
    others = {entry.path.with_suffix(""): entry for entry in entries if _has_suffix(entry.path, further)}
    alone = [entry for stem, entry in others.items() if stem not in grids and stem.with_suffix("") not in grids]
    wanted = [
        entry
        for stem, entry in grids.items()
        if not others or stem in others or companion_file(result, entry.relative, (".TextGrid", *further))
    ]
    return sorted([*wanted, *alone], key=lambda entry: entry.path) or list(grids.values())


def _is_superseded(path: Path) -> bool:
    """Whether this is an ELAN or CHAT file, and its recording has another file of tiers that comes before it."""
    return is_elan_or_chat(path) and companion_file(path.parent, Path(path.name), ANNOTATION_SUFFIXES) != path


def _pair_files(reference: Path, result: Path, further: Sequence[str]) -> list[tuple[Path, Path]]:
    """Each reference file with its result. `further` are the suffixes that count besides .TextGrid."""
    suffixes = (".TextGrid", *further, *ANNOTATION_SUFFIXES[1:])
    entries = find_files([reference], suffixes, "reference files")
    entries = [entry for entry in entries if reference.is_file() or not _is_superseded(entry.path)]
    # The results may lie in a subfolder of the reference.
    entries = [entry for entry in entries if not entry.path.resolve().is_relative_to(result.resolve())] or entries
    entries = _one_per_recording(entries, result, further)
    if not result.is_dir():
        if len(entries) > 1:
            raise OptionError(f"{reference} holds {len(entries)} files, but {result} is not a folder. Give a folder.")
        return [(entries[0].path, result)]
    partners = [companion_file(result, entry.relative, suffixes) for entry in entries]
    if missing := [
        entry.relative.with_suffix("").as_posix()
        for entry, partner in zip(entries, partners, strict=True)
        if partner is None
    ]:
        raise ProsodyError(
            f"{result} lacks {len(missing)} of the reference's files ({', '.join(missing[:5])}). Add them."
        )
    return [(entry.path, partner) for entry, partner in zip(entries, partners, strict=True) if partner]

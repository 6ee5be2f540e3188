"""Options that concern a batch rather than an analysis."""

from dataclasses import dataclass
from pathlib import Path

from ..option_fields import option


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CorpusOptions:
    """Corpus"""

    textgrid: Path | None = option(
        None, "the TextGrid of a single recording, or a folder tree of them (default: beside the sound)", metavar="PATH"
    )
    speaker_from: str | None = option(
        None,
        "tell each recording's speaker by its top folder (folder), by its name up to the first _ or - (prefix), "
        "or by the first group of a regular expression",
        metavar="RULE",
    )
    jobs: int | None = option(
        None, "how many recordings at a time (default: all cores)", between=(1, 4096), metavar="N"
    )
    scheduler: str | None = option(None, "run on this Dask cluster (needs the extra cluster)", metavar="ADDRESS")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OutputOptions:
    """Output"""

    tables: bool = option(False, "write tidy CSV tables for the whole corpus")
    pitch_tiers: bool = option(False, "write the model contour, its components and the IPO contours as PitchTiers")
    f0_ascii: bool = option(False, "write F0 in Mixdorff's .f0_ascii format")
    plot: bool = option(False, "write a figure per recording")
    plot_format: str = option("png", "the figure's format", choices=("png", "pdf"))
    report: bool = option(False, "write report/index.html, with figures and resyntheses for review")
    base_per_speaker: bool = option(False, "fit one Fb for all recordings of a speaker (see --speaker-from)")
    per_speaker: bool = option(
        False, "learn Fb, alpha, beta, pitch range and timing from all recordings of a speaker (see --speaker-from)"
    )
    resume: bool = option(False, "analyse only the recordings whose results are missing or outdated")
    in_place: bool = option(False, "add the tiers to the input TextGrids, and write the other files beside them")
    overwrite: bool = option(False, "replace result files even if they were edited or come from elsewhere")

"""What an analysis declares, what it is given, and what it gives back.

The folder of an analysis has a module `analysis` with `ANALYSIS = Analysis(...)`. The command line, the batch, the
report and the Python API learn all that they know of it from there.
"""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from ..annotations.tier_finder import TierKind
from ..arrays import Seconds
from ..corrections.decision import MethodWants
from ..corrections.recorded_tier import Origin, RecordedTier
from ..corrections.slots import Draft, LabelTiming, Slot
from ..formats.pitch import Contour
from ..formats.tables import Table, TableGuide
from ..formats.tiers import Tier
from ..speech.recording import Recording
from .drawing import Chart

OptionsType = TypeVar("OptionsType")


class Kept(NamedTuple):
    """Of tiers that were there already: the methods that made them, if recorded, and the labels edited since.

    They are `outdated` if the tiers of an analysis that they rest on have been corrected since.
    """

    methods: list[str]
    edits: int
    outdated: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """What one analysis found.

    `run` gives its labels as `drafts`, or simply as `tiers`, of which the part in the time range is taken. In the end
    `tiers` are as the TextGrid has them, and `is_new` is false if they were kept.
    """

    method: str
    tiers: tuple[Tier, ...] = ()
    is_new: bool = True
    kept: Kept | None = None
    drafts: Mapping[str, Draft] = field(default_factory=dict)  # by the name of the tier
    constants: Mapping[str, Any] = field(default_factory=dict)  # for the TextGrid's record; values that JSON can hold
    # One whose name starts with _ is not shown. It serves `CorpusResults.tables`.
    tables: Mapping[str, Table] = field(default_factory=dict)
    contours: Mapping[str, Callable[[], Contour]] = field(default_factory=dict)  # made on demand
    measures: Mapping[str, float | None] = field(default_factory=dict)  # columns of recordings.csv
    files: Mapping[str, str] = field(default_factory=dict)  # the text of further result files, by suffix
    notices: tuple[str, ...] = ()
    run_notices: tuple[
        str, ...
    ] = ()  # those of them that reading the tiers again would not give; the pipeline sets this
    doubts: tuple[str, ...] = ()  # reasons to check this recording by eye
    headline: str = ""  # beside the name, above a figure
    description: str = ""  # a line for Praat's Info window
    found: Any = None  # the result as objects, for its drawing and for the analyses that need it

    @property
    def is_corrected(self) -> bool:
        """Whether its tiers were kept, and their record shows that the user has changed them."""
        return bool(self.kept and self.kept.methods and self.kept.edits)


@dataclass(frozen=True, eq=False, repr=False)
class Work(Generic[OptionsType]):
    """One analysis of one recording. `needed` holds the outcomes of the analyses that it declared as its `needs`."""

    recording: Recording
    options: OptionsType
    needed: Mapping[str, Outcome]
    is_alone: bool  # no other analysis was asked for
    earlier: Mapping[str, RecordedTier]  # this voice's latest tier of each of the analysis's kinds, if it has one
    # The recording as a run measured it around a time. A label's row is made from that, so that it keeps its numbers.
    measured_by: Callable[[Origin | None, Seconds], Recording]
    slots: Mapping[str, Slot] = field(default_factory=dict)  # the room that `run` has in each tier


class MethodUse(NamedTuple):
    """How an analysis was used, for a methods paragraph. `Outcome.method` is `method`, then `details`, with commas."""

    method: str
    details: list[str]
    given: Mapping[str, Any] | None  # the options that were set; unknown for the tiers of an earlier run
    measures: list[Mapping[str, Any]]  # of each voice
    has_named_speakers: bool

    @classmethod
    def of(cls, method: str, voices: Sequence[Mapping[str, Any]], given: Mapping[str, Any] | None) -> "MethodUse":
        """From an `Outcome.method`, the summaries of the voices that it was used for, and the options that were set."""
        first, *details = method.split(", ")
        are_named = all(voice["speaker"] for voice in voices)
        return cls(first, details, given, [voice["measures"] for voice in voices], are_named)

    def choose(self, wordings: Mapping[str, str]) -> str:
        """The wording for this method. The tiers of a later release may name one that `wordings` lacks."""
        return wordings.get(self.method, f"by the method {self.method}")

    def values_of(self, measure: str) -> list[float]:
        """The value of a column of recordings.csv for each voice that has one."""
        return [measures[measure] for measures in self.measures if measures.get(measure) is not None]

    def span_of(self, measure: str, *, digits: int) -> str:
        """Those values in words: the one value, or the lowest "to" the highest; empty if there is none."""
        values = sorted(round(value, digits) for value in self.values_of(measure))
        return " to ".join(f"{value:g}" for value in dict.fromkeys(values[:1] + values[-1:]))


@dataclass(frozen=True, eq=False, repr=False)
class Deferred:
    """A function in an analysis's folder, imported only when it is used: imports are most of a menu command's wait."""

    package: str | None
    module: str
    name: str

    def load(self) -> Callable[..., Any]:
        """Import the function."""
        return getattr(importlib.import_module(f"{self.package}.{self.module}"), self.name)


@dataclass(frozen=True, eq=False, repr=False)
class View:
    """`panels(recording, options, outcome, span)` draws an outcome. Analyses may share a view by its name."""

    name: str
    place: int  # from the top of a figure that shows all views
    panels: Deferred
    # For the report of a corpus:
    key: str = ""  # what the colours mean
    measures: Mapping[str, tuple[str, int]] = field(default_factory=dict)  # those to list, with title and decimals
    resyntheses: Mapping[str, str] = field(default_factory=dict)  # the contours to play, with their titles


@dataclass(frozen=True, eq=False, repr=False)
class Training:
    """`observe(recording, tier, method)` runs in the workers; `learn(observed, folds, method, options)` once."""

    methods: tuple[str, ...]  # the first is the default: the one that measures best
    labels: TierKind
    observe: Deferred
    learn: Deferred
    seconds_per_second: float  # of learning, for the estimate that Praat shows
    options: tuple[type, ...] = ()
    skips_unlabelled: bool = False  # otherwise a stretch with no labels is learned as such
    # Most recordings may lack the tier. Of our own tier, only the labels that the user has typed are then learned.
    is_from_some_recordings: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """`compare(comparison)` gives the agreement with a reference. It is chosen by `tier` or by a file's suffix."""

    compare: Deferred
    tolerance: Seconds
    tier: str | None = None
    suffixes: tuple[str, ...] = ()  # of files that it reads besides TextGrids


@dataclass(frozen=True, eq=False, repr=False)
class SpeakerPooling:
    """A first pass over a corpus, which sets options of the analysis for each speaker."""

    switch: str  # the corpus option that asks for it
    sets: tuple[str, ...]  # the options that `pool` gives
    measure: Callable[[Recording, Outcome], Any]  # what it takes from each recording: numbers for JSON, or None
    check: Callable[[Any, bool], None]  # given the options, and whether the analysis is run at all
    pool: Callable[[list[Any], Any], dict[str, Any]]  # from a speaker's measurements and the given options to options
    doubt: Callable[[list[Any], Any], str]  # given a speaker's measurements and one of them: why it does not fit in


class Learned(NamedTuple):
    """What was learned from a corpus: the content of a model file, further tables, and what to tell the user."""

    model: Mapping[str, Any]
    tables: Mapping[str, Table]
    notice: str


@dataclass(frozen=True, eq=False, repr=False)
class CorpusLearning:
    """A first pass over a corpus, which makes the model that the analysis then uses. It needs no labels."""

    switch: str  # the option that asks for it
    model_option: str  # the option that is then given the model's file
    measure: Deferred  # from a recording to a list of examples, as numbers for JSON
    learn: Deferred  # from all examples, the options and the file of the folder's last model, if any, to `Learned`


@dataclass(frozen=True, eq=False, repr=False)
class Limits:
    """The conditions under which an analysis was measured to be unreliable; see docs/recordings.md."""

    least_snr_db: float
    least_clarity_db: float
    reads_words: bool = False  # it goes wrong where the word tier does not match the speech


@dataclass(frozen=True, eq=False, repr=False)
class Inputs:
    """What an analysis needs of a recording."""

    needs_voice: bool = True  # otherwise it is also run on a whisper or on silence
    further_tiers: tuple[TierKind, ...] = ()  # the input tiers that it reads besides words, syllables and phones
    if_missing: Callable[[Work[Any]], Outcome | None] | None = None  # the outcome where it cannot run; else None


@dataclass(frozen=True, eq=False, repr=False)
class Rerunning:
    """What is particular to an analysis when the TextGrid has its tiers already. See `corrections.decision`."""

    label_timing: Callable[[Recording], Mapping[str, LabelTiming]] | None = None  # by tier
    method_wants: Callable[[Any], MethodWants] | None = None  # given the options
    # Why new labels cannot share a tier with those that stay in `Work.slots`; empty if they can.
    conflict: Callable[[Work[Any]], str] | None = None
    recorded_options: tuple[str, ...] = ()  # the options that `Outcome.constants` stand in for when tiers are kept
    has_separate_labels: bool = False  # so a resumed run with another model renews only those that were not corrected


@dataclass(frozen=True, eq=False, repr=False)
class CorpusResults:
    """What an analysis makes of many recordings together. Each function gets all of the corpus's tables, by name."""

    tables: Callable[[Mapping[str, Table]], Mapping[str, Table]] | None = None  # these add to them or replace them
    notice: Callable[[Mapping[str, Table]], str] | None = None  # empty if there is nothing to say
    charts: Callable[[Mapping[str, Table]], Mapping[str, Chart]] | None = None
    poolings: tuple[SpeakerPooling, ...] = ()  # of several that are asked for, the last is used
    # From the tables and the columns of --contours-by to a table and its chart.
    contours_by: Deferred | None = None
    learning: CorpusLearning | None = None
    file_suffixes: tuple[str, ...] = ()  # of `Outcome.files`, which a batch writes beside each TextGrid


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Analysis:
    """All that the rest of the package knows of an analysis. Only the first four fields are required."""

    name: str
    options: type
    run: Callable[[Work[Any]], Outcome]
    tiers: tuple[Tier, ...]  # empty, as a recording with no voice gets them
    # The tables, contours and measures of the tiers in `Work.earlier`, be they new or corrected. Without it, `run`
    # gives those, and the analysis's tiers cannot be kept.
    read: Callable[[Work[Any]], Outcome] | None = None
    # The columns of each of its tables, and under "recordings" those of `Outcome.measures`.
    tables: Mapping[str, TableGuide] = field(default_factory=dict)
    # The analyses that must run first, or a function of the options that names them. If one was not asked for, its
    # tiers are read if they are there, and never added.
    needs: tuple[str, ...] | Callable[[Any], tuple[str, ...]] = ()
    by_default: bool = True
    inputs: Inputs = Inputs()
    limits: Limits = Limits(least_snr_db=9, least_clarity_db=12)
    # The models and tables that (options, encoding) call for, by role. It reads each, so that a bad one fails early.
    model_files: Callable[[Any, str | None], Mapping[str, Path | None]] | None = None
    rerunning: Rerunning = Rerunning()
    corpus: CorpusResults = CorpusResults()
    methods_text: Deferred | None = None  # from a `MethodUse` to the sentences of a methods paragraph
    view: View | None = None
    training: Training | None = None
    evaluation: Evaluation | None = None

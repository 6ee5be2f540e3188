"""The tables of intervals, contours and speakers; and the `auto-syllables` tier."""

from collections.abc import Iterator
from dataclasses import replace

from ...annotations.labels import is_pause
from ...annotations.tier_finder import AUTO_SYLLABLE_TIER, SYLLABLES, WORDS, TierKind, folded
from ...errors import TierError
from ...formats.tables import Table
from ...formats.tiers import Segment, Tier
from ...speech.recording import Recording
from ..contract import Analysis, CorpusResults, Deferred, Inputs, Limits, Outcome, View, Work
from .intervals import (
    CONTOURS,
    INTERVALS,
    NumberedInterval,
    contour_table,
    intensities,
    interval_table,
    main_vowel,
    none_if_nan,
)
from .mean_contours import CONTOURS_BY, MEAN_CONTOURS, mean_contour_charts
from .options import MeasureOptions
from .pitch import Distribution, ReliablePitch
from .speakers import (
    OF_RECORDING,
    PITCH_COUNTS,
    PROFILE,
    SPEAKERS,
    TIMING_SUMS,
    corpus_measures,
    profile,
    speaker_notice,
)
from .timing import FROM_SIGNAL, Timing, counted_syllables, measure_timing, written_tier

MEASURED = TierKind("measured", "--measures-tier", (), bool, needs_intervals=True)
# With a smaller share of reliable voice, an interval's F0 measures say little about it.
LITTLE_VOICE = 0.3


def without_tier(work: Work[MeasureOptions]) -> Outcome | None:
    """None if the tier to measure is there. If not, that is an error only if nothing else was asked for."""
    try:
        _chosen_tier(work.recording, work.options)
    except TierError as problem:
        if work.is_alone:
            raise
        return Outcome("left out", doubts=(f"The measures were left out. {problem}",))
    return None


def run(work: Work[MeasureOptions]) -> Outcome:
    """Make the `auto-syllables` tier if it is wanted. The measuring is done by `read`.

    Syllables are written on request, and when they are what is measured and have no tier yet.
    """
    recording = work.recording
    written = written_tier(recording)
    is_wanted = work.options.write_syllables or not (_chosen_tier(recording, work.options) or written)
    # A copy of a corrected tier would pass for an uncorrected one, and be read in its place.
    is_wanted = is_wanted and not (written and written.origins and written.is_edited)
    return Outcome("reliable frames", (_syllable_tier(recording),) if is_wanted else ())


def read(work: Work[MeasureOptions]) -> Outcome:
    """Measure the intervals of the chosen tier, their contours, and the speaker's pitch and timing."""
    recording, options, speech = work.recording, work.options, work.recording.speech
    tier = _chosen_tier(recording, options) or _syllable_tier(recording)
    syllables, source = counted_syllables(recording)
    intervals = _intervals(tier, recording)
    pitch = ReliablePitch.of(recording)
    spans = [span for _, span in intervals]
    distribution = Distribution.of(pitch.hertz[pitch.frames(recording.span)])
    median = distribution.quantile_hz(0.5)
    boundaries = [boundary.time for boundary in work.needed["boundaries"].found or ()]
    timing = measure_timing(recording, syllables, boundaries, options.shortest_pause)
    vowels = [main_vowel(span, syllables, speech) for span in spans]
    tables = {
        "intervals": interval_table(tier.name, intervals, speech, pitch, median, vowels, intensities(recording, spans)),
        "contours": contour_table(tier.name, intervals, pitch, median, options.contour_points),
        "speakers": Table(PROFILE.names, [profile(distribution, timing, source)]),
        PITCH_COUNTS: Table(("cents", "frames"), sorted(distribution.counts.items())),
        TIMING_SUMS: Table((*Timing._fields, "syllables_from", "median_hz"), [(*timing, source, none_if_nan(median))]),
    }
    (row,) = tables["speakers"].records()
    measures = {name: value for name in OF_RECORDING.names if isinstance(value := row[name], float)}
    return Outcome("reliable frames", tables=tables, measures=measures, notices=tuple(_notices(tier, tables, source)))


def _chosen_tier(recording: Recording, options: MeasureOptions) -> Tier | None:
    """The tier to measure: that of --measures-tier, else the words, else the syllables.

    None stands for the automatic syllables. In a dialogue, "target" also finds the speaker's "Anna - target".
    """
    annotation, choice = recording.annotation, options.measures_tier
    names = [tier.name for tier in annotation.grid.tiers]
    if choice is None:
        used = [annotation.used[kind.noun] for kind in (WORDS, SYLLABLES) if kind.noun in annotation.used]
        given = recording.speech.given_tiers
        units = {(unit.start, unit.end) for unit in given.words or given.syllables}
        named = [tier for tier in annotation.grid.tiers if tier.name in used[:1] and tier.is_interval]
        # Of several tiers with that name, the one with most of the intervals that were used.
        return max(named, key=lambda tier: sum(mark[:2] in units for mark in tier.marks), default=None)
    if folded(choice) == AUTO_SYLLABLE_TIER and choice not in names:
        return None
    speaker_tier = annotation.find(replace(MEASURED, names=((folded(choice),),))) if annotation.speaker else None
    if not (speaker_tier or names):
        raise TierError(f'{annotation.name} has no TextGrid, and so no tier "{choice}". Add its TextGrid.')
    return speaker_tier or annotation.require(MEASURED, choice)


def _syllable_tier(recording: Recording) -> Tier:
    """The `auto-syllables` tier: as the user corrected it, or else made from the counted syllables."""
    if (written := written_tier(recording)) and written.is_edited:
        return replace(written.tier, name=AUTO_SYLLABLE_TIER)
    syllables, _ = counted_syllables(recording)
    marks = [(syllable.start, syllable.end, "ˈσ" if syllable.stressed else "σ") for syllable in syllables]
    return Tier.of_intervals(AUTO_SYLLABLE_TIER, marks).fitted(recording.whole.start, recording.whole.end)


def _intervals(tier: Tier, recording: Recording) -> list[NumberedInterval]:
    """The intervals to measure: labelled, not as a pause, in the time range, and in this voice's turns."""
    selection = recording.selection
    return [
        (number, Segment(start, end, text.strip()))
        for number, (start, end, text) in enumerate(tier.marks, 1)
        if end > start and not is_pause(text)
        if selection.scope.holds((start + end) / 2) and not selection.is_others_only((start + end) / 2)
    ]


def _notices(tier: Tier, tables: dict[str, Table], syllables_from: str) -> Iterator[str]:
    shares = [float(row["voiced_share"] or 0) for row in tables["intervals"].records()]
    if not shares:
        yield f'Tier "{tier.name}" has no labelled interval here, so none was measured. Check --measures-tier.'
    if few := sum(share < LITTLE_VOICE for share in shares):
        yield (
            f"{few} of {len(shares)} intervals have too little F0 to be measured well. In the table of intervals, "
            f'check the rows whose "voiced_share" is under {LITTLE_VOICE}.'
        )
    if syllables_from == FROM_SIGNAL:
        yield (
            "No tier shows the syllables, so they were counted in the signal. Rates may be off by a tenth, and the "
            "nPVI too low by a fifth. Align a transcript first, or correct the tier of --write-syllables."
        )


ANALYSIS = Analysis(
    name="measures",
    options=MeasureOptions,
    run=run,
    tiers=(),
    read=read,
    tables={
        "intervals": INTERVALS,
        "contours": CONTOURS,
        "mean-contours": MEAN_CONTOURS,
        "contours-by": CONTOURS_BY,
        "speakers": SPEAKERS,
        "recordings": OF_RECORDING,
    },
    needs=("boundaries",),
    by_default=False,
    inputs=Inputs(needs_voice=False, if_missing=without_tier),
    limits=Limits(least_snr_db=9, least_clarity_db=8, reads_words=True),
    corpus=CorpusResults(
        tables=corpus_measures,
        notice=speaker_notice,
        charts=mean_contour_charts,
        contours_by=Deferred(__package__, "by_condition", "contours_by"),
    ),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View(
        "measures",
        place=6,
        panels=Deferred(__package__, "reporting", "panels"),
        key="Measures: time-normalised F0 in blue, with each interval's mean in green and its peak in orange.",
        measures={
            "f0_median_hz": ("Median F0 (Hz)", 0),
            "f0_range_st": ("Range (st)", 1),
            "articulation_rate": ("Syllables/s", 1),
        },
    ),
)

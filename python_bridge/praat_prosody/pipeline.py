"""From a recording, through the analyses, to its TextGrid with new tiers."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from .analyses.contract import Analysis, Outcome, Work
from .analyses.registry import ANALYSES
from .doubts import recording_doubts, recording_notices
from .formats.merge import add_tiers, has_room, replace_tiers
from .formats.pitch import Contour
from .formats.source import Source
from .formats.tables import Table
from .formats.tiers import Grid
from .options import Options
from .prepare.steps import STEPS
from .speech.loading import measure_recording, open_recording
from .speech.recording import Recording


@dataclass(frozen=True)
class AnalysedRecording:
    """`outcomes` has the analyses that were asked for, in the order of their tiers."""

    recording: Recording
    outcomes: dict[str, Outcome]
    grid: Grid
    doubts: tuple[str, ...]

    @property
    def notices(self) -> list[str]:
        own = [notice for outcome in self.outcomes.values() for notice in outcome.notices]
        return [*self.recording.notices, *recording_notices(self.recording), *own, *self.doubts]

    @property
    def methods(self) -> dict[str, str]:
        return {name: outcome.method for name, outcome in self.outcomes.items()}

    @property
    def measures(self) -> dict[str, Any]:
        speech = self.recording.speech
        measures: dict[str, Any] = {"duration": self.recording.span.duration}
        measures |= {"pitch_floor_hz": speech.pitch_floor, "pitch_ceiling_hz": speech.pitch_ceiling}
        for outcome in self.outcomes.values():
            measures |= outcome.measures
        return measures | speech.condition.measures | {"tier_match": speech.tier_match.share}

    @property
    def tables(self) -> dict[str, Table]:
        return {name: table for outcome in self.outcomes.values() for name, table in outcome.tables.items()}

    @property
    def contour_names(self) -> list[str]:
        return [name for outcome in self.outcomes.values() for name in outcome.contours]

    def contour(self, name: str) -> Contour:
        return next(outcome.contours[name] for outcome in self.outcomes.values() if name in outcome.contours)()

    @property
    def files(self) -> dict[str, str]:
        return {suffix: text for outcome in self.outcomes.values() for suffix, text in outcome.files.items()}


def in_running_order(names: Sequence[str]) -> list[str]:
    """These analyses and all that they need, each once and after those that it needs."""
    needs: dict[str, tuple[str, ...]] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop(0)
        if name not in needs:
            needs[name] = ANALYSES[name].needs
            waiting += needs[name]
    return list(TopologicalSorter(needs).static_order())


def option_files(options: Options) -> dict[str, Path]:
    """The models and tables that these options use. Each is read, so that a bad one stops a batch before it starts."""
    files: dict[str, Path | None] = {}
    for name in in_running_order(options.analyses):
        if model_files := ANALYSES[name].model_files:
            files |= model_files(options, options.encoding)
    return {role: path for role, path in files.items() if path}


def load_recording(source: Source, options: Options) -> Recording:
    """Open the sound and its TextGrid, prepare the tiers that were asked for, and measure the speech."""
    opened = open_recording(source, options)
    for step in STEPS:
        if step.is_wanted(options):
            step.run(opened, options)
    return measure_recording(opened)


def run_analyses(source: Source, options: Options) -> AnalysedRecording:
    done: dict[str, Outcome] = {}
    with one_thread():
        recording = load_recording(source, options)
        for name in in_running_order(options.analyses):
            needed = {other: done[other] for other in ANALYSES[name].needs}
            done[name] = _run(ANALYSES[name], Work(recording, options, needed, is_alone=options.analyses == [name]))
    outcomes = {name: done[name] for name in options.analyses}
    # What was left out, or kept as the user has it, is not ours to doubt.
    ours = [ANALYSES[name] for name, outcome in outcomes.items() if outcome.tiers and outcome.is_new]
    doubts = (*recording_doubts(recording, ours), *(doubt for outcome in outcomes.values() for doubt in outcome.doubts))
    return AnalysedRecording(recording, outcomes, _with_new_tiers(recording, outcomes.values()), doubts)


def _run(analysis: Analysis, work: Work[Options]) -> Outcome:
    if analysis.refusal and (refusal := analysis.refusal(work)):
        return refusal
    return analysis.run(work) if work.recording.speech.has_voice else Outcome("no voice", analysis.tiers)


def _with_new_tiers(recording: Recording, outcomes: Iterable[Outcome]) -> Grid:
    grid, existing = recording.annotation.grid, recording.options.existing_tiers
    for outcome in outcomes:
        if not outcome.is_new:
            continue
        if existing == "replace" or (existing == "fill" and has_room(grid, outcome.tiers, recording.span)):
            grid = replace_tiers(grid, outcome.tiers, recording.span)
        else:
            grid = add_tiers(grid, outcome.tiers)
    return grid


def one_thread() -> Any:
    """The matrices are small, so more BLAS threads only cost time, and would let sums depend on the machine's load."""
    return _thread_pools().limit(limits=1)


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

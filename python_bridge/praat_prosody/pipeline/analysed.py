"""What a run gives, for each voice and for the whole recording, and where those results came from."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..analyses.contract import Outcome
from ..annotations.aligned_tiers import aligned_names, aligned_sets
from ..corrections.recorded_grid import RecordedGrid
from ..formats.pitch import Contour
from ..formats.tables import Table, shown_tables, stacked
from ..formats.tiers import Grid
from ..options import Options
from ..speech.loading import PITCH_FILE, USER_PITCH
from ..speech.recording import Recording
from .cautions import unaligned_text
from .doubts import recording_notices


@dataclass(frozen=True, eq=False, repr=False)
class AnalysedRecording:
    """One voice. `outcomes` has the analyses that were asked for, in the order of their tiers."""

    recording: Recording
    outcomes: dict[str, Outcome]
    doubts: tuple[str, ...]

    @property
    def name(self) -> str:
        """What tells this voice from the others of a dialogue."""
        return self.recording.selection.voice.name

    @property
    def notices(self) -> list[str]:
        """All that the user should be told, the doubts last."""
        of_analyses = [notice for outcome in self.outcomes.values() for notice in outcome.notices]
        of_recording = [*self.recording.notices, *recording_notices(self.recording), *unaligned_text(self.recording)]
        return list(dict.fromkeys([*of_recording, *of_analyses, *self.doubts]))

    @property
    def run_notices(self) -> list[str]:
        """Those of the `notices` that reading the result tiers again would not give."""
        return [*self.recording.notices, *(line for outcome in self.outcomes.values() for line in outcome.run_notices)]

    @property
    def methods(self) -> dict[str, str]:
        """The method of each analysis, by its name."""
        return {name: outcome.method for name, outcome in self.outcomes.items()}

    @property
    def tier_names(self) -> list[str]:
        """The names of the tiers that hold the results."""
        return [tier.name for outcome in self.outcomes.values() for tier in outcome.tiers]

    @property
    def measures(self) -> dict[str, Any]:
        """This voice's row of recordings.csv, by column."""
        speech = self.recording.selected
        measures: dict[str, Any] = {"duration": self.recording.span.duration}
        measures |= {"pitch_floor_hz": speech.pitch_floor, "pitch_ceiling_hz": speech.pitch_ceiling}
        for outcome in self.outcomes.values():
            measures |= outcome.measures
        return measures | speech.condition.measures | {"tier_match": speech.tier_match.share}

    @property
    def tables(self) -> dict[str, Table]:
        """The tables of all analyses, by name."""
        return {name: table for outcome in self.outcomes.values() for name, table in outcome.tables.items()}

    @property
    def contour_names(self) -> list[str]:
        """The contours that the analyses can give."""
        return [name for outcome in self.outcomes.values() for name in outcome.contours]

    def contour(self, name: str) -> Contour:
        """One of the `contour_names`, over the time range that was asked for."""
        contour = next(outcome.contours[name] for outcome in self.outcomes.values() if name in outcome.contours)()
        span = self.recording.span
        return contour if self.recording.selection.scope.is_whole else contour.between(span.start, span.end)

    @property
    def files(self) -> dict[str, str]:
        """The text of each further result file, by its suffix."""
        return {suffix: text for outcome in self.outcomes.values() for suffix, text in outcome.files.items()}


@dataclass(frozen=True, eq=False, repr=False)
class AnalysedSpeakers:
    """Every voice that was analysed, with the TextGrid `before` and `after`. A dialogue has its voices named.

    If a transcript was aligned first, `before` has those tiers, and `unaligned` is the TextGrid as it was given.
    """

    voices: tuple[AnalysedRecording, ...]
    before: RecordedGrid
    after: RecordedGrid
    is_dialogue: bool
    options: Options  # as they were given
    unaligned: RecordedGrid | None = None

    @property
    def is_unchanged(self) -> bool:
        """Whether the run has only read the TextGrid."""
        return self.after is self.before and self.unaligned is None

    @cached_property
    def grid(self) -> Grid:
        """The TextGrid with the results."""
        return self.before.source if self.after is self.before else self.after.grid()

    @property
    def notices(self) -> list[str]:
        """The notices of all voices. In a dialogue each starts with the voice's name."""
        named = (with_name(voice.name * self.is_dialogue, line) for voice in self.voices for line in voice.notices)
        return list(dict.fromkeys(named))

    @property
    def tables(self) -> dict[str, Table]:
        """The tables with the rows of all voices. Where voices have names, a last column says who spoke."""
        parts: dict[str, list[Table]] = {}
        for voice in self.voices:
            is_named = self.is_dialogue or voice.recording.selection.voice.speaker
            for title, table in shown_tables(voice.tables).items():
                named = table.with_column("speaker", [voice.name] * len(table.rows)) if is_named else table
                parts.setdefault(title, []).append(named)
        return {title: stacked(tables) for title, tables in parts.items()}


def with_name(speaker: str, notice: str) -> str:
    """A voice's notice with its speaker's name in front, unless it says already whom it is about."""
    is_about_speaker = re.match(r'[^.:"]{1,40}: ', notice) or notice.startswith(("The results of ", "Aligned "))
    return notice if is_about_speaker or not speaker else f"{speaker}: {notice}"


def provenance_of(analysis: AnalysedRecording) -> dict[str, Any]:
    """Where a voice's results came from, as values that JSON can hold. The methods paragraph is written from these."""
    recording, annotation = analysis.recording, analysis.recording.annotation
    recognised = [aligned for aligned in aligned_sets(annotation.grid) if aligned.is_recognised(annotation.grid)]
    return {
        "methods": analysis.methods,
        "tiers_used": annotation.used,
        "measures": analysis.measures,
        "doubts": list(analysis.doubts),
        "kept": {name: outcome.kept._asdict() for name, outcome in analysis.outcomes.items() if outcome.kept},
        "inputs": {
            "has_own_pitch": USER_PITCH in recording.selection.settings,
            "has_corrected_pitch": PITCH_FILE in recording.selection.settings,
            "is_mended": recording.speech.is_mended,
            "pitch_method": recording.speech.pitch_method,
            "is_aligned": not aligned_names(annotation.grid).isdisjoint(annotation.used.values()),
            "is_recognised": any(aligned.name("words") in annotation.used.values() for aligned in recognised),
        },
    }

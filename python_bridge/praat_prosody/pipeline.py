"""From a recording, through the analyses, to its TextGrid with new tiers."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .formats.inventories import inventory_path, read_inventory
from .formats.merge import add_tiers, has_room, replace_tiers
from .formats.pac import pac_text
from .formats.pitch import Contour
from .formats.tables import Table
from .formats.tiers import Grid
from .formats.tones import read_tone_table
from .options import Options
from .recording import Recording, Source, load_recording
from .stages import boundaries, breaks, fujisaki, ipo
from .stages.outcome import Outcome

_STAGES = {"boundaries": boundaries, "fujisaki": fujisaki, "breaks": breaks, "ipo": ipo}
# With less of the speech voiced than this, the pitch track is probably broken.
_LEAST_VOICED_SHARE = 0.35


@dataclass(frozen=True)
class Analysis:
    recording: Recording
    outcomes: dict[str, Outcome]
    grid: Grid
    doubts: tuple[str, ...]

    @property
    def notices(self) -> list[str]:
        own = [notice for outcome in self.outcomes.values() for notice in outcome.notices]
        return [*self.recording.notices, *own, *self.doubts]

    @property
    def methods(self) -> dict[str, str]:
        return {name: outcome.method for name, outcome in self.outcomes.items()}

    @property
    def measures(self) -> dict[str, float]:
        speech = self.recording.speech
        measures = {"duration": self.recording.span.duration}
        measures |= {"pitch_floor_hz": speech.pitch_floor, "pitch_ceiling_hz": speech.pitch_ceiling}
        return measures | {key: value for outcome in self.outcomes.values() for key, value in outcome.measures.items()}

    @property
    def tables(self) -> dict[str, Table]:
        return {name: table for outcome in self.outcomes.values() for name, table in outcome.tables.items()}

    @property
    def contour_names(self) -> list[str]:
        return [name for outcome in self.outcomes.values() for name in outcome.contours]

    def contour(self, name: str) -> Contour:
        return next(outcome.contours[name] for outcome in self.outcomes.values() if name in outcome.contours)()

    def pac(self) -> str | None:
        """The Fujisaki commands as the text of a PAC file, or None without a fit."""
        outcome, sound = self.outcomes.get("fujisaki"), self.recording.sound
        if not (outcome and outcome.commands):
            return None
        return pac_text(outcome.commands, self.recording.name, sound.start, sound.end)


def option_files(options: Options) -> dict[str, Path]:
    """The models and tables that these options use. Each is read, so that a bad one stops a batch before it starts."""
    files: dict[str, Path | None] = {}
    for name in options.analyses:
        if name != "fujisaki":
            _STAGES[name].load_model(options)
            files[f"{name} model"] = _STAGES[name].model_path(options)
    if "ipo" in options.analyses:
        read_inventory(options.ipo_inventory, options.encoding)
        files["ipo inventory"] = inventory_path(options.ipo_inventory)
    if options.tones_table:
        read_tone_table(options.tones_table, options.encoding)
        files["tones table"] = options.tones_table
    return {role: path for role, path in files.items() if path}


def run_analyses(source: Source, options: Options) -> Analysis:
    with one_thread():
        recording = load_recording(source, options)
        outcomes = {name: _run_stage(name, recording) for name in options.analyses}
    grid = recording.annotation.grid
    for outcome in outcomes.values():
        fills = options.existing_tiers == "fill" and has_room(grid, outcome.tiers, recording.span)
        if outcome.is_new and (fills or options.existing_tiers == "replace"):
            grid = replace_tiers(grid, outcome.tiers, recording.span)
        elif outcome.is_new:
            grid = add_tiers(grid, outcome.tiers)
    doubts = (*_speech_doubts(recording), *(doubt for outcome in outcomes.values() for doubt in outcome.doubts))
    return Analysis(recording, outcomes, grid, doubts)


def _run_stage(name: str, recording: Recording) -> Outcome:
    if name == "breaks" and (refusal := breaks.refusal(recording)):
        return refusal
    return _STAGES[name].run(recording) if recording.speech.has_voice else Outcome("no voice", _STAGES[name].EMPTY)


def _speech_doubts(recording: Recording) -> list[str]:
    speech = recording.speech
    if not speech.has_voice:
        return [
            "Too little voiced speech was found (silence, whisper or a very short sound), so the new tiers are empty. "
            "If there is a voice, set --pitch-floor and --pitch-ceiling, or give your own Pitch."
        ]
    share = float(np.mean(speech.voiced[speech.intensity > -15]))
    if share < _LEAST_VOICED_SHARE and recording.options.speaker is None:
        return [f"Only {share:.0%} of the loud frames are voiced. Check the pitch range, or give your own Pitch."]
    return []


def one_thread() -> Any:
    """The matrices are small, so more BLAS threads only cost time, and would let sums depend on the machine's load."""
    return _thread_pools().limit(limits=1)


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

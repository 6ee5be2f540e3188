"""Comparing found commands with reference commands, in .PAC files or tiers."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, Seconds
from ...corrections.recorded_grid import RecordedGrid
from ...errors import OptionError, TierError
from ...formats.audio.signal import FRAME_STEP
from ...formats.corpus import companion_file, speaker_infix
from ...formats.pitch import read_pitch
from ...formats.tiers import Mark
from ...learning.measures import Detections, Figures, match
from ...speech.units import SEMITONES_PER_LOG
from ..evaluation import Agreement, Comparison, point_detections
from .analysis import ANALYSIS
from .model import CommandSet
from .options import PAC_SUFFIX
from .pac import read_pac
from .refine import with_constants
from .tiers.commands import ACCENT_TIER, PHRASE_TIER, command_set
from .tiers.recorded import commands_of, recorded_constants


class _CommandFile(NamedTuple):
    """The commands of one file: those of its tiers, or else of a .PAC file, which counts from its sound's `start`."""

    in_tiers: CommandSet | None
    pac: Path | None
    start: Seconds | None
    has_constants: bool = True

    def commands(self, start: Seconds) -> CommandSet | None:
        """None if there are none. The `start` given here serves if the file does not tell when its sound starts."""
        if self.in_tiers:
            return self.in_tiers
        return read_pac(self.pac, start if self.start is None else self.start) if self.pac else None


def compare(comparison: Comparison) -> Agreement:
    """How well the commands of each result agree with its reference's, and with any .f0_ascii track beside that."""
    reference, result = comparison.files[0]
    if reference == result.absolute():
        raise OptionError("Commands can only be compared between two files or folders. Give RESULT too.")
    pairs, errors, passed_over = [], [], []
    seconds, command_count = 0.0, 0
    for paths in comparison.files:
        reference_path, result_path = paths
        reference_file, result_file = files = [_read_command_file(path, comparison) for path in paths]
        start = next((file.start for file in files if file.start is not None), 0.0)
        true, found = reference_file.commands(start), result_file.commands(start)
        track = companion_file(reference_path.parent, Path(reference_path.name), [".f0_ascii"])
        if true is None and track is None:
            passed_over.append(reference_path)
            continue
        if found is None:
            raise _no_commands(result_path, comparison)
        if true:
            pairs.append((true, found))
        if track and result_file.has_constants:
            frame_errors, duration = _frame_errors(found, track, start)
            errors.append(frame_errors)
            seconds += duration
            command_count += len(found.phrases) + len(found.accents)
    if not (pairs or errors):
        raise _no_commands(reference, comparison)

    figures = _detection_agreement(pairs, comparison.tolerance).figures if pairs else {}
    remarks = ["Where a TextGrid has command tiers, those were compared, and not the .PAC file beside it."]
    if passed_over:
        remarks.append(f"{len(passed_over)} reference(s) have no commands, and were passed over.")
    if errors:
        remarks.append(f"The errors are against the .f0_ascii files beside {len(errors)} reference(s).")
        figures = figures | _error_figures(errors, command_count / seconds)
    return Agreement(figures, None, tuple(remarks))


def _detection_agreement(pairs: Sequence[tuple[CommandSet, CommandSet]], tolerance: float) -> Agreement:
    """Hirose et al.'s recall, precision and F over (reference, found) pairs.

    A phrase command may be off by `tolerance` seconds, and an accent command's edges by 2/3 of that on average.
    """

    def edges_agree(a: Mark, b: Mark) -> bool:
        return abs(a.start - b.start) + abs(a.end - b.end) <= tolerance * 4 / 3

    phrases, accents = Detections(), Detections()
    for pair in pairs:
        reference, found = ([Mark(p.onset, p.onset, "") for p in commands.phrases] for commands in pair)
        phrases += point_detections(reference, found, tolerance)
        reference, found = ([Mark(a.onset, a.offset, "") for a in commands.accents] for commands in pair)
        near = match(reference, found, edges_agree, tolerance)
        accents += Detections(len(near), len(reference), len(found))
    return Agreement(phrases.figures("phrase_") | accents.figures("accent_"))


def _no_commands(path: Path, comparison: Comparison) -> TierError:
    whose = f' of "{comparison.speaker}"' if comparison.speaker else ""
    listing = comparison.annotation(path).grid.listing()
    return TierError(f"{path} has no Fujisaki command tiers{whose} (tiers: {listing}). Give a result or a .PAC file.")


def _read_command_file(path: Path, comparison: Comparison) -> _CommandFile:
    """The commands of a TextGrid or .PAC file. A TextGrid beside a named .PAC only tells when its sound starts."""
    if path.suffix.upper() == PAC_SUFFIX:
        grid = companion_file(path.parent, Path(path.name), [".TextGrid"]) or companion_file(
            path.parent, Path(path.stem), [".TextGrid"]
        )
        return _CommandFile(None, path, _sound_start(grid, comparison) if grid else None)
    speaker_suffixes = [speaker_infix(comparison.speaker) + PAC_SUFFIX] if comparison.speaker else []
    pac = companion_file(path.parent, Path(path.name), [*speaker_suffixes, PAC_SUFFIX])
    annotation = comparison.annotation(path)
    tiers = comparison.result_tiers(annotation, ANALYSIS.tiers)
    start = _sound_start(path, comparison)
    if len(tiers) < 2:
        is_of_other_speaker = comparison.speaker and annotation.grid.latest(PHRASE_TIER, is_interval=False)
        return _CommandFile(None, None if is_of_other_speaker else pac, start)
    in_tiers = [item.command for tier in tiers.values() for item in commands_of(tier, str(path), 0.0)]
    commands = command_set(1.0, in_tiers)
    if constants := recorded_constants(tiers[ACCENT_TIER].origins, start):
        commands = replace(commands, clip_difference=constants.clip_difference)
        return _CommandFile(
            with_constants(commands, np.log(constants.base_frequency), constants.alpha, constants.beta), pac, start
        )
    if pac is None:
        return _CommandFile(commands, None, start, has_constants=False)
    # Tiers with no record have their constants only in the .PAC file.
    old = read_pac(pac)
    return _CommandFile(with_constants(commands, np.log(old.base_frequency), old.alpha, old.beta), pac, start)


def _sound_start(textgrid: Path, comparison: Comparison) -> Seconds:
    """The time in the TextGrid at which its sound starts, and from which a .PAC file counts."""
    grid = comparison.annotation(textgrid).grid
    origins = (origin for tier in RecordedGrid.of(grid, str(textgrid)).tiers for origin in tier.origins)
    offsets = (origin.constants["sound_offset"] for origin in origins if "sound_offset" in origin.constants)
    return grid.start + next(offsets, 0.0)


def _frame_errors(commands: CommandSet, track: Path, start: Seconds) -> tuple[FloatArray, Seconds]:
    """The model less F0 at each voiced frame of an F0 file, in semitones; and that file's duration."""
    pitch = read_pitch(track)
    voiced = pitch.f0 > 0
    errors = (commands.log_f0(pitch.times[voiced] + start) - np.log(pitch.f0[voiced])) * SEMITONES_PER_LOG
    return errors, len(pitch.times) * FRAME_STEP


def _error_figures(errors: Sequence[FloatArray], commands_per_second: float) -> Figures:
    """The RMS error over all frames, and the median of the files' RMS errors, from one array per file."""
    by_file = [np.sqrt(np.mean(frame_errors**2)) for frame_errors in errors if len(frame_errors)]
    return {
        "rmse_semitones": float(np.sqrt(np.mean(np.concatenate(errors) ** 2))) if by_file else None,
        "median_rmse_semitones": float(np.median(by_file)) if by_file else None,
        "commands_per_second": commands_per_second,
    }

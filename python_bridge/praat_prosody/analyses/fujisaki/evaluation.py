"""Found commands against reference commands, in .PAC files or tiers."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, Seconds
from ...corrections.recorded_grid import RecordedGrid
from ...errors import OptionError, TierError
from ...formats.audio.signal import FRAME_STEP
from ...formats.corpus import companion, speaker_infix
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


class _Side(NamedTuple):
    """The commands of one file: those of its tiers, or else of a .PAC file, which counts from its sound's `start`."""

    in_tiers: CommandSet | None
    pac: Path | None
    start: Seconds | None
    has_constants: bool = True

    def commands(self, start: Seconds) -> CommandSet | None:
        return self.in_tiers or (read_pac(self.pac, start if self.start is None else self.start) if self.pac else None)


def compare(comparison: Comparison) -> Agreement:
    reference, result = comparison.files[0]
    if reference == result.absolute():
        raise OptionError("Commands can only be compared between two files or folders. Give RESULT too.")
    pairs, errors, seconds, count, passed_over = [], [], 0.0, 0, []
    for paths in comparison.files:
        sides = [_side(path, comparison) for path in paths]
        start = next((side.start for side in sides if side.start is not None), 0.0)
        true, found = (side.commands(start) for side in sides)
        track = companion(paths[0].parent, Path(paths[0].name), [".f0_ascii"])
        if true is None and track is None:
            passed_over.append(paths[0])
            continue
        if found is None:
            raise _no_commands(paths[1], comparison)
        pairs += [(true, found)] if true else []
        if track and sides[1].has_constants:
            own_errors, duration = _errors(found, track, start)
            errors.append(own_errors)
            seconds, count = seconds + duration, count + len(found.phrases) + len(found.accents)
    if not (pairs or errors):
        raise _no_commands(comparison.files[0][0], comparison)
    figures = compare_commands(pairs, comparison.tolerance).figures if pairs else {}
    remarks = ["Where a TextGrid has command tiers, those were compared, and not the .PAC file beside it."]
    remarks += [f"{len(passed_over)} reference(s) have no commands, and were passed over."] * bool(passed_over)
    remarks += [f"The errors are against the .f0_ascii files beside {len(errors)} reference(s)."] * bool(errors)
    return Agreement(figures | (_error_figures(errors, count / seconds) if errors else {}), None, tuple(remarks))


def _no_commands(path: Path, comparison: Comparison) -> TierError:
    whose = f' of "{comparison.speaker}"' if comparison.speaker else ""
    listing = comparison.annotation(path).grid.listing()
    return TierError(f"{path} has no Fujisaki command tiers{whose} (tiers: {listing}). Give a result or a .PAC file.")


def _side(path: Path, comparison: Comparison) -> _Side:
    """A .PAC file that was named is taken as it is; the TextGrid beside it only tells when its sound starts."""
    if path.suffix.upper() == PAC_SUFFIX:
        grid = companion(path.parent, Path(path.name), [".TextGrid"]) or companion(
            path.parent, Path(path.stem), [".TextGrid"]
        )
        return _Side(None, path, _sound_start(grid, comparison) if grid else None)
    own = [speaker_infix(comparison.speaker) + PAC_SUFFIX] if comparison.speaker else []
    pac, annotation = companion(path.parent, Path(path.name), [*own, PAC_SUFFIX]), comparison.annotation(path)
    tiers, start = comparison.result_tiers(annotation, ANALYSIS.tiers), _sound_start(path, comparison)
    if len(tiers) < 2:
        is_anothers = comparison.speaker and annotation.grid.latest(PHRASE_TIER, is_interval=False)
        return _Side(None, None if is_anothers else pac, start)
    commands = command_set(1.0, (own.command for tier in tiers.values() for own in commands_of(tier, str(path), 0.0)))
    if constants := recorded_constants(tiers[ACCENT_TIER].origins, start):
        commands = replace(commands, clip_difference=constants.clip_difference)
        return _Side(
            with_constants(commands, np.log(constants.base_frequency), constants.alpha, constants.beta), pac, start
        )
    if pac is None:
        return _Side(commands, None, start, has_constants=False)
    # Tiers with no record have their constants only in the .PAC file.
    old = read_pac(pac)
    return _Side(with_constants(commands, np.log(old.base_frequency), old.alpha, old.beta), pac, start)


def _sound_start(textgrid: Path, comparison: Comparison) -> Seconds:
    grid = comparison.annotation(textgrid).grid
    origins = (origin for tier in RecordedGrid.of(grid, str(textgrid)).tiers for origin in tier.origins)
    return grid.start + next((own.constants["sound_offset"] for own in origins if "sound_offset" in own.constants), 0.0)


def _errors(commands: CommandSet, track: Path, start: Seconds) -> tuple[FloatArray, Seconds]:
    """The model less F0 at each voiced frame, in semitones; and the track's length."""
    pitch = read_pitch(track)
    voiced = pitch.f0 > 0
    errors = (commands.log_f0(pitch.times[voiced] + start) - np.log(pitch.f0[voiced])) * SEMITONES_PER_LOG
    return errors, len(pitch.times) * FRAME_STEP


def _error_figures(errors: Sequence[FloatArray], commands_per_second: float) -> Figures:
    by_file = [np.sqrt(np.mean(own**2)) for own in errors if len(own)]
    return {
        "rmse_semitones": float(np.sqrt(np.mean(np.concatenate(errors) ** 2))) if by_file else None,
        "median_rmse_semitones": float(np.median(by_file)) if by_file else None,
        "commands_per_second": commands_per_second,
    }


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

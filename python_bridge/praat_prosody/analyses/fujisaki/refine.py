"""Weighted analysis-by-synthesis over a recording of any length."""

from dataclasses import replace

import numpy as np

from ...speech.units import TIE
from .least_squares import LARGEST_MOVE, SHORTEST_REFINED_ACCENT, Problem
from .model import ALPHA, BETA, AccentCommand, CommandSet
from .target import Target

STRETCH = 12.0
_LOOK_AHEAD = 1.5
_EDITED_ERROR = 0.08  # in ln Hz


def refine(commands: CommandSet, target: Target) -> CommandSet:
    """The same commands with the times, amplitudes and constants that fit `target` best. Accents never overlap.

    A long recording is fitted stretch by stretch under one set of constants, the median of up to five stretches.
    Commands outside a stretch are held, so their components carry across.
    """
    commands = without_overlap(commands)
    first, last = float(target.times[0]), float(target.times[-1])
    if last - first < 1.5 * STRETCH + TIE:
        return without_overlap(_refine_stretch(commands, target, first - _LOOK_AHEAD, last + 0.5, constants=True))
    starts = np.arange(first, last - TIE, STRETCH).tolist()
    trials = [_refine_stretch(commands, target, t, t + STRETCH, constants=True) for t in _sample_starts(target)]
    commands = with_constants(commands, *np.median([_constants(trial) for trial in trials], axis=0))
    for start in [first - _LOOK_AHEAD, *starts[1:]]:
        commands = _refine_stretch(commands, target, start, max(start, first) + STRETCH + _LOOK_AHEAD, constants=False)
    return without_overlap(commands)


def refine_part(commands: CommandSet, target: Target) -> CommandSet:
    """Refit only the commands that shape a part of a recording. The others hold, and so do the constants they share."""
    commands, end = without_overlap(commands), float(target.times[-1])
    for start in np.arange(target.times[0], end + TIE, STRETCH).tolist():
        commands = _refine_stretch(
            commands, target, start, min(start + STRETCH + _LOOK_AHEAD, end + 0.01), constants=False
        )
    return without_overlap(commands)


def fit_constants(commands: CommandSet, target: Target) -> CommandSet:
    """The commands as they are, with the Fb, alpha and beta that suit them best, unless the options fix those."""
    options = target.options
    commands = with_constants(commands, np.log(target.expected_base), options.alpha or ALPHA, options.beta or BETA)
    trials = []
    for start in _sample_starts(target):
        part = target.between(start, start + 1.5 * STRETCH)
        phrases = tuple(p for p in commands.phrases if start - 5 < p.onset < part.times[-1])
        accents = tuple(a for a in commands.accents if start - 5 < a.onset < part.times[-1])
        near = replace(commands, phrases=phrases, accents=accents)
        problem = Problem(near, part, part.log_f0, _constants(commands), free_constants=True)
        problem.low[3:] = problem.high[3:] = problem.start[3:]
        problem.margin[:] = -np.inf
        # Where the user has edited a command away from F0, the constants must not make up for it.
        scale, x = problem.scale, problem.start
        for _ in range(4):
            problem.scale = scale / np.hypot(1, ((problem.evaluate(x)[0] - problem.goal) / _EDITED_ERROR) ** 2)
            x = problem.solve()
        trials.append(x[:3])
    return with_constants(commands, *np.median(trials, axis=0))


def _sample_starts(target: Target) -> list[float]:
    count = int(np.clip((target.times[-1] - target.times[0]) / STRETCH + 0.5, 1, 5))
    return target.times[np.arange(count) * len(target.times) // count].tolist()


def without_overlap(commands: CommandSet) -> CommandSet:
    """In order of time; an accent command that starts before the last one ends meets it half way."""
    accents: list[AccentCommand] = []
    for accent in sorted(commands.accents, key=lambda accent: accent.onset):
        onset = accent.onset
        if accents and onset < accents[-1].offset + 0.002:
            meeting = (onset + min(accents[-1].offset, accent.offset)) / 2
            onset = max(meeting, accents[-1].onset + SHORTEST_REFINED_ACCENT)
            accents[-1] = replace(accents[-1], offset=onset)
        unchanged = onset == accent.onset and accent.offset >= onset + SHORTEST_REFINED_ACCENT
        offset = max(accent.offset, onset + SHORTEST_REFINED_ACCENT)
        accents.append(accent if unchanged else replace(accent, onset=onset, offset=offset))
    return replace(commands, phrases=tuple(sorted(commands.phrases, key=lambda p: p.onset)), accents=tuple(accents))


def _constants(commands: CommandSet) -> list[float]:
    return [float(np.log(commands.base_frequency)), commands.alpha, commands.beta]


def with_constants(commands: CommandSet, log_base: float, alpha: float, beta: float) -> CommandSet:
    return replace(
        commands,
        base_frequency=float(np.exp(log_base)),
        phrases=tuple(replace(phrase, alpha=float(alpha)) for phrase in commands.phrases),
        accents=tuple(replace(accent, beta=float(beta)) for accent in commands.accents),
    )


def _refine_stretch(commands: CommandSet, target: Target, start: float, end: float, *, constants: bool) -> CommandSet:
    # Free commands begin before the stretch's frames, so that every frame they shape is seen.
    p0, p1 = np.searchsorted([phrase.onset for phrase in commands.phrases], [start - 0.5, end])
    a0, a1 = np.searchsorted([accent.onset for accent in commands.accents], [start - 0.5, end])
    phrases, accents = commands.phrases[p0:p1], commands.accents[a0:a1]
    target = target.between(start - 0.5 - LARGEST_MOVE, end)
    if len(target.times) == 0:
        return commands
    held = replace(
        commands, phrases=commands.phrases[max(p0 - 12, 0) : p0], accents=commands.accents[max(a0 - 6, 0) : a0]
    )
    goal = target.log_f0 - held.phrase_component(target.times) - held.accent_component(target.times)
    problem = Problem(
        replace(commands, phrases=phrases, accents=accents), target, goal, _constants(commands), constants
    )
    if a0 > 0 and accents:
        problem.low[problem.onsets][0] = min(commands.accents[a0 - 1].offset, accents[0].onset)
    x = problem.solve()
    t0, ap, t1, t2, aa = (part.tolist() for part in problem.split(x))
    phrases = tuple(replace(p, onset=t, magnitude=a) for p, t, a in zip(phrases, t0, ap, strict=True))
    accents = tuple(replace(c, onset=s, offset=e, amplitude=a) for c, s, e, a in zip(accents, t1, t2, aa, strict=True))
    fitted = without_overlap(replace(commands, phrases=phrases, accents=accents))
    commands = replace(
        commands,
        phrases=(*commands.phrases[:p0], *fitted.phrases, *commands.phrases[p1:]),
        accents=(*commands.accents[:a0], *fitted.accents, *commands.accents[a1:]),
    )
    return with_constants(commands, *x[:3]) if constants else commands

"""Analysis-by-synthesis: weighted least squares on the commands, for a recording of any length."""

from dataclasses import replace

import numpy as np

from ...arrays import FloatArray
from ...speech.units import TIE
from .model import ALPHA, BETA, GAMMA, AccentCommand, CommandSet
from .target import BASE_SPREAD, Target

# § Bounded Levenberg-Marquardt on equation 3, with an analytic Jacobian.
# § SciPy's `least_squares` would do, but importing it takes longer than a whole analysis of a sentence.


# The error of one frame in ln Hz, widened because neighbouring frames err together. It sets how hard the priors pull.
REFINING_FRAME_ERROR = 0.025
BETA_SPREAD = 5.0
# A time or amplitude that no frame constrains stays where the first estimate put it.
TIME_SPREAD = 0.08
AMPLITUDE_SPREAD = 0.4
LARGEST_MOVE = 0.35
SHORTEST_REFINED_ACCENT = 0.05
AMPLITUDE_RANGE = (0.01, 2.0)
_ITERATIONS = 25
_ORDER_STIFFNESS = 1 / 0.003


class LeastSquaresProblem:
    """Least squares in x = (ln Fb, alpha, beta, each T0, each Ap, each T1, each T2, each Aa)."""

    def __init__(
        self, commands: CommandSet, target: Target, goal: FloatArray, constants: list[float], free_constants: bool
    ) -> None:
        options, phrases, accents = target.options, commands.phrases, commands.accents
        self.times, self.goal, self.scale = target.times, goal, np.sqrt(target.weights) / REFINING_FRAME_ERROR
        self.clip_difference = commands.clip_difference
        self.edges = np.cumsum([3, len(phrases), len(phrases), len(accents), len(accents), len(accents)]).tolist()
        self.onsets, self.offsets = slice(*self.edges[2:4]), slice(*self.edges[3:5])
        columns = [[p.onset for p in phrases], [p.magnitude for p in phrases], [a.onset for a in accents]]
        self.start = np.concatenate([constants, *columns, [a.offset for a in accents], [a.amplitude for a in accents]])
        is_time = np.repeat([False, True, False, True, True, False], np.diff([0, *self.edges]))
        self.is_linear = ~is_time
        self.is_linear[1:3] = False
        self.low = np.where(is_time, self.start - LARGEST_MOVE, AMPLITUDE_RANGE[0])
        self.high = np.where(is_time, self.start + LARGEST_MOVE, AMPLITUDE_RANGE[1])
        self.low[self.offsets] = np.maximum(
            self.low[self.offsets], np.minimum(self.start[self.offsets], self.times[0] + 0.01)
        )
        if options.negative_accents:
            self.low[self.edges[4] :] = -AMPLITUDE_RANGE[1]
        self.low[:3], self.high[:3] = (target.log_lowest - 0.7, 1.0, 10.0), (target.log_lowest + 0.7, 6.0, 40.0)
        for index, fixed in enumerate((options.base_frequency, options.alpha, options.beta)):
            if fixed is not None or not free_constants:
                self.low[index] = self.high[index] = self.start[index]
        self.expected = np.concatenate([[np.log(target.expected_base), target.alpha, BETA], self.start[3:]])
        self.pull = np.where(is_time, TIME_SPREAD, AMPLITUDE_SPREAD) ** -2.0
        self.pull[:3] = np.array([BASE_SPREAD, target.alpha_spread, BETA_SPREAD]) ** -2.0
        # Each row says that one time must follow another by a margin: T2 its T1, and T1 the T2 before it.
        unit = np.eye(len(self.start))
        self.order = np.vstack(
            [unit[self.offsets] - unit[self.onsets], unit[self.onsets][1:] - unit[self.offsets][:-1]]
        )
        self.margin = np.where(np.arange(len(self.order)) < len(accents), SHORTEST_REFINED_ACCENT, 0.0)

    def split(self, x: FloatArray) -> list[FloatArray]:
        return [x[a:b] for a, b in zip(self.edges, self.edges[1:], strict=False)]

    def evaluate(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Equation 3 at the frames, and its derivatives by x as (parameters, frames)."""
        (log_base, alpha, beta), (t0, ap, t1, t2, aa) = x[:3], self.split(x)
        since = np.maximum(self.times - t0[:, None], 0.0)
        decay = np.exp(-alpha * since) * (since > 0)
        phrase = alpha**2 * since * decay
        by_t0 = ap[:, None] * alpha * (phrase - alpha * decay)
        by_alpha = ap @ (phrase * (2 / alpha - since))
        # An accent command shapes few frames, so it is worked out on those alone.
        first, stop = np.searchsorted(self.times, t1), np.searchsorted(self.times, np.maximum(t1, t2) + 10 / beta)
        row = np.repeat(np.arange(len(t1)), stop - first)
        frame = np.arange(len(row)) - (np.cumsum(stop - first) - stop)[row]
        since = np.maximum(self.times[frame] - np.stack([t1[row], t2[row]]), 0.0)
        decay = np.exp(-beta * since)
        step, speed = 1 - (1 + beta * since) * decay, beta**2 * since * decay
        speed *= (step[0] - step[1] if self.clip_difference else step) < GAMMA
        step = step if self.clip_difference else np.minimum(step, GAMMA)
        jacobian = np.zeros((len(x), len(self.times)))
        jacobian[0], jacobian[1] = 1.0, by_alpha
        jacobian[2] = np.bincount(frame, aa[row] * (speed[0] * since[0] - speed[1] * since[1]) / beta, len(self.times))
        jacobian[3 : self.edges[1]], jacobian[self.edges[1] : self.edges[2]] = by_t0, phrase
        jacobian[self.edges[2] + row, frame] = -aa[row] * speed[0]
        jacobian[self.edges[3] + row, frame] = aa[row] * speed[1]
        jacobian[self.edges[4] + row, frame] = np.minimum(step[0] - step[1], GAMMA)
        return log_base + ap @ phrase + aa @ jacobian[self.edges[4] :], jacobian

    def _cost(self, x: FloatArray) -> tuple[float, FloatArray, FloatArray, FloatArray]:
        model, jacobian = self.evaluate(x)
        error = (model - self.goal) * self.scale
        crossing = np.minimum(self.order @ x - self.margin, 0.0) * _ORDER_STIFFNESS
        return error @ error + crossing @ crossing + self.pull @ (x - self.expected) ** 2, error, crossing, jacobian

    def _with_best_amplitudes(self, x: FloatArray) -> FloatArray:
        """The linear part, solved first, so that rough amplitudes do not drag the times away."""
        model, jacobian = self.evaluate(x)
        linear = self.is_linear & (self.low < self.high)
        rows = jacobian[linear] * self.scale
        gradient = rows @ ((model - self.goal) * self.scale) + (self.pull * (x - self.expected))[linear]
        x[linear] -= np.linalg.solve(rows @ rows.T + np.diag(self.pull[linear]), gradient)
        return np.clip(x, self.low, self.high)

    def solve(self) -> FloatArray:
        x, damping = self._with_best_amplitudes(np.clip(self.start, self.low, self.high)), 0.003
        cost, error, crossing, jacobian = self._cost(x)
        for _ in range(_ITERATIONS):
            jacobian *= self.scale
            gradient = jacobian @ error + _ORDER_STIFFNESS * crossing @ self.order + self.pull * (x - self.expected)
            curvature = jacobian @ jacobian.T + np.diag(self.pull)
            scales = np.diag(np.diag(curvature))
            touching = self.order[crossing < 0] * _ORDER_STIFFNESS
            curvature += touching.T @ touching
            free = ~(((x <= self.low) & (gradient >= 0)) | ((x >= self.high) & (gradient <= 0)))
            for _ in range(7):
                trial = x.copy()
                trial[free] -= np.linalg.solve((curvature + damping * scales)[np.ix_(free, free)], gradient[free])
                trial = np.clip(self._uncrossed(trial, crossing), self.low, self.high)
                outcome = self._cost(trial)
                if outcome[0] < cost:
                    break
                damping *= 5
            else:
                break
            gain, x, damping = cost - outcome[0], trial, damping / 5
            cost, error, crossing, jacobian = outcome
            if gain < 0.002 * cost:
                break
        return x

    def _uncrossed(self, x: FloatArray, crossing: FloatArray) -> FloatArray:
        """Times that a step newly crosses are put just past touching, where the next step feels the constraint."""
        excess = np.minimum(self.order @ x - self.margin + 1e-4, 0.0) * (crossing == 0)
        return x - excess @ self.order / 2


# § Weighted analysis-by-synthesis over a recording of any length.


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
        problem = LeastSquaresProblem(near, part, part.log_f0, _constants(commands), free_constants=True)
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
    problem = LeastSquaresProblem(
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

"""Analysis-by-synthesis: weighted least squares on the commands, for a recording of any length."""

from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from ...arrays import BoolArray, FloatArray, IntArray
from ...speech.units import TIE
from .model import ALPHA, BETA, GAMMA, AccentCommand, CommandSet
from .target import Target

BETA_SPREAD = 5.0  # the standard deviation of the prior on beta, in 1/s
LARGEST_MOVE = 0.35  # of a command time, in seconds
SHORTEST_REFINED_ACCENT = 0.05  # seconds
AMPLITUDE_RANGE = (0.01, 2.0)
_ITERATIONS = 25
# The weight, per second, of the error of two accent command times that are in the wrong order.
_ORDER_STIFFNESS = 1 / 0.003

# A long recording is fitted in stretches of this many seconds, each with this much of the next.
STRETCH = 12.0
_LOOK_AHEAD = 1.5
# In `fit_constants`, a frame that lies further than this from the model, in ln Hz, hardly counts.
_EDITED_ERROR = 0.08


def refine(commands: CommandSet, target: Target) -> CommandSet:
    """The same commands with the times, amplitudes and constants that fit `target` best. Accents never overlap.

    A long recording is fitted stretch by stretch under one set of constants, the median of up to five stretches.
    Commands outside a stretch are held, so their components run on into it.
    """
    commands = _without_overlap(commands)
    first, last = float(target.times[0]), float(target.times[-1])
    if last - first < 1.5 * STRETCH + TIE:
        commands = _refine_stretch(commands, target, first - _LOOK_AHEAD, last + 0.5, fits_constants=True)
        return _without_overlap(commands)
    starts = np.arange(first, last - TIE, STRETCH).tolist()
    samples = [
        _refine_stretch(commands, target, start, start + STRETCH, fits_constants=True)
        for start in _sample_starts(target)
    ]
    commands = with_constants(commands, *np.median([_constants(sample) for sample in samples], axis=0))
    for start in [first - _LOOK_AHEAD, *starts[1:]]:
        commands = _refine_stretch(
            commands, target, start, max(start, first) + STRETCH + _LOOK_AHEAD, fits_constants=False
        )
    return _without_overlap(commands)


def refine_part(commands: CommandSet, target: Target) -> CommandSet:
    """Refit only the commands that shape a part of a recording. The others hold, and so do the constants they share."""
    commands = _without_overlap(commands)
    end = float(target.times[-1])
    for start in np.arange(target.times[0], end + TIE, STRETCH).tolist():
        commands = _refine_stretch(
            commands, target, start, min(start + STRETCH + _LOOK_AHEAD, end + 0.01), fits_constants=False
        )
    return _without_overlap(commands)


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
        problem.fix_commands()
        # Where the user has edited a command away from F0, the constants must not make up for it.
        scale, x = problem.scale, problem.start
        for _ in range(4):
            problem.scale = scale / np.hypot(1, ((problem.evaluate(x)[0] - problem.goal) / _EDITED_ERROR) ** 2)
            x = problem.solve()
        trials.append(x[CONSTANTS])
    return with_constants(commands, *np.median(trials, axis=0))


def with_constants(commands: CommandSet, log_base: float, alpha: float, beta: float) -> CommandSet:
    """The same times and amplitudes under another ln Fb, alpha and beta."""
    return replace(
        commands,
        base_frequency=float(np.exp(log_base)),
        phrases=tuple(replace(phrase, alpha=float(alpha)) for phrase in commands.phrases),
        accents=tuple(replace(accent, beta=float(beta)) for accent in commands.accents),
    )


def _refine_stretch(
    commands: CommandSet, target: Target, start: float, end: float, *, fits_constants: bool
) -> CommandSet:
    """All commands, with those refitted that begin between 0.5 s before `start` and `end`."""
    # Free commands begin before the stretch's frames, so that every frame they shape is seen.
    first_phrase, phrase_stop = np.searchsorted([phrase.onset for phrase in commands.phrases], [start - 0.5, end])
    first_accent, accent_stop = np.searchsorted([accent.onset for accent in commands.accents], [start - 0.5, end])
    phrases = commands.phrases[first_phrase:phrase_stop]
    accents = commands.accents[first_accent:accent_stop]
    target = target.between(start - 0.5 - LARGEST_MOVE, end)
    if len(target.times) == 0:
        return commands

    # The last few commands before the stretch still shape it, so their components are taken out of F0.
    earlier = replace(
        commands,
        phrases=commands.phrases[max(first_phrase - 12, 0) : first_phrase],
        accents=commands.accents[max(first_accent - 6, 0) : first_accent],
    )
    goal = target.log_f0 - earlier.phrase_component(target.times) - earlier.accent_component(target.times)
    problem = LeastSquaresProblem(
        replace(commands, phrases=phrases, accents=accents), target, goal, _constants(commands), fits_constants
    )
    if first_accent > 0 and accents:
        # The first T1 may not move back into the accent command before it.
        problem.low[problem.t1][0] = min(commands.accents[first_accent - 1].offset, accents[0].onset)
    x = problem.solve()

    t0, ap, t1, t2, aa = (part.tolist() for part in problem.split(x))
    phrases = tuple(replace(phrase, onset=t0[i], magnitude=ap[i]) for i, phrase in enumerate(phrases))
    accents = tuple(replace(accent, onset=t1[i], offset=t2[i], amplitude=aa[i]) for i, accent in enumerate(accents))
    fitted = _without_overlap(replace(commands, phrases=phrases, accents=accents))
    commands = replace(
        commands,
        phrases=(*commands.phrases[:first_phrase], *fitted.phrases, *commands.phrases[phrase_stop:]),
        accents=(*commands.accents[:first_accent], *fitted.accents, *commands.accents[accent_stop:]),
    )
    return with_constants(commands, *x[CONSTANTS]) if fits_constants else commands


def _sample_starts(target: Target) -> list[float]:
    """The starts of up to five stretches, spread evenly over the frames, on which the constants are fitted."""
    count = int(np.clip((target.times[-1] - target.times[0]) / STRETCH + 0.5, 1, 5))
    return target.times[np.arange(count) * len(target.times) // count].tolist()


def _without_overlap(commands: CommandSet) -> CommandSet:
    """The commands in order of time. An accent command that starts before the last one ends meets it half way."""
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


# The parameter vector x starts with the three constants. The times and amplitudes of the commands follow.
_LOG_BASE, _ALPHA, _BETA = range(3)
CONSTANTS, _COMMAND_PARAMETERS = slice(0, 3), slice(3, None)


class LeastSquaresProblem:
    """Bounded Levenberg-Marquardt on equation 3, with an analytic Jacobian.

    The parameters are x = (ln Fb, alpha, beta, each T0, each Ap, each T1, each T2, each Aa). They start from
    `constants` (the first three) and `commands`, and are fitted to the ln F0 `goal` at the frames of `target`.

    SciPy's `least_squares` would do, but importing it takes longer than a whole analysis of a sentence.
    """

    def __init__(
        self, commands: CommandSet, target: Target, goal: FloatArray, constants: list[float], free_constants: bool
    ) -> None:
        phrases, accents = commands.phrases, commands.accents
        self.times = target.times
        self.goal = goal
        self.scale = np.sqrt(target.weights) / target.spreads.frame
        self.clip_difference = commands.clip_difference

        parts = [
            constants,
            [phrase.onset for phrase in phrases],
            [phrase.magnitude for phrase in phrases],
            [accent.onset for accent in accents],
            [accent.offset for accent in accents],
            [accent.amplitude for accent in accents],
        ]
        self.start = np.concatenate(parts)
        # Where each kind of parameter lies in x.
        ends = accumulate(len(part) for part in parts)
        self.t0, self.ap, self.t1, self.t2, self.aa = (slice(first, stop) for first, stop in pairwise(ends))
        is_time = np.zeros(len(self.start), bool)
        is_time[self.t0] = is_time[self.t1] = is_time[self.t2] = True
        # Equation 3 is linear in ln Fb and the amplitudes.
        self.is_linear = ~is_time
        self.is_linear[[_ALPHA, _BETA]] = False

        self.low, self.high = self._bounds(target, is_time, free_constants)

        # Each parameter has a normal prior with this mean and precision (1 / variance).
        self.expected = np.concatenate(
            [[np.log(target.expected_base), target.alpha, BETA], self.start[_COMMAND_PARAMETERS]]
        )
        self.precision = np.where(is_time, target.spreads.time, target.spreads.amplitude) ** -2.0
        self.precision[CONSTANTS] = np.array([target.spreads.base, target.alpha_spread, BETA_SPREAD]) ** -2.0

        # Each row says that one time must follow another by a margin: T2 its T1, and T1 the T2 before it.
        unit = np.eye(len(self.start))
        self.order = np.vstack([unit[self.t2] - unit[self.t1], unit[self.t1][1:] - unit[self.t2][:-1]])
        self.margin = np.where(np.arange(len(self.order)) < len(accents), SHORTEST_REFINED_ACCENT, 0.0)

    def _bounds(self, target: Target, is_time: BoolArray, free_constants: bool) -> tuple[FloatArray, FloatArray]:
        """The lowest and highest value of each parameter. They are equal for one that is fixed."""
        options = target.options
        low = np.where(is_time, self.start - LARGEST_MOVE, AMPLITUDE_RANGE[0])
        high = np.where(is_time, self.start + LARGEST_MOVE, AMPLITUDE_RANGE[1])
        # No T2 may move back to before the first frame.
        low[self.t2] = np.maximum(low[self.t2], np.minimum(self.start[self.t2], self.times[0] + 0.01))
        if options.negative_accents:
            low[self.aa] = -AMPLITUDE_RANGE[1]
        low[_LOG_BASE], high[_LOG_BASE] = target.log_lowest - 0.7, target.log_lowest + 0.7
        low[_ALPHA], high[_ALPHA] = 1.0, 6.0
        low[_BETA], high[_BETA] = 10.0, 40.0
        for index, fixed in ((_LOG_BASE, options.base_frequency), (_ALPHA, options.alpha), (_BETA, options.beta)):
            if fixed is not None or not free_constants:
                low[index] = high[index] = self.start[index]
        return low, high

    def fix_commands(self) -> None:
        """Keep all times and amplitudes as they are, in whatever order, so that only the constants are fitted."""
        self.low[_COMMAND_PARAMETERS] = self.high[_COMMAND_PARAMETERS] = self.start[_COMMAND_PARAMETERS]
        self.margin[:] = -np.inf

    def split(self, x: FloatArray) -> list[FloatArray]:
        """The five parts of x that hold each T0, Ap, T1, T2 and Aa."""
        return [x[part] for part in (self.t0, self.ap, self.t1, self.t2, self.aa)]

    def evaluate(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Equation 3 at the frames, and its derivatives by x as (parameters, frames)."""
        log_base, alpha, beta = x[CONSTANTS]
        t0, ap, t1, t2, aa = self.split(x)
        jacobian = np.zeros((len(x), len(self.times)))
        jacobian[_LOG_BASE] = 1.0

        # Equation 1, as (phrase commands, frames).
        since = np.maximum(self.times - t0[:, None], 0.0)
        decay = np.exp(-alpha * since) * (since > 0)
        phrase = alpha**2 * since * decay
        jacobian[_ALPHA] = ap @ (phrase * (2 / alpha - since))
        jacobian[self.t0] = ap[:, None] * alpha * (phrase - alpha * decay)
        jacobian[self.ap] = phrase

        # Equation 2. An accent command shapes few frames, so it is worked out on those alone.
        # Row 0 of these arrays is for the step up at T1, and row 1 for the step down at T2.
        accent, frame = _frames_of_each(self.times, t1, np.maximum(t1, t2) + 10 / beta)
        since = np.maximum(self.times[frame] - np.stack([t1[accent], t2[accent]]), 0.0)
        decay = np.exp(-beta * since)
        step = 1 - (1 + beta * since) * decay
        slope = beta**2 * since * decay
        # At the ceiling the response is flat.
        if self.clip_difference:
            slope *= step[0] - step[1] < GAMMA
        else:
            slope *= step < GAMMA
            step = np.minimum(step, GAMMA)
        by_beta = aa[accent] * (slope[0] * since[0] - slope[1] * since[1]) / beta
        jacobian[_BETA] = np.bincount(frame, by_beta, len(self.times))
        jacobian[self.t1][accent, frame] = -aa[accent] * slope[0]
        jacobian[self.t2][accent, frame] = aa[accent] * slope[1]
        jacobian[self.aa][accent, frame] = np.minimum(step[0] - step[1], GAMMA)

        # The derivative by an Aa is that command's response, so it serves for the model too.
        return log_base + ap @ phrase + aa @ jacobian[self.aa], jacobian

    def _cost(self, x: FloatArray) -> tuple[float, FloatArray, FloatArray, FloatArray]:
        """The cost at x, the weighted errors of the frames and of the times' order, and the Jacobian."""
        model, jacobian = self.evaluate(x)
        error = (model - self.goal) * self.scale
        crossing = np.minimum(self.order @ x - self.margin, 0.0) * _ORDER_STIFFNESS
        cost = error @ error + crossing @ crossing + self.precision @ (x - self.expected) ** 2
        return cost, error, crossing, jacobian

    def _with_best_amplitudes(self, x: FloatArray) -> FloatArray:
        """The linear part, solved first, so that rough amplitudes do not drag the times away."""
        model, jacobian = self.evaluate(x)
        linear = self.is_linear & (self.low < self.high)
        rows = jacobian[linear] * self.scale
        gradient = rows @ ((model - self.goal) * self.scale) + (self.precision * (x - self.expected))[linear]
        x[linear] -= np.linalg.solve(rows @ rows.T + np.diag(self.precision[linear]), gradient)
        return np.clip(x, self.low, self.high)

    def solve(self) -> FloatArray:
        """The x within the bounds at which the cost stops falling."""
        x = self._with_best_amplitudes(np.clip(self.start, self.low, self.high))
        damping = 0.003
        cost, error, crossing, jacobian = self._cost(x)
        for _ in range(_ITERATIONS):
            jacobian *= self.scale
            from_priors = self.precision * (x - self.expected)
            gradient = jacobian @ error + _ORDER_STIFFNESS * crossing @ self.order + from_priors
            curvature = jacobian @ jacobian.T + np.diag(self.precision)
            scales = np.diag(np.diag(curvature))
            touching = self.order[crossing < 0] * _ORDER_STIFFNESS
            curvature += touching.T @ touching
            # A parameter at a bound stays there if the gradient would push it beyond.
            free = ~(((x <= self.low) & (gradient >= 0)) | ((x >= self.high) & (gradient <= 0)))
            # Damp the step more and more until it lowers the cost. If none does, x is the solution.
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
            gain = cost - outcome[0]
            x = trial
            damping /= 5
            cost, error, crossing, jacobian = outcome
            if gain < 0.002 * cost:
                break
        return x

    def _uncrossed(self, x: FloatArray, crossing: FloatArray) -> FloatArray:
        """Put times that a step has newly crossed just past touching, so that the next step meets the constraint."""
        excess = np.minimum(self.order @ x - self.margin + 1e-4, 0.0) * (crossing == 0)
        return x - excess @ self.order / 2


def _frames_of_each(times: FloatArray, starts: FloatArray, ends: FloatArray) -> tuple[IntArray, IntArray]:
    """Every pair of a span and a frame within it, as the indices of the spans and those of the frames.

    Spans that hold the frames 2 to 4 and 4 to 5 give [0, 0, 0, 1, 1] and [2, 3, 4, 4, 5].
    """
    first, stop = np.searchsorted(times, starts), np.searchsorted(times, ends)
    counts = stop - first
    span = np.repeat(np.arange(len(starts)), counts)
    pairs_before = np.cumsum(counts) - counts
    place_in_span = np.arange(len(span)) - pairs_before[span]
    return span, first[span] + place_in_span

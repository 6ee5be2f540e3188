"""Bounded Levenberg-Marquardt on equation 3, with an analytic Jacobian.

SciPy's `least_squares` would do, but importing it takes longer than a whole analysis of a sentence.
"""

import numpy as np

from ...arrays import FloatArray
from .model import BETA, GAMMA, CommandSet
from .target import BASE_SPREAD, Target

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


class Problem:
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

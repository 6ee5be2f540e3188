"""The edges of phones whose order is known: the median of each edge's posterior, by the forward-backward algorithm.

Where the signal is clear, that is the edge of the best path. Where it is not, the phones share the time as their
usual durations suggest, whereas the best path would give it all to one of them.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ....arrays import BoolArray, FloatArray
from ..acoustics.sphinx import SILENCE, acoustic_model
from ..acoustics.states import State, model_phones, states_of
from ..text.ipa import Pronunciation

PAUSE_STATES = 4
_PAUSE_STAYING = 0.85
# The least that a state is expected to last, in frames.
_SHORTEST_STATE = 1.2
# No frame counts for more than this against a state, in log units, which also keeps the sums from underflowing.
_STRONGEST_EVIDENCE = 8.0


class ForwardBackward:
    """The states of some words in a row, with a pause before, between and after them that may be passed over.

    `stretches` has for each phone of each word how many times its usual duration it is expected to last.
    `pause_chances` are those between the words.
    """

    def __init__(
        self,
        words: Sequence[Pronunciation],
        stretches: Sequence[FloatArray] = (),
        pause_chances: FloatArray | float = 0.1,
    ) -> None:
        self.words, model = words, acoustic_model()
        silence = model.sound(SILENCE, 1)
        pause = [State(-1, silence, silence - 1, silence + 1)] + [State(-1, silence, silence, silence)] * 3
        firsts, lasts = ([model_phones(word[edge].label)[edge] for word in words] for edge in (0, -1))
        states, word_starts = list(pause), []
        for word, before, after in zip(words, [SILENCE, *lasts], [*firsts[1:], SILENCE], strict=False):
            word_starts.append(len(states))
            states += [*states_of(word, before, after), *pause]
        self.phones, self.sounds, *senones = np.array(states).T
        self.senones, self.is_pause = np.column_stack(senones), self.phones < 0
        # The first state of each word, and the first state after it.
        self.word_starts = np.array(word_starts)
        self.word_stops = np.array([*word_starts[1:], len(states)]) - PAUSE_STATES
        durations = 1 / (1 - model.staying[self.sounds])
        for own, first, stop in zip(stretches, self.word_starts, self.word_stops, strict=False):
            durations[first:stop] = np.maximum(durations[first:stop] * own[self.phones[first:stop]], _SHORTEST_STATE)
        self._staying = np.where(self.is_pause, _PAUSE_STAYING, 1 - 1 / durations)
        self._pause_chances = pause_chances

    def sphinx_scores(self, streams: FloatArray) -> FloatArray:
        """The Sphinx model's log likelihoods, as (frames, states)."""
        senones, places = np.unique(self.senones.ravel(), return_inverse=True)
        scores = acoustic_model().log_likelihoods(streams, senones)
        return np.maximum(scores[:, places[::2]], scores[:, places[1::2]])

    def posteriors(self, scores: FloatArray, is_possible: BoolArray | bool = True) -> FloatArray | None:
        """From log likelihoods; both are (frames, states). None if the words cannot be fitted into the frames."""
        likelihoods = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -_STRONGEST_EVIDENCE)) * is_possible
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            posteriors = self._forward_backward(likelihoods)
        return posteriors if np.isfinite(posteriors.sum()) else None

    def edges(self, posteriors: FloatArray) -> list[FloatArray]:
        """For each word the edges of its phones, in frames; an edge at 0 lies before the first frame."""
        passed = np.cumsum(posteriors, axis=1)
        starts = np.flatnonzero(np.diff(self.phones, prepend=-1) != 0)
        medians = _crossings(passed[:, starts - 1])
        limits = np.searchsorted(starts, [*self.word_starts, len(self.phones)])
        return [medians[first:stop] for first, stop in pairwise(limits)]

    def _forward_backward(self, likelihoods: FloatArray) -> FloatArray:
        staying, hop = self._staying.copy(), PAUSE_STATES + 1
        stepping, hopping = 1 - staying[:-1], np.zeros(len(staying) - hop)
        ends = self.word_stops[:-1] - 1
        hopping[ends] = stepping[ends] * (1 - self._pause_chances)
        stepping[ends] *= self._pause_chances

        posteriors, forward = np.empty_like(likelihoods), np.zeros(len(staying))
        forward[: PAUSE_STATES + 1] = 1
        for frame, likelihood in enumerate(likelihoods):
            now = np.multiply(forward, likelihood, out=posteriors[frame])
            if frame % 8 == 0:
                now /= now.sum()
            forward = now * staying
            forward[1:] += now[:-1] * stepping
            forward[hop:] += now[:-hop] * hopping
        backward = np.zeros(len(staying))
        backward[-hop:] = 1
        for frame in range(len(likelihoods) - 1, -1, -1):
            posteriors[frame] *= backward
            now = backward * likelihoods[frame]
            if frame % 8 == 0:
                now /= now.sum()
            backward = now * staying
            backward[:-1] += now[1:] * stepping
            backward[:-hop] += now[hop:] * hopping
        return posteriors / posteriors.sum(axis=1, keepdims=True)


def _crossings(falling: FloatArray) -> FloatArray:
    """Where each column falls through one half, counted in frames from the start of the first."""
    columns, count = np.arange(falling.shape[1]), len(falling)
    after = (falling > 0.5).sum(axis=0)
    high, low = falling[np.maximum(after - 1, 0), columns], falling[np.minimum(after, count - 1), columns]
    is_inside = (after > 0) & (after < count)
    return after + np.where(is_inside, (high - 0.5) / np.maximum(high - low, 1e-9) - 0.5, 0.0)

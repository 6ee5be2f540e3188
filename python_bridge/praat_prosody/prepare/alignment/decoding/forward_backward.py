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

# A pause has this many states, each with this probability of one more frame.
PAUSE_STATES = 4
_PAUSE_SELF_LOOP = 0.85
# The least that a state is expected to last, in frames.
_SHORTEST_STATE = 1.2
# No frame counts for more than this against a state, in log units, which also keeps the sums from underflowing.
_LARGEST_PENALTY = 8.0


class ForwardBackward:
    """A left-to-right HMM of some words in a row, with an optional pause before, between and after them.

    `duration_factors` has for each phone of each word how many times its usual duration it is expected to last.
    `pause_chances` are the probabilities of a pause between the words.

    The arrays `phones` (the phone's place in its word, or -1 in a pause), `sounds`, `senones` and `is_pause` have a
    row for each state.
    """

    def __init__(
        self,
        words: Sequence[Pronunciation],
        duration_factors: Sequence[FloatArray] = (),
        pause_chances: FloatArray | float = 0.1,
    ) -> None:
        self.words = words
        model = acoustic_model()
        silence = model.sound(SILENCE, 1)
        # A pause's first state takes the better of the silence phone's first and last states; the others its middle.
        pause = [State(-1, silence, silence - 1, silence + 1)] + [State(-1, silence, silence, silence)] * 3
        first_phones = [model_phones(word[0].label)[0] for word in words]
        last_phones = [model_phones(word[-1].label)[-1] for word in words]
        states, word_starts = list(pause), []
        for word, before, after in zip(words, [SILENCE, *last_phones], [*first_phones[1:], SILENCE], strict=False):
            word_starts.append(len(states))
            states += [*states_of(word, before, after), *pause]
        self.phones, self.sounds, *senones = np.array(states).T
        self.senones = np.column_stack(senones)
        self.is_pause = self.phones < 0
        # The first state of each word, and the first state after it.
        self.word_starts = np.array(word_starts)
        self.word_stops = np.array([*word_starts[1:], len(states)]) - PAUSE_STATES
        durations = 1 / (1 - model.staying[self.sounds])  # expected, in frames
        for factors, first, stop in zip(duration_factors, self.word_starts, self.word_stops, strict=False):
            durations[first:stop] = np.maximum(
                durations[first:stop] * factors[self.phones[first:stop]], _SHORTEST_STATE
            )
        self._self_loops = np.where(self.is_pause, _PAUSE_SELF_LOOP, 1 - 1 / durations)
        self._pause_chances = pause_chances

    def sphinx_scores(self, streams: FloatArray) -> FloatArray:
        """The log of how much likelier each frame is in each state than in any sound, by the Sphinx model.

        They are as (frames, states). A state takes the better of its two senones.
        """
        model = acoustic_model()
        # The first senones are those of the sounds without a context.
        sound_count = len(model.staying)
        senones, places = np.unique(np.append(self.senones.ravel(), np.arange(sound_count)), return_inverse=True)
        scores = model.log_likelihoods(streams, senones)
        of_any_sound = np.logaddexp.reduce(scores[:, :sound_count], axis=1, keepdims=True) - np.log(sound_count)
        first, second = places[: self.senones.size].reshape(-1, 2).T
        return np.maximum(scores[:, first], scores[:, second]) - of_any_sound

    def posteriors(self, scores: FloatArray, is_possible: BoolArray | bool = True) -> FloatArray | None:
        """The probability of each state at each frame, from the log likelihoods `scores`; both are (frames, states).

        `is_possible` can rule out states at frames. None if the words cannot be fitted into the frames.
        """
        likelihoods = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -_LARGEST_PENALTY)) * is_possible
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            posteriors = self._forward_backward(likelihoods)
        return posteriors if np.isfinite(posteriors.sum()) else None

    def edges(self, posteriors: FloatArray) -> list[FloatArray]:
        """For each word the edges of its phones, in frames; an edge at 0 lies before the first frame."""
        # The probability of being in a state or an earlier one falls through one half where the next state begins.
        cumulative = np.cumsum(posteriors, axis=1)
        phone_starts = np.flatnonzero(np.diff(self.phones, prepend=-1) != 0)
        medians = _half_crossings(cumulative[:, phone_starts - 1])
        limits = np.searchsorted(phone_starts, [*self.word_starts, len(self.phones)])
        return [medians[first:stop] for first, stop in pairwise(limits)]

    def _forward_backward(self, likelihoods: FloatArray) -> FloatArray:
        """The posteriors from the likelihoods. The sums are rescaled every eighth frame, against underflow."""
        # A path stays in its state, steps to the next one, or skips from a word's last state over the pause.
        skip = PAUSE_STATES + 1
        staying = self._self_loops.copy()
        stepping = 1 - staying[:-1]
        skipping = np.zeros(len(staying) - skip)
        ends = self.word_stops[:-1] - 1
        skipping[ends] = stepping[ends] * (1 - self._pause_chances)
        stepping[ends] *= self._pause_chances

        posteriors = np.empty_like(likelihoods)
        forward = np.zeros(len(staying))
        forward[: PAUSE_STATES + 1] = 1
        for frame, likelihood in enumerate(likelihoods):
            now = np.multiply(forward, likelihood, out=posteriors[frame])
            if frame % 8 == 0:
                now /= now.sum()
            forward = now * staying
            forward[1:] += now[:-1] * stepping
            forward[skip:] += now[:-skip] * skipping

        backward = np.zeros(len(staying))
        backward[-skip:] = 1
        for frame in range(len(likelihoods) - 1, -1, -1):
            posteriors[frame] *= backward
            now = backward * likelihoods[frame]
            if frame % 8 == 0:
                now /= now.sum()
            backward = now * staying
            backward[:-1] += now[1:] * stepping
            backward[:-skip] += now[skip:] * skipping
        return posteriors / posteriors.sum(axis=1, keepdims=True)


def _half_crossings(falling: FloatArray) -> FloatArray:
    """Where each column falls through one half, counted in frames from the start of the first."""
    columns, count = np.arange(falling.shape[1]), len(falling)
    after = (falling > 0.5).sum(axis=0)
    high = falling[np.maximum(after - 1, 0), columns]
    low = falling[np.minimum(after, count - 1), columns]
    is_inside = (after > 0) & (after < count)
    return after + np.where(is_inside, (high - 0.5) / np.maximum(high - low, 1e-9) - 0.5, 0.0)

"""The default boundary detector: boosted trees that join pause, lengthening, F0 and energy cues."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import FloatArray, Seconds
from ...learning.trees import Trees
from ...speech.junctures import SYLLABLE_CUES, WORD_CUES, Junctures, discount_closures
from ...speech.model_formats import SpeechModel
from ...speech.units import TIE
from ..whisper_cues import WHISPER_CUES
from ..wording import with_odds
from .boundary import Boundary

SHIPPED_BOUNDARY_MODEL = Path(__file__).parent / "data" / "boundaries.json"
# Of two boundaries with less speech than this between them, and no `REAL_PAUSE` at the weaker, only one is true.
SHORTEST_PHRASE = 0.45 + TIE
REAL_PAUSE = 0.2
# A phrase command leads the speech after its boundary by about this much, give or take the second figure.
CUE_COMMAND_LEAD, CUE_COMMAND_SPREAD = 0.1, 0.15
# No new model learns from this cue, since the phrase commands now follow the boundaries. Stored models may have it.
COMMAND_CUE = "phrase_command"


def with_command_cue(junctures: Junctures, commands: Sequence[tuple[Seconds, float]]) -> Junctures:
    """The junctures with the `COMMAND_CUE`: the Ap of a phrase command near each. `commands` are (T0, Ap)."""
    nearby = np.zeros(len(junctures.times))
    for onset, magnitude in commands[1:]:
        distance = (junctures.resumes - onset - CUE_COMMAND_LEAD) / CUE_COMMAND_SPREAD
        nearby = np.maximum(nearby, magnitude * np.exp(-0.5 * np.minimum(distance**2, 100)))
    return replace(junctures, cues=junctures.cues | {COMMAND_CUE: nearby})


@dataclass(frozen=True)
class BoundaryModel(SpeechModel):
    """The probability of a boundary between two syllables of the signal, and, if trained, between two words."""

    syllables: Trees
    words: Trees | None = None
    discounts_closures: bool = False  # see `discount_closures`
    weighs_wording: bool = False  # see `Wording.odds`
    whisper_model: str = ""  # the name of the one whose `WHISPER_CUES` the trees for `words` have learned from, if any

    def between_syllables(self, junctures: Junctures, *, sensitivity: float = 0.5) -> list[Boundary]:
        """The inner boundaries among `syllable_junctures`, with times in seconds. The method is our own.

        A boundary's strength is the model's probability, and reaches 1 - `sensitivity`.
        """
        return pick_boundaries(junctures, self.strengths(self.syllables, junctures), sensitivity)

    def between_words(
        self, junctures: Junctures, *, sensitivity: float = 0.5, odds: FloatArray | float = 1.0
    ) -> list[Boundary]:
        """The inner boundaries among `word_junctures`, for a model that has `words`.

        `odds`, one number or one per word, multiplies the model's odds of a boundary.
        """
        assert self.words is not None
        strengths = self.strengths(self.words, junctures)
        return pick_boundaries(junctures, with_odds(strengths, odds)[:-1], sensitivity)

    def strengths(self, trees: Trees, junctures: Junctures) -> FloatArray:
        """The probability of a boundary at each juncture, by one of this model's two sets of `trees`."""
        strengths = trees.probability(junctures.cues)
        return discount_closures(strengths, junctures.cues) if self.discounts_closures else strengths

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        trees = {"syllables": self.syllables.to_json(), "words": self.words and self.words.to_json()}
        settings = {"discounts_closures": self.discounts_closures, "weighs_wording": self.weighs_wording}
        whisper = {"whisper_model": self.whisper_model} if self.whisper_model else {}
        return {"method": "cues", **settings, **whisper, **trees}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "BoundaryModel":
        """The model that `to_json` stored."""
        whisper_model = str(data.get("whisper_model", ""))
        known = (*WORD_CUES, *(WHISPER_CUES if whisper_model else ()))
        words = Trees.from_json(data["words"], known) if data["words"] else None
        return cls(
            Trees.from_json(data["syllables"], (*SYLLABLE_CUES, COMMAND_CUE)),
            words,
            bool(data.get("discounts_closures")),
            bool(data.get("weighs_wording")),
            whisper_model,
        )


def pick_boundaries(junctures: Junctures, strengths: FloatArray, sensitivity: float) -> list[Boundary]:
    """The junctures whose strength reaches 1 - `sensitivity`, in order of time.

    The strongest are taken first. Each rules out its neighbours within `SHORTEST_PHRASE`, unless they have a pause.
    """
    times, resumes, pauses = junctures.times, junctures.resumes, junctures.cues["pause"]
    is_candidate = strengths >= 1 - sensitivity
    boundaries = []
    for i in np.argsort(-strengths, kind="stable")[: np.count_nonzero(is_candidate)]:
        if is_candidate[i]:
            boundaries.append(Boundary(float(times[i]), float(strengths[i])))
            first = np.searchsorted(resumes[: len(is_candidate)], times[i] - SHORTEST_PHRASE)
            stop = np.searchsorted(times[: len(is_candidate)], resumes[i] + SHORTEST_PHRASE)
            is_candidate[first:stop] &= pauses[first:stop] >= REAL_PAUSE
    return sorted(boundaries, key=lambda boundary: boundary.time)

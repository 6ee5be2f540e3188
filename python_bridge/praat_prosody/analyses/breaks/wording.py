"""How the wording bears on the breaks, and which word ends are hesitations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import BoolArray, FloatArray, checked
from ...formats.models import read_model
from ...learning.trees import Trees
from ...speech.junctures import LONG_PAUSE, WORD_CUES, Cues
from .options import WordingOptions
from .word_forms import (
    BROKEN_WORD,
    CLAUSE_END,
    FILLER,
    FORM_CUES,
    SENTENCE_END,
    disfluencies,
    form_cues,
    punctuation_of,
)

SHIPPED_WORDING_MODEL = Path(__file__).parent / "data" / "wording.json"
# These multiply the odds of a major break. In Rhapsodie, hardly a filler or broken word ends in one.
DISFLUENT_ODDS = 1e-5
# The trees learned mostly from read speech, where few phrases end without a pause. Speech counts as conversation from
# this share of disfluent words. There a break with no pause is labelled from odds of 1 to 2, which is best for F1.
CONVERSATION_RATE, CONVERSATION_ODDS = 0.03, 2.0


@dataclass(frozen=True, eq=False, repr=False)
class WordingModel:
    """`weights` add to the log odds of a major break. `hesitation` is for word ends that have none."""

    weights: Mapping[str, float]
    hesitation: Trees

    def to_json(self) -> dict[str, Any]:
        return {"weights": self.weights, "hesitation": self.hesitation.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "WordingModel":
        weights = {name: float(checked(weight)) for name, weight in data["weights"].items()}
        return cls(weights, Trees.from_json(data["hesitation"], (*WORD_CUES, *FORM_CUES)))


def shipped_wording_model() -> WordingModel:
    return read_model(SHIPPED_WORDING_MODEL, "wording", WordingModel.from_json)


@dataclass(frozen=True, eq=False, repr=False)
class Wording:
    """At each word's end: its cues with the `FORM_CUES`, its kind from `disfluencies`, and its punctuation."""

    cues: Cues
    kinds: Sequence[str]
    marks: Sequence[str]

    @classmethod
    def of(cls, words: Sequence[str], cues: Cues, options: WordingOptions) -> "Wording":
        kinds = [""] * len(words) if options.word_cues == "none" else disfluencies(words, options.fillers)
        marks = [punctuation_of(word) if options.punctuation else "" for word in words]
        return cls(cues | form_cues(words, kinds, with_leaning=options.word_cues == "all"), kinds, marks)

    @property
    def is_disfluent(self) -> BoolArray:
        return np.isin(self.kinds, (FILLER, BROKEN_WORD))

    @property
    def paused(self) -> FloatArray:
        """From 0 for no pause to 1 for a clear one."""
        return np.clip(self.cues["heard_pause_time"] / LONG_PAUSE, 0, 1)

    @property
    def in_conversation(self) -> FloatArray:
        return np.clip(self.cues["disfluency_rate"] / CONVERSATION_RATE, 0, 1)

    def form_terms(self) -> Cues:
        leans = 1.0 * (self.cues["leans_on_next"] == 1)
        return {
            "leans": leans,
            "leans_before_pause": leans * self.paused,
            "is_repeated": self.cues["is_repeated"],
            "filler_in_place_of_pause": self.cues["next_is_filler"] * (1 - self.paused),
            "pause_in_conversation": self.paused * self.in_conversation,
        }

    def punctuation_terms(self) -> Cues:
        """A tier with no punctuation at all says nothing by its lack."""
        names = {"sentence_end": SENTENCE_END, "clause_end": CLAUSE_END, "no_punctuation": ""}
        return {name: (np.array(self.marks) == mark) * float(any(self.marks)) for name, mark in names.items()}

    def odds(self, model: WordingModel, *, with_forms: bool) -> FloatArray:
        """The factor on the odds of a major break. `with_forms` is for the shipped trees, which learned from fluent
        words. Another model has its own labellers' habits at hesitations.
        """
        terms = self.punctuation_terms() | (self.form_terms() if with_forms else {})
        odds = np.exp(np.sum([model.weights[name] * values for name, values in terms.items()], axis=0))
        if not with_forms:
            return odds
        return np.where(
            self.is_disfluent, DISFLUENT_ODDS, odds * CONVERSATION_ODDS ** (self.in_conversation * (1 - self.paused))
        )

    def hesitations(self, model: WordingModel, major: FloatArray) -> tuple[FloatArray, list[str]]:
        """Given each word's probability of a major break: that of a hesitation, and its kind if it is likely."""
        probabilities = np.where(self.is_disfluent, 1.0, (1 - major) * model.hesitation.probability(self.cues))
        heard = np.where(self.paused == 1, "pause", "lengthening").tolist()
        kinds = [
            (kind or own) if p > 0.5 else "" for kind, own, p in zip(self.kinds, heard, probabilities, strict=True)
        ]
        return probabilities, kinds


def with_odds(probabilities: FloatArray, odds: FloatArray | float) -> FloatArray:
    return probabilities * odds / (probabilities * odds + 1 - probabilities)

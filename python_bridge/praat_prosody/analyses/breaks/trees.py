"""The default break model: boosted trees answer three questions. Major or not? If not, 0 or 1? If so, 2 or 3?"""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import FloatArray, IntArray, checked
from ...learning.trees import Trees
from ...speech.junctures import WORD_CUES, Cues, Junctures, discount_closures
from ...speech.model_formats import SpeechModel
from ..whisper_cues import WHISPER_CUES

LEXICAL_CUES = tuple(
    f"{side}_{what}" for side in ("word", "next_word") for what in ("minor_rate", "major_rate", "count", "letters")
)
# A word's break rates are drawn towards the corpus's by this many imagined occurrences.
SMOOTHING = 2.0
Lexicon = Mapping[str, Sequence[float]]


def word_key(label: str) -> str:
    """The form of a word under which the lexicon lists it."""
    return unicodedata.normalize("NFC", label).casefold().strip()


def lexical_cues(words: Sequence[str], lexicon: Lexicon) -> Cues:
    """The `LEXICAL_CUES` at each word's end: how often training saw a break after this word and before the next.

    The lexicon gives each word six numbers: its count, and its breaks of 1 or more and of 2 or more after it; then the
    same before it. The entry "" has the totals.
    """
    keys, total = [word_key(word) for word in words], np.array(lexicon[""][:3], float)
    counts = np.array([lexicon.get(key, (0,) * 6) if key else (0,) * 6 for key in [*keys, ""]], float)
    letters, cues = np.array([*map(len, keys), np.nan]), Cues()
    for side, side_counts, length in (
        ("word", counts[:-1, :3], letters[:-1]),
        ("next_word", counts[1:, 3:], letters[1:]),
    ):
        minor, major = (
            (side_counts[:, 1:] + SMOOTHING * total[1:] / max(total[0], 1)) / (side_counts[:, :1] + SMOOTHING)
        ).T
        cues |= {f"{side}_minor_rate": minor, f"{side}_major_rate": major, f"{side}_count": side_counts[:, 0]}
        cues[f"{side}_letters"] = length
    return cues


@dataclass(frozen=True)
class TreeModel(SpeechModel):
    """Three sets of trees, for the three questions. `emphasis` weights the four levels, to make up for rare ones."""

    uses_tones = False

    major: Trees
    one_over_zero: Trees
    three_over_two: Trees
    emphasis: FloatArray
    lexicon: Lexicon | None = None
    discounts_closures: bool = False  # see `discount_closures`
    weighs_wording: bool = False  # it learned from fluent words only; see `Wording.odds`
    whisper_model: str = ""  # the name of the one whose `WHISPER_CUES` it has learned from, if any

    @property
    def method(self) -> str:
        """The name of the method that trained it."""
        return "trees-lexical" if self.lexicon else "trees"

    def probabilities(self, junctures: Junctures, tones: FloatArray | None = None) -> FloatArray:
        """The probabilities of the levels 0 to 3, as (junctures, 4). The method is our own."""
        cues = junctures.cues | (lexical_cues(junctures.words, self.lexicon) if self.lexicon else {})
        major, one, three = (trees.probability(cues) for trees in (self.major, self.one_over_zero, self.three_over_two))
        if self.discounts_closures:
            major = discount_closures(major, cues)
        return np.column_stack([(1 - major) * (1 - one), (1 - major) * one, major * (1 - three), major * three])

    def levels(self, probabilities: FloatArray) -> IntArray:
        """The level at each juncture, by its probabilities times `emphasis`.

        Major or not is decided first, then the level within that, so that an even split of 2 and 3 cannot hide a break.
        """
        zero, one, two, three = (probabilities * self.emphasis).T
        return np.where(two + three > zero + one, 2 + (three > two), one > zero)

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        trees = {name: getattr(self, name).to_json() for name in ("major", "one_over_zero", "three_over_two")}
        settings = {"emphasis": self.emphasis.tolist(), "discounts_closures": self.discounts_closures}
        settings["weighs_wording"] = self.weighs_wording
        settings |= {"whisper_model": self.whisper_model} if self.whisper_model else {}
        return {"method": self.method, "lexicon": self.lexicon, **settings, **trees}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "TreeModel":
        """The model that `to_json` stored."""
        lexicon = data["lexicon"]
        if lexicon is not None:
            checked([lexicon[""], *lexicon.values()], None, 6)
        whisper_model = str(data.get("whisper_model", ""))
        known = (*WORD_CUES, *(LEXICAL_CUES if lexicon else ()), *(WHISPER_CUES if whisper_model else ()))
        major, one, three = (Trees.from_json(data[k], known) for k in ("major", "one_over_zero", "three_over_two"))
        return cls(
            major,
            one,
            three,
            checked(data["emphasis"], 4),
            lexicon,
            bool(data.get("discounts_closures")),
            bool(data.get("weighs_wording")),
            whisper_model,
        )

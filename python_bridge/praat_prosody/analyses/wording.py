"""What the words themselves say about breaks, and which word ends are hesitations.

Fillers, broken and repeated words, punctuation and proclitics change the odds of a major break. Proclitics here are the
articles, prepositions, conjunctions and weak pronouns of `data/leaning-words.tsv`, which lean on the next word and so
hardly ever end a phrase.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..annotations.word_forms import (
    BROKEN_WORD,
    CLAUSE_END,
    FILLER,
    REPETITION,
    SENTENCE_END,
    disfluencies,
    plain_form,
    punctuation_of,
)
from ..arrays import BoolArray, FloatArray, checked, span_means
from ..formats.models import read_model
from ..formats.tables import read_rows
from ..learning.trees import Trees
from ..option_fields import option
from ..speech.junctures import LONG_PAUSE, WORD_CUES, Cues
from ..speech.options import WhisperOptions

SHIPPED_WORDING_MODEL = Path(__file__).parent / "data" / "wording.json"
# This multiplies the odds of a major break after a disfluent word.
# In Rhapsodie, hardly a filler or broken word ends in one.
DISFLUENT_ODDS = 1e-5
# The trees learned mostly from read speech, where few phrases end without a pause. Speech counts as conversation from
# this share of disfluent words. There a break with no pause is labelled from odds of 1 to 2, which is best for F1.
CONVERSATION_RATE, CONVERSATION_ODDS = 0.03, 2.0
# Between these two lengths in seconds, a speaker's silence becomes so long that their turn or their sentence is over.
TURN_SILENCE = (0.5, 1.0)
# The cues that come from the words' spelling.
FORM_CUES = ("is_repeated", "leans_on_next", "next_is_filler", "disfluency_near", "disfluency_rate")
# A disfluency is near within this many words, and their rate is that of this many each way.
NEAR_WORDS, RATE_WORDS = 3, 100
# A tier is in a language if this share of its words are that language's proclitics.
PROCLITIC_SHARE = 0.12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WordingOptions(WhisperOptions):
    """What boundaries and break indices read in the word tier"""

    word_cues: str = option(
        "all",
        "disfluencies: fillers, and broken and repeated words; all: also articles and the like, after which a pause "
        "is a hesitation; none: only the words' times",
        choices=("all", "disfluencies", "none"),
    )
    fillers: str | None = option(
        None,
        "how the word tier spells filled pauses, between commas (default: uh, um, euh, äh and others)",
        metavar="LIST",
    )
    punctuation: bool = option(
        False, "let the punctuation of the word tier, or else of the transcript, speak for or against a break"
    )


@dataclass(frozen=True, eq=False, repr=False)
class WordingModel:
    """What the wording adds to a model of breaks.

    `weights` add to the log odds of a major break, one for each of `Wording`'s terms. `hesitation` gives the
    probability of a hesitation at a word end that has no major break. `at_turn_end` is the share of major breaks
    where `Wording.ends_turn`.
    """

    weights: Mapping[str, float]
    hesitation: Trees
    at_turn_end: float

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        return {"weights": self.weights, "hesitation": self.hesitation.to_json(), "at_turn_end": self.at_turn_end}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "WordingModel":
        """The model that `to_json` stored."""
        weights = {name: float(checked(weight)) for name, weight in data["weights"].items()}
        hesitation = Trees.from_json(data["hesitation"], (*WORD_CUES, *FORM_CUES))
        return cls(weights, hesitation, float(checked(data["at_turn_end"])))


def shipped_wording_model() -> WordingModel:
    """The wording model that comes with the package, learned from Rhapsodie and ROG."""
    return read_model(SHIPPED_WORDING_MODEL, "wording", WordingModel.from_json)


@dataclass(frozen=True, eq=False, repr=False)
class Wording:
    """The wording of a recording, with one value per word.

    `cues` are the acoustic cues and the `FORM_CUES`, `kinds` the kinds of disfluency, and `marks` the punctuation after
    each word. The last two are empty texts where there is none.
    """

    cues: Cues
    kinds: Sequence[str]
    marks: Sequence[str]

    @classmethod
    def of(cls, words: Sequence[str], cues: Cues, options: WordingOptions, written: Sequence[str] = ()) -> "Wording":
        """The wording of these word labels, as far as `options` allow. `cues` are those of `word_junctures`.

        The punctuation is that of the words as they are `written`, or else that of the labels.
        """
        kinds = [""] * len(words) if options.word_cues == "none" else disfluencies(words, options.fillers)
        marks = [punctuation_of(word) if options.punctuation else "" for word in written or words]
        return cls(cues | form_cues(words, kinds, with_proclitics=options.word_cues == "all"), kinds, marks)

    @property
    def is_disfluent(self) -> BoolArray:
        """Whether each word is a filler or a broken word."""
        return np.isin(self.kinds, (FILLER, BROKEN_WORD))

    @property
    def paused(self) -> FloatArray:
        """After each word, from 0 for no pause to 1 for a clear one."""
        return np.clip(self.cues["heard_pause_time"] / LONG_PAUSE, 0, 1)

    @property
    def in_conversation(self) -> FloatArray:
        """At each word, from 0 in fluent speech to 1 where disfluencies are as frequent as in conversation."""
        return np.clip(self.cues["disfluency_rate"] / CONVERSATION_RATE, 0, 1)

    def form_terms(self) -> Cues:
        """The terms of the log odds that come from proclitics and disfluencies, by the name of their weight."""
        is_proclitic = 1.0 * (self.cues["leans_on_next"] == 1)
        return {
            "leans": is_proclitic,
            "leans_before_pause": is_proclitic * self.paused,
            "is_repeated": self.cues["is_repeated"],
            "filler_in_place_of_pause": self.cues["next_is_filler"] * (1 - self.paused),
            "pause_in_conversation": self.paused * self.in_conversation,
        }

    def punctuation_terms(self) -> Cues:
        """The terms of the log odds that come from punctuation. All are 0 in a tier that has no punctuation at all."""
        names = {"sentence_end": SENTENCE_END, "clause_end": CLAUSE_END, "no_punctuation": ""}
        return {name: (np.array(self.marks) == mark) * float(any(self.marks)) for name, mark in names.items()}

    @property
    def ends_turn(self) -> FloatArray:
        """From 0 to 1, how far each word is the last before a long silence, unless the speaker breaks off there."""
        breaks_off = (np.array(self.kinds) != "") | (self.cues["leans_on_next"] == 1)
        return np.interp(self.cues["pause"], TURN_SILENCE, (0, 1)) * ~breaks_off

    def odds(self, model: WordingModel, major: FloatArray, *, with_forms: bool) -> FloatArray:
        """The factor on the odds of a major break after each word, whose probability by the trees is `major`.

        Punctuation always counts. `with_forms` adds proclitics, disfluencies and the ends of turns, and is for the
        shipped trees, which learned from fluent words. Another model has learned what its labellers do at hesitations.
        """
        terms = self.punctuation_terms() | (self.form_terms() if with_forms else {})
        odds = np.exp(np.sum([model.weights[name] * values for name, values in terms.items()], axis=0))
        if not with_forms:
            return odds
        odds = odds * CONVERSATION_ODDS ** (self.in_conversation * (1 - self.paused))
        # In the trees, a short last syllable can outweigh any silence.
        least = self.ends_turn * model.at_turn_end
        odds = np.maximum(odds, least / (1 - least) * (1 - major) / np.maximum(major, 1e-9))
        return np.where(self.is_disfluent, DISFLUENT_ODDS, odds)

    def hesitations(self, model: WordingModel, major: FloatArray) -> tuple[FloatArray, list[str]]:
        """Given each word's probability of a major break: that of a hesitation, and its kind if it is likely."""
        probabilities = np.where(self.is_disfluent, 1.0, (1 - major) * model.hesitation.probability(self.cues))
        acoustic_kinds = np.where(self.paused == 1, "pause", "lengthening").tolist()
        kinds = [
            (kind or acoustic_kind) if probability > 0.5 else ""
            for kind, acoustic_kind, probability in zip(self.kinds, acoustic_kinds, probabilities, strict=True)
        ]
        return probabilities, kinds


def with_odds(probabilities: FloatArray, odds: FloatArray | float) -> FloatArray:
    """The probabilities after their odds have been multiplied by `odds`."""
    return probabilities * odds / (probabilities * odds + 1 - probabilities)


def form_cues(words: Sequence[str], kinds: Sequence[str], *, with_proclitics: bool = True) -> Cues:
    """The `FORM_CUES` after each word, given its kind from `disfluencies`."""
    kind = np.array([*kinds, ""])  # with an entry for what follows the last word
    index, ones = np.arange(len(words)), np.ones(len(words))
    is_disfluent = 1.0 * (kind[:-1] != "")
    return {
        "is_repeated": 1.0 * (kind[:-1] == REPETITION),
        "leans_on_next": _are_proclitics(words) if with_proclitics else ones * np.nan,
        "next_is_filler": 1.0 * (kind[1:] == FILLER),
        "disfluency_near": span_means(is_disfluent, ones, index - NEAR_WORDS, index + NEAR_WORDS + 1),
        "disfluency_rate": span_means(is_disfluent, ones, index - RATE_WORDS, index + RATE_WORDS + 1),
    }


def _are_proclitics(words: Sequence[str]) -> FloatArray:
    """1 for a proclitic and 0 for another word, by the language whose list fits best; all NaN if none fits."""
    forms = [plain_form(word) for word in words]
    by_language = [[form in proclitics for form in forms] for proclitics in _proclitics_by_language()]
    best = max(by_language, key=sum)
    distinct = {form for form, is_proclitic in zip(forms, best, strict=True) if is_proclitic}
    fits = sum(best) >= PROCLITIC_SHARE * len(words) and len(distinct) >= min(1 + len(words) // 10, 6)
    return np.array(best, float) if fits else np.full(len(words), np.nan)


@functools.cache
def _proclitics_by_language() -> list[frozenset[str]]:
    rows = read_rows(SHIPPED_WORDING_MODEL.with_name("leaning-words.tsv"), ("language", "words"))
    return [frozenset(map(plain_form, row["words"].split())) for row in rows]

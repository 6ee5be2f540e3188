"""The shipped wording model, and its validation on conversation with whole speakers, or a language, left out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from praat_prosody.analyses.wording import FORM_CUES, Wording, WordingModel, with_odds
from praat_prosody.arrays import BoolArray, FloatArray
from praat_prosody.learning.fitting import fit_trees, select_cues, stack_cues
from praat_prosody.learning.trees import Trees
from praat_prosody.speech.junctures import LONG_PAUSE, WORD_CUES, Cues, discount_closures

from ..rhapsodie import Turn

HESITATION_CUES = (
    *("heard_pause_time", "time_since_pause", "length_last", "word_stretch", "word_length", "word_syllables"),
    *("f0_jump", *FORM_CUES),
)
FOLDS = 5


def _major(trees: Trees, turn: Turn) -> FloatArray:
    """The probability of a major break after each word. The cues that need audio are missing in Rhapsodie."""
    cues = stack_cues([turn.cues], WORD_CUES)
    return discount_closures(trees.probability(cues), cues)


def _with_stand_ins(turn: Turn) -> Turn:
    """Trees that have never met speech without audio take a missing silence for none. The pause stands in for it."""
    silences = ("vowel_gap_excess", "unvoiced_time_excess", "weak_time_excess", "silent_time_excess")
    return turn._replace(cues=turn.cues | dict.fromkeys(silences, turn.cues["pause"]))


def fit_wording(major: Trees, turns: Sequence[Turn], slovenian: Sequence[Turn]) -> WordingModel:
    """The wording model: weights for the words' forms and punctuation, and trees for hesitations.

    The forms' weights are what they add to the log odds that the `major` trees give. The punctuation's come on top.
    Both are from Rhapsodie's `turns`, since ROG ends a unit at most hesitations too. For the ends of turns, the
    two corpora count alike.
    """
    wordings = [turn.wording(punctuation=True) for turn in turns]
    truth = np.concatenate([turn.levels for turn in turns]) >= 2
    is_fluent = ~np.concatenate([wording.is_disfluent for wording in wordings])
    probabilities = np.concatenate([_major(major, turn) for turn in turns])
    log_odds = np.log(probabilities / (1 - probabilities))
    weights: dict[str, float] = {}
    for terms_of in (Wording.form_terms, Wording.punctuation_terms):
        terms = _stacked([terms_of(wording) for wording in wordings])
        columns = np.column_stack([log_odds, *terms.values()])
        # The three kinds of punctuation cover every word, and so take the place of an intercept.
        regression = LogisticRegression(fit_intercept=terms_of is Wording.form_terms, max_iter=1000)
        slope, *coefficients = regression.fit(columns[is_fluent], truth[is_fluent]).coef_[0]
        weights |= {name: round(float(weight / slope), 3) for name, weight in zip(terms, coefficients, strict=True)}
        log_odds = log_odds + columns[:, 1:] @ np.array(coefficients) / slope
    at_turn_end = np.mean([_breaks_at_turn_ends(corpus) for corpus in (turns, slovenian) if corpus])
    return WordingModel(weights, _fit_hesitation(turns, is_fluent & ~truth), round(float(at_turn_end), 3))


def _breaks_at_turn_ends(turns: Sequence[Turn]) -> float:
    return float(np.mean(np.concatenate([turn.levels[turn.wording().ends_turn == 1] for turn in turns]) >= 2))


def _fit_hesitation(turns: Sequence[Turn], rows: BoolArray) -> Trees:
    """Trees for a hesitation, from the word ends that `rows` selects.

    They learn from each turn twice, the second time as if its language and its fillers were unknown.
    """
    parts = [turn.wording(word_cues=known).cues for known in ("all", "none") for turn in turns]
    truth, rows = np.tile(np.concatenate([turn.hesitates for turn in turns]), 2), np.tile(rows, 2)
    directions = dict.fromkeys(("heard_pause_time", "word_stretch", "is_repeated", "disfluency_rate"), 1)
    return fit_trees(
        select_cues(stack_cues(parts, HESITATION_CUES), rows),
        truth[rows],
        directions=directions,
        max_iter=80,
        learning_rate=0.1,
    )


def _stacked(parts: Sequence[Cues]) -> Cues:
    return stack_cues(parts, list(parts[0]))


def _probable(acoustic: FloatArray, wording: Wording, model: WordingModel) -> FloatArray:
    return with_odds(acoustic, wording.odds(model, acoustic, with_forms=True))


def validate_on_slovenian(major: Trees, turns: Sequence[Turn], slovenian: Sequence[Turn]) -> None:
    """Print the figures on ROG of a model that has learned nothing from it. Words that are fillers do not count."""
    model, found = fit_wording(major, turns, []), defaultdict(list)
    for turn in slovenian:
        acoustic = _major(major, turn)
        found["pauses alone"].append(turn.cues["pause"] >= LONG_PAUSE)
        found["default"].append(_probable(acoustic, turn.wording(), model) > 0.5)
        found["no rule for turns"].append(_probable(acoustic, turn.wording(), replace(model, at_turn_end=0)) > 0.5)
        found["--word-cues none"].append(_probable(acoustic, turn.wording(word_cues="none"), model) > 0.5)
        found["--punctuation"].append(_probable(acoustic, turn.wording(punctuation=True), model) > 0.5)
    counts = ~np.concatenate([turn.wording().is_disfluent | (np.array(turn.words) == "e") for turn in slovenian])
    is_break = np.concatenate([turn.levels for turn in slovenian])[counts] >= 2
    print(f"ROG: {len(is_break)} words, {is_break.sum()} ends of units")
    for name, parts in found.items():
        print(f"ROG, {name}: {_f1(is_break, np.concatenate(parts)[counts])}")


def validate(fit_major: Callable[[Sequence[Turn]], Trees], turns: Sequence[Turn], slovenian: Sequence[Turn]) -> None:
    """Print the figures of models trained without the tested speaker, and of trees trained without any French."""
    speakers = sorted({turn.speaker for turn in turns})
    without_french = fit_major([])
    tested, breaks, hesitations = [], defaultdict(list), defaultdict(list)
    for fold in range(FOLDS):
        seen = [turn for turn in turns if speakers.index(turn.speaker) % FOLDS != fold]
        major = fit_major(seen)
        model = fit_wording(major, seen, slovenian)
        for turn in (turn for turn in turns if speakers.index(turn.speaker) % FOLDS == fold):
            tested.append(turn)
            acoustic, wording = _major(major, turn), turn.wording()
            breaks["pauses alone"].append(turn.cues["pause"] >= LONG_PAUSE)
            for name, options in (
                ("--word-cues none", {"word_cues": "none"}),
                ("--word-cues disfluencies", {"word_cues": "disfluencies"}),
                ("default", {}),
                ("--punctuation", {"punctuation": True}),
            ):
                breaks[name].append(_probable(acoustic, turn.wording(**options), model) > 0.5)
            acoustic_without_french = _major(without_french, _with_stand_ins(turn))
            breaks["no French, only fillers and broken words"].append(
                (acoustic_without_french > 0.5) & ~wording.is_disfluent
            )
            probable = _probable(acoustic, wording, model)
            hesitations["default"].append(wording.hesitations(model, probable)[0] > 0.5)
            hesitations["fillers and broken words alone"].append(wording.is_disfluent)
    _report(tested, breaks, hesitations)


def _f1(truth: BoolArray, found: BoolArray) -> str:
    return f"F1 {2 * np.sum(truth & found) / (truth.sum() + found.sum()):.3f}"


def _report(turns: Sequence[Turn], breaks: dict[str, list[BoolArray]], hesitations: dict[str, list[BoolArray]]) -> None:
    is_break = np.concatenate([turn.levels for turn in turns]) >= 2
    hesitates = np.concatenate([turn.hesitates for turn in turns])
    is_paused = np.concatenate([turn.cues["pause"] for turn in turns]) >= LONG_PAUSE
    print(
        f"{len(is_break)} words, {is_break.sum()} major breaks, {np.sum(is_break & ~is_paused)} of them with no pause"
    )
    for name, parts in breaks.items():
        found = np.concatenate(parts)
        false, pauseless = np.sum(found & hesitates), np.sum(found & is_break & ~is_paused)
        print(f"Breaks, {name}: {_f1(is_break, found)}; {false} at hesitations; {pauseless} right with no pause")
    for name, parts in hesitations.items():
        found = np.concatenate(parts)
        print(f"Hesitations, {name}: {_f1(hesitates, found)}; {hesitates[found].mean():.0%} of those found are right")

"""The `pbi` tier, and the table of each word's cues and probabilities."""

from pathlib import Path
from typing import Any

import numpy as np

from ..breaks.ensemble import TreeModel
from ..breaks.kang import KangModel, duration_features, expected_index, published_discriminant, syllable_tones
from ..formats.models import read_model
from ..formats.roles import WORDS
from ..formats.tables import Cell, Table
from ..formats.tiers import Tier
from ..options import Options
from ..recording import Recording
from ..speech.junctures import word_junctures
from .outcome import SHIPPED_MODELS, Outcome

TIER = "pbi"
EMPTY = (Tier.of_points(TIER, ()),)
BreakModel = KangModel | TreeModel


def build_model(data: dict[str, Any]) -> BreakModel:
    return KangModel.from_json(data) if data["method"] in KangModel.METHODS else TreeModel.from_json(data)


def model_path(options: Options) -> Path | None:
    return options.breaks_model or (SHIPPED_MODELS / "breaks.json" if options.breaks_method == "trees" else None)


def load_model(options: Options) -> BreakModel:
    path = model_path(options)
    return read_model(path, "breaks", build_model) if path else KangModel(published_discriminant())


def refusal(recording: Recording) -> Outcome | None:
    """With no word tier, breaks asked for alone are an error; beside other analyses they are left out."""
    if WORDS.noun in recording.annotation.used:
        return None
    if recording.options.analyses == ["breaks"]:
        raise recording.annotation.missing(WORDS, 'leave out "breaks"')
    grid = recording.annotation.grid
    remedy = f"Name one with {WORDS.flag} (tiers: {grid.listing()})." if grid.tiers else "Supply a TextGrid with one."
    return Outcome("left out", notices=(f"Break indices were left out, because there is no word tier. {remedy}",))


def run(recording: Recording) -> Outcome:
    options, speech = recording.options, recording.speech
    model = load_model(options)
    method = model.method if model_path(options) else "kang-published"
    if not (speech.words and speech.syllables):
        return Outcome(method, EMPTY, notices=("There are no spoken words here, so there are no break indices.",))
    junctures = word_junctures(speech)
    probabilities = model.probabilities(junctures, syllable_tones(speech, junctures))
    levels: list[Cell] = model.levels(probabilities).tolist()
    # Nothing follows the last word: the utterance ends there, unless it is only the chosen time range that does.
    if speech.words[-1].end < recording.span.end - 0.1 or recording.covers(recording.annotation.grid.end - 0.05):
        probabilities[-1], levels[-1] = np.eye(4)[3], 3
    tier = Tier.of_points(TIER, zip(junctures.times.tolist(), map(str, levels), strict=True))
    kept = recording.annotation.grid.latest(TIER, is_interval=False) if options.existing_tiers == "keep" else None
    if kept:
        labels = {round(mark.start, 3): mark.text for mark in kept.labelled}
        levels = [labels.get(round(word.end, 3)) for word in speech.words]
    numbers = np.column_stack(
        [expected_index(probabilities), probabilities, duration_features(junctures)[:, :2], *junctures.cues.values()]
    )
    columns = ("word", "start", "end", "index", "expected_index", "p0", "p1", "p2", "p3", "penul", "post")
    rows = [
        (w.label, w.start, w.end, level, *row)
        for w, level, row in zip(speech.words, levels, numbers.tolist(), strict=True)
    ]
    tables = {"breaks": Table((*columns, *junctures.cues), rows)}
    return Outcome("kept" if kept else method, (kept or tier,), kept is None, tables)

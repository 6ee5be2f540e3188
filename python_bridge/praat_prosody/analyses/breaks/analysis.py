"""The `pbi` tier, and the table of each word's cues and probabilities."""

from pathlib import Path
from typing import Any

import numpy as np

from ...formats.break_labels import BREAKS
from ...formats.models import read_model
from ...formats.tables import Cell, Table
from ...formats.tier_finder import WORDS
from ...formats.tiers import Tier
from ...speech.literal import speech_for, word_junctures_for
from ..breaks.ensemble import TreeModel
from ..breaks.kang import KangModel, duration_features, expected_index, published_discriminant, syllable_tones
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Training, View, Work
from .options import BreakOptions

BREAK_TIER = "pbi"
SHIPPED_BREAK_MODEL = Path(__file__).parent / "data" / "breaks.json"
_EMPTY = (Tier.of_points(BREAK_TIER, ()),)
BreakModel = KangModel | TreeModel


def build_model(data: dict[str, Any]) -> BreakModel:
    return KangModel.from_json(data) if data["method"] in KangModel.METHODS else TreeModel.from_json(data)


def model_path(options: BreakOptions) -> Path | None:
    return options.breaks_model or (SHIPPED_BREAK_MODEL if options.breaks_method == "trees" else None)


def load_model(options: BreakOptions) -> BreakModel:
    path = model_path(options)
    return read_model(path, "breaks", build_model) if path else KangModel(published_discriminant())


def model_files(options: BreakOptions, encoding: str | None) -> dict[str, Path | None]:
    load_model(options)
    return {"breaks model": model_path(options)}


def refusal(work: Work[BreakOptions]) -> Outcome | None:
    """With no word tier, breaks asked for alone are an error; beside other analyses they are left out."""
    recording = work.recording
    if WORDS.noun in recording.annotation.used:
        return None
    if work.is_alone:
        raise recording.annotation.missing(WORDS, 'leave out "breaks"')
    grid = recording.annotation.grid
    remedy = f"Name one with {WORDS.flag} (tiers: {grid.listing()})." if grid.tiers else "Supply a TextGrid with one."
    return Outcome("left out", notices=(f"Break indices were left out, because there is no word tier. {remedy}",))


def run(work: Work[BreakOptions]) -> Outcome:
    recording, options = work.recording, work.options
    model = load_model(options)
    speech = speech_for(recording, literal=model.is_literal)
    method = model.method if model_path(options) else "kang-published"
    if not (speech.words and speech.syllables):
        return Outcome(method, _EMPTY, notices=("There are no spoken words here, so there are no break indices.",))
    junctures = word_junctures_for(recording, literal=model.is_literal)
    tones = syllable_tones(speech, junctures) if model.uses_tones else None
    probabilities = model.probabilities(junctures, tones)
    levels: list[Cell] = model.levels(probabilities).tolist()
    # Nothing follows the last word: the utterance ends there, unless it is only the chosen time range that does.
    if speech.words[-1].end < recording.span.end - 0.1 or recording.covers(recording.annotation.grid.end - 0.05):
        probabilities[-1], levels[-1] = np.eye(4)[3], 3
    tier = Tier.of_points(
        BREAK_TIER, ((word.end, str(level)) for word, level in zip(speech.labelled_words, levels, strict=True))
    )
    kept = recording.kept_tier(BREAK_TIER, is_interval=False)
    if kept:
        labels = {round(mark.start, 3): mark.text for mark in kept.labelled}
        levels = [labels.get(round(word.end, 3)) for word in speech.labelled_words]
    numbers = np.column_stack(
        [expected_index(probabilities), probabilities, duration_features(junctures)[:, :2], *junctures.cues.values()]
    )
    columns = ("word", "start", "end", "index", "expected_index", "p0", "p1", "p2", "p3", "penul", "post")
    rows = [
        (w.label, w.start, w.end, level, *row)
        for w, level, row in zip(speech.labelled_words, levels, numbers.tolist(), strict=True)
    ]
    tables = {"breaks": Table((*columns, *junctures.cues), rows)}
    return Outcome("kept" if kept else method, (kept or tier,), kept is None, tables, found=tuple(levels))


ANALYSIS = Analysis(
    name="breaks",
    options=BreakOptions,
    run=run,
    tiers=_EMPTY,
    refusal=refusal,
    limits=Limits(least_snr_db=8, least_clarity_db=7, reads_words=True),
    model_files=model_files,
    view=View("phrasing", place=2, panels=Deferred(__package__, "drawing", "panels")),
    training=Training(
        methods=("trees-lexical", "trees", *KangModel.METHODS),
        labels=BREAKS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.02,
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.05, tier=BREAK_TIER),
)

"""The `tunes` tier: one label for each recording, or for each interval of a tier."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...annotations.tier_finder import TierKind
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import RecordedLabel, middle
from ...corrections.slots import Draft
from ...errors import OptionError
from ...formats.models import read_model
from ...formats.tables import Cell, Table
from ...formats.tiers import Mark, Segment, Tier
from ..contract import Analysis, CorpusLearning, CorpusResults, Deferred, Outcome, Rerunning, Training, View, Work
from ..drawing import Chart
from .cues import CONTOUR_CUES, MeasuredTune, measure_tune, utterances
from .model import TRAINED, TuneModel
from .options import TuneOptions
from .tables import BY_CONDITION, CHOICES, CONTOURS, KINDS, TUNES, corpus_tunes

TUNE_TIER = "tunes"
UNKNOWN = "?"
# A tune with less confidence than this deserves a look.
DOUBTFUL_CONFIDENCE = 0.6
LABELLED_TUNES = TierKind("tune", "--tier", (("tune", "contour"), (TUNE_TIER,)), lambda tier: bool(tier.labelled))


def model_files(options: TuneOptions, encoding: str | None) -> dict[str, Path | None]:
    """The user's model, if any. It is read here, so that a bad one fails early."""
    if options.tunes_model:
        read_model(options.tunes_model, "tunes", TuneModel.from_json)
    elif not options.tunes and getattr(options, "existing_tiers", "") != "keep":
        raise _no_choice()
    return {"tunes model": options.tunes_model}


def _no_choice() -> OptionError:
    return OptionError("The tunes need a number of kinds or a model. Give --tunes N, or --tunes-model FILE.")


def run(work: Work[TuneOptions]) -> Outcome:
    """Label each utterance with its likeliest tune."""
    recording = work.recording
    spans = utterances(recording, work.options.tunes_tier)
    tunes = [measure_tune(recording.speech, span) for span in spans]
    model, found = _model(work.options, [tune for tune in tunes if tune]), []
    for span, tune in zip(spans, tunes, strict=True):
        label, confidence = UNKNOWN, 0.0
        if tune:
            probabilities = model.probabilities(tune.cues)
            label, confidence = (
                model.labels[int(np.argmax(probabilities))],
                probabilities.max() * (1 + tune.support) / 2,
            )
        found.append(RecordedLabel(Mark(span.start, span.end, label), (round(float(confidence), 2), span.label)))
    entries = work.slots[TUNE_TIER].admit(found)
    doubts = [doubt_about(entry.mark, entry.values[0]) for entry in entries if entry.values[0] < DOUBTFUL_CONFIDENCE]
    return Outcome(f"{model.method}, {len(model.labels)} kinds", drafts={TUNE_TIER: Draft(entries, doubts)})


def _model(options: TuneOptions, tunes: Sequence[MeasuredTune]) -> TuneModel:
    """The given model, which in a batch may be that of the corpus's kinds; else the kinds of this one recording."""
    if options.tunes_model:
        return read_model(options.tunes_model, "tunes", TuneModel.from_json)
    if not options.tunes:
        raise _no_choice()
    from .clustering import group_tunes

    return TuneModel.from_json(dict(group_tunes([tune.cues.tolist() for tune in tunes], options).model))


def read(work: Work[TuneOptions]) -> Outcome:
    """The table of the tunes in the tier, new or corrected, and their contours."""
    tier = work.earlier[TUNE_TIER]
    rows: list[list[Cell]] = []
    contours: list[list[Cell]] = []
    for label in tier.about(work.recording.selection.scope):
        mark, text = label.mark, " ".join(label.mark.text.split())
        confidence, interval = label.entry.values[:2] if label.entry else (None, None)
        rows.append([text, mark.start, mark.end, interval or None, None if label.is_edited else confidence])
        speech = work.measured_by(tier.origin_of(label), middle(mark)).speech
        if tune := measure_tune(speech, Segment(mark.start, mark.end)):
            contours.append([text, *tune.contour.round(2).tolist()])
    tables = {"tunes": Table(TUNES.names, rows), CONTOURS: Table(("tune", *CONTOUR_CUES), contours)}
    return Outcome("kept", tables=tables)


def _charts(tables: Mapping[str, Table]) -> dict[str, Chart]:
    from .reporting import tune_charts

    return tune_charts(tables)


ANALYSIS = Analysis(
    name="tunes",
    options=TuneOptions,
    run=run,
    tiers=(Tier.of_intervals(TUNE_TIER, ()),),
    read=read,
    tables={"tunes": TUNES, "tune-kinds": KINDS, "tunes-by-condition": BY_CONDITION, "tune-choices": CHOICES},
    by_default=False,
    model_files=model_files,
    rerunning=Rerunning(has_separate_labels=True),
    corpus=CorpusResults(
        tables=corpus_tunes,
        charts=_charts,
        learning=CorpusLearning(
            "tunes",
            "tunes_model",
            measure=Deferred(__package__, "cues", "corpus_examples"),
            learn=Deferred(__package__, "clustering", "group_tunes"),
        ),
    ),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View("tunes", place=7, panels=Deferred(__package__, "reporting", "panels")),
    training=Training(
        methods=(TRAINED,),
        labels=LABELLED_TUNES,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.01,
        skips_unlabelled=True,
        is_from_some_recordings=True,
    ),
)

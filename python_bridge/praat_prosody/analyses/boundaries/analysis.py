"""The `phrase-boundary` tier."""

from pathlib import Path

import numpy as np

from ...formats.break_labels import BREAKS
from ...formats.models import read_model
from ...formats.pitch import Contour
from ...formats.tables import Table
from ...formats.tiers import Tier
from ...speech.literal import speech_for, word_junctures_for
from ...speech.recording import Recording
from ...speech.units import Speech
from ..boundaries.boundary import Boundary, snap_to_words
from ..boundaries.cues import BoundaryModel
from ..boundaries.lowpass import low_pass, lowpass_boundaries
from ..boundaries.partial_abs import confirmed_boundaries
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Training, View, Work
from ..fujisaki.fit import plain_fit
from .boundary import at_labelled_ends
from .cues import signal_junctures
from .options import BoundaryOptions

BOUNDARY_TIER = "phrase-boundary"


SHIPPED_BOUNDARY_MODEL = Path(__file__).parent / "data" / "boundaries.json"


def model_path(options: BoundaryOptions) -> Path | None:
    return (options.boundaries_model or SHIPPED_BOUNDARY_MODEL) if options.boundaries_method == "cues" else None


def model_files(options: BoundaryOptions, encoding: str | None) -> dict[str, Path | None]:
    load_model(options)
    return {"boundaries model": model_path(options)}


def load_model(options: BoundaryOptions) -> BoundaryModel | None:
    path = model_path(options)
    return read_model(path, "boundaries", BoundaryModel.from_json) if path else None


def run(work: Work[BoundaryOptions]) -> Outcome:
    recording, options, speech = work.recording, work.options, work.recording.speech
    contours = {"filtered": lambda: _filtered_contour(speech)}
    if kept := recording.kept_tier(BOUNDARY_TIER, is_interval=False):
        rows = [(mark.start, mark.text.strip()) for mark in recording.in_span(kept).marks]
        return Outcome("kept", (kept,), False, {"boundaries": Table(("time", "strength"), rows)}, contours)
    boundaries = _find(recording, options)
    return Outcome(
        options.boundaries_method,
        (Tier.of_points(BOUNDARY_TIER, ((boundary.time, f"{boundary.strength:.2f}") for boundary in boundaries)),),
        tables={"boundaries": Table(("time", "strength"), [(b.time, b.strength) for b in boundaries])},
        contours=contours,
        found=tuple(boundaries),
    )


def _find(recording: Recording, options: BoundaryOptions) -> list[Boundary]:
    model, sensitivity = load_model(options), options.sensitivity
    speech = speech_for(recording, literal=model is not None and model.is_literal)
    if model is None:
        boundaries = lowpass_boundaries(speech, sensitivity=sensitivity)
        if options.boundaries_method == "lowpass-abs":
            boundaries = confirmed_boundaries(speech, boundaries)
    elif len(speech.syllables) < 2:
        boundaries = []
    elif speech.words and model.words:
        boundaries = model.between_words(
            word_junctures_for(recording, literal=model.is_literal), sensitivity=sensitivity
        )
    else:
        commands = (plain_fit(speech) if model.is_literal else recording.once(plain_fit)).commands
        boundaries = model.between_syllables(signal_junctures(speech, commands), sensitivity=sensitivity)
    return at_labelled_ends(snap_to_words(boundaries, speech.words), speech)


def _filtered_contour(speech: Speech) -> Contour:
    """For display the filter runs both ways, so that the curve does not lag behind F0."""
    voiced = np.flatnonzero(speech.weights)
    span = slice(voiced[0], voiced[-1] + 1)
    return Contour(speech.times[span], np.exp(low_pass(low_pass(speech.log_f0)[::-1])[::-1][span]))


ANALYSIS = Analysis(
    name="boundaries",
    options=BoundaryOptions,
    run=run,
    tiers=(Tier.of_points(BOUNDARY_TIER, ()),),
    limits=Limits(least_snr_db=8, least_clarity_db=7, reads_words=True),
    model_files=model_files,
    view=View(
        "phrasing",
        place=2,
        panels=Deferred(__package__, "drawing", "panels"),
        key="Phrasing: the filtered contour in blue, boundaries with their strengths in orange.",
    ),
    training=Training(
        methods=("cues",),
        labels=BREAKS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.03,
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.2, tier=BOUNDARY_TIER),
)

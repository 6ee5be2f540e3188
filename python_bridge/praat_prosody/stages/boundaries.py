"""The `phrase-boundary` tier."""

from pathlib import Path

import numpy as np

from ..boundaries.boundary import Boundary, snap_to_words
from ..boundaries.cues import BoundaryModel
from ..boundaries.lowpass import low_pass, lowpass_boundaries
from ..boundaries.partial_abs import confirmed_boundaries
from ..formats.models import read_model
from ..formats.pitch import Contour
from ..formats.tables import Table
from ..formats.tiers import Tier
from ..options import Options
from ..recording import Recording
from ..speech import Speech
from .outcome import SHIPPED_MODELS, Outcome

TIER = "phrase-boundary"
EMPTY = (Tier.of_points(TIER, ()),)


def model_path(options: Options) -> Path | None:
    return (
        (options.boundaries_model or SHIPPED_MODELS / "boundaries.json")
        if options.boundaries_method == "cues"
        else None
    )


def load_model(options: Options) -> BoundaryModel | None:
    path = model_path(options)
    return read_model(path, "boundaries", BoundaryModel.from_json) if path else None


def run(recording: Recording) -> Outcome:
    options, speech = recording.options, recording.speech
    contours = {"filtered": lambda: _filtered_contour(speech)}
    if options.existing_tiers == "keep" and (kept := recording.annotation.grid.latest(TIER, is_interval=False)):
        rows = [(mark.start, mark.text.strip()) for mark in recording.in_span(kept).marks]
        return Outcome("kept", (kept,), False, {"boundaries": Table(("time", "strength"), rows)}, contours)
    boundaries = _find(speech, options)
    return Outcome(
        options.boundaries_method,
        (Tier.of_points(TIER, ((boundary.time, f"{boundary.strength:.2f}") for boundary in boundaries)),),
        tables={"boundaries": Table(("time", "strength"), [(b.time, b.strength) for b in boundaries])},
        contours=contours,
    )


def _find(speech: Speech, options: Options) -> list[Boundary]:
    if model := load_model(options):
        return model.find(speech, sensitivity=options.sensitivity)
    boundaries = lowpass_boundaries(speech, sensitivity=options.sensitivity)
    if options.boundaries_method == "lowpass-abs":
        boundaries = confirmed_boundaries(speech, boundaries)
    return snap_to_words(boundaries, speech.words)


def _filtered_contour(speech: Speech) -> Contour:
    """For display the filter runs both ways, so that the curve does not lag behind F0."""
    voiced = np.flatnonzero(speech.weights)
    span = slice(voiced[0], voiced[-1] + 1)
    return Contour(speech.times[span], np.exp(low_pass(low_pass(speech.log_f0)[::-1])[::-1][span]))

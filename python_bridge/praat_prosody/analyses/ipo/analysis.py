"""The `ipo` tier, the table of movements, the close copy and the standardised contour."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...formats.models import read_model
from ...formats.pitch import Contour
from ...formats.tier_finder import TierKind
from ...formats.tiers import Segment, Tier
from ...speech.literal import speech_for
from ...speech.recording import Recording
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Training, View, Work
from ..ipo.close_copy import Lines, close_copy, stretches
from ..ipo.confirmation import confirmed
from ..ipo.inventory import Inventory, Movement, covering
from ..ipo.matching import audible_glides, glides_of, label_glides
from ..ipo.recogniser import Recogniser
from ..ipo.standardised import standardised_contour
from .inventory_files import inventory_path, read_inventory
from .options import TRAINING_METHODS, IpoOptions, IpoTrainingOptions
from .tables import movement_table

MOVEMENT_TIER = "ipo"
SHIPPED_IPO_MODELS = Path(__file__).parent / "data"
MOVEMENTS = TierKind(
    "pitch movement",
    "--tier",
    (("movements", "movement"), ("ipo",)),
    lambda tier: bool(tier.labelled),
    needs_intervals=True,
)


def model_path(options: IpoOptions) -> Path | None:
    shipped = None if options.ipo_method == "stylisation" else SHIPPED_IPO_MODELS / f"ipo-{options.ipo_method}.json"
    return options.ipo_model or shipped


def load_model(options: IpoOptions) -> Recogniser | None:
    path = model_path(options)
    return read_model(path, "ipo", Recogniser.from_json) if path else None


def model_files(options: IpoOptions, encoding: str | None) -> dict[str, Path | None]:
    load_model(options)
    read_inventory(options.ipo_inventory, encoding)
    return {"ipo model": model_path(options), "ipo inventory": inventory_path(options.ipo_inventory)}


def run(work: Work[IpoOptions]) -> Outcome:
    recording, options = work.recording, work.options
    speech, grid = recording.speech, recording.annotation.grid
    inventory = read_inventory(options.ipo_inventory, recording.options.encoding)
    kept = recording.kept_tier(MOVEMENT_TIER, is_interval=True)
    if kept:
        movements, method = [Movement(*mark, np.nan) for mark in recording.in_span(kept).labelled], "kept"
    else:
        # The tier covers the whole TextGrid, even one that starts earlier or ends later than its sound.
        start = grid.start if recording.options.start_time is None else recording.span.start
        end = grid.end if recording.options.end_time is None else recording.span.end
        movements, method = _label(recording, Segment(start, end), inventory, options)
    return Outcome(
        method,
        (kept or Tier.of_intervals(MOVEMENT_TIER, ((m.start, m.end, m.label) for m in movements)),),
        kept is None,
        {"movements": movement_table(movements, speech, inventory)},
        {
            "close-copy": lambda: _contour(close_copy(speech, tolerance=options.close_copy_tolerance)),
            "standardised": lambda: _contour(standardised_contour(movements, speech, inventory)),
        },
        found=tuple(movements),
    )


def _label(
    recording: Recording, whole: Segment, inventory: Inventory, options: IpoOptions
) -> tuple[list[Movement], str]:
    model = load_model(options)
    speech = speech_for(recording, literal=model is not None and model.is_literal)
    spans = stretches(speech)
    if model is None:
        lines = close_copy(speech, tolerance=options.close_copy_tolerance)
        moves = label_glides([glide for copy in lines for glide in audible_glides(copy)], speech, inventory)
        return covering(moves, spans, whole, inventory), f"stylisation, {inventory.name} inventory"
    found = model.recognise(speech, use_bigram=options.ipo_grammar == "bigram")
    german = read_inventory("german")
    if options.ipo_model or (options.ipo_method == "polynomial" and inventory == german):
        method = model.method if options.ipo_model else f"{model.method}, german inventory"
        return _extended(found, whole, model.pause_label), method
    moves = confirmed(found, speech, spans, german)
    if inventory != german:
        # The shipped models know the German labels; another inventory names their rises and falls anew.
        moves = label_glides(glides_of(moves, speech, spans, german), speech, inventory)
    return covering(moves, spans, whole, inventory), f"{model.method}, {inventory.name} inventory"


def _extended(movements: list[Movement], whole: Segment, pause: str | None) -> list[Movement]:
    """Reach the edges of `whole`. Digital silence before the frames is a pause, if the labels have one."""
    if pause is not None and movements[0].label != pause and movements[0].start - whole.start > 0.02:
        movements.insert(0, Movement(whole.start, movements[0].start, pause))
    movements[0] = replace(movements[0], start=whole.start)
    movements[-1] = replace(movements[-1], end=max(whole.end, movements[-1].start))
    return movements


def _contour(copies: Sequence[Lines]) -> Contour:
    times, semitones = (np.concatenate([np.zeros(0), *(getattr(c, k) for c in copies)]) for k in ("times", "semitones"))
    return Contour(times, 2 ** (semitones / 12))


ANALYSIS = Analysis(
    name="ipo",
    options=IpoOptions,
    run=run,
    tiers=(Tier.of_intervals(MOVEMENT_TIER, ()),),
    limits=Limits(least_snr_db=8, least_clarity_db=8),
    model_files=model_files,
    resyntheses={"close-copy": "Close copy", "standardised": "Standardised IPO contour"},
    view=View("ipo", place=3, panels=Deferred(__package__, "drawing", "panels"), key="IPO: the close copy in orange."),
    training=Training(
        methods=TRAINING_METHODS,
        labels=MOVEMENTS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.3,
        options=(IpoTrainingOptions,),
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.0, tier=MOVEMENT_TIER),
)

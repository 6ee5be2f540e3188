"""The IPO analysis: it writes the `ipo` tier, and gives the table of movements and the two stylised contours."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ...annotations.tier_finder import TierKind
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import Label, Origin, RecordedLabel, middle
from ...corrections.slots import Draft, LabelTiming, inside
from ...formats.pitch import Contour
from ...formats.tables import Table, stacked
from ...formats.tiers import Mark, Segment, Tier
from ...speech.model_formats import measurer_of, read_speech_model
from ...speech.pauses import speech_stretches
from ...speech.recording import Recording
from ...speech.repeats import measurements_of
from ...speech.units import Speech
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Rerunning, Training, View, Work
from .confirmation import confirmed, with_unsure_last_declination, within_stretches
from .inventory import Inventory, Movement, covering, inventory_from, inventory_path, read_inventory, recorded_inventory
from .matching import audible_glides, glides_of, label_glides
from .options import TRAINING_METHODS, IpoOptions, IpoTrainingOptions
from .recogniser import Recogniser
from .stylisation import Lines, close_copy, standardised_contour
from .tables import MOVEMENTS_GUIDE, movement_table
from .trained_inventory import checked_in_place, fitting_inventory

MOVEMENT_TIER = "ipo"
# A movement with less confidence than this deserves a look.
DOUBTFUL_CONFIDENCE = 0.3
SHIPPED_IPO_MODELS = Path(__file__).parent / "data"
MOVEMENTS = TierKind(
    "pitch movement",
    "--tier",
    (("movements", "movement"), ("ipo",)),
    lambda tier: bool(tier.labelled),
    needs_intervals=True,
)


def model_path(options: IpoOptions) -> Path | None:
    """The user's model or the method's shipped one; None for stylisation, which needs no model."""
    shipped = None if options.ipo_method == "stylisation" else SHIPPED_IPO_MODELS / f"ipo-{options.ipo_method}.json"
    return options.ipo_model or shipped


def load_model(options: IpoOptions) -> Recogniser | None:
    """The recogniser at `model_path`, if there is one."""
    path = model_path(options)
    return read_speech_model(path, "ipo", Recogniser.from_json) if path else None


def model_files(options: IpoOptions, encoding: str | None) -> dict[str, Path | None]:
    """The files that the options call for, by role. Each is read here, so that a bad one fails early."""
    load_model(options)
    read_inventory(options.ipo_inventory, encoding)
    return {"ipo model": model_path(options), "ipo inventory": inventory_path(options.ipo_inventory)}


def label_timing(recording: Recording) -> dict[str, LabelTiming]:
    """The tier's intervals follow each other without gaps."""
    return {MOVEMENT_TIER: LabelTiming(is_gapless=True)}


def conflict(work: Work[IpoOptions]) -> str:
    """Why new labels cannot join those that stay in the tier; empty if they can.

    A label such as 1 is a fall in one inventory and a rise in another, so a tier has only one inventory.
    """
    options, kept = work.options, _kept_inventory(work)
    if kept is None or options.ipo_inventory == IpoOptions.ipo_inventory:
        return ""
    kept_standards = inventory_from(kept).standards
    if kept_standards == read_inventory(options.ipo_inventory, work.recording.options.encoding).standards:
        return ""
    return (
        f'The labels that stay in "{work.slots[MOVEMENT_TIER].old.name}" are of another inventory. Those of '
        f'"{options.ipo_inventory}" cannot share a tier with them.'
    )


def run(work: Work[IpoOptions]) -> Outcome:
    """Label the movements, in the inventory of the labels that stay in the tier, or else in the chosen one."""
    recording, options, measured = work.recording, work.options, work.recording.selection.measured_span
    kept = _kept_inventory(work)
    inventory = inventory_from(kept) if kept else read_inventory(options.ipo_inventory, recording.options.encoding)
    # The tier covers the whole TextGrid, even one that starts earlier or ends later than its sound.
    start = recording.whole.start if recording.has_measured(-np.inf) else measured.start
    end = recording.whole.end if recording.has_measured(np.inf) else measured.end
    movements, method = _find_movements(recording, Segment(start, end), inventory, options)
    found = [RecordedLabel(Mark(m.start, m.end, m.label), (float(m.confidence),)) for m in movements]
    entries = work.slots[MOVEMENT_TIER].admit(inside(found, recording.whole, is_interval=True))
    doubts = [doubt_about(entry.mark, entry.values[0]) for entry in entries if entry.values[0] < DOUBTFUL_CONFIDENCE]
    constants = {"inventory": kept or recorded_inventory(options.ipo_inventory, inventory)}
    return Outcome(method, drafts={MOVEMENT_TIER: Draft(entries, doubts)}, constants=constants)


def read(work: Work[IpoOptions]) -> Outcome:
    """The table of the movements in the tier, new or corrected, and the close copy and the standardised contour."""
    recording, options, tier = work.recording, work.options, work.earlier[MOVEMENT_TIER]
    speech, span = recording.speech, recording.span

    def inventory_of(origin: Origin | None) -> Inventory:
        if origin is None or "inventory" not in origin.constants or options.ipo_inventory != IpoOptions.ipo_inventory:
            return read_inventory(options.ipo_inventory, recording.options.encoding)
        return inventory_from(origin.constants["inventory"])

    def origin_and_speech(label: Label) -> tuple[Origin | None, Speech]:
        origin = tier.origin_of(label)
        return origin, work.measured_by(origin, middle(label.mark)).speech

    # Each row is measured as the run that made its label measured the speech, and read in that run's inventory.
    parts = []
    for (origin, run_speech), labels in groupby(tier.about(recording.selection.scope), origin_and_speech):
        parts.append(movement_table([_movement(label) for label in labels], run_speech, inventory_of(origin)))
    movements = [_movement(label) for label in tier.labels]
    inventory = inventory_of(tier.origin_at((span.start + span.end) / 2))
    return Outcome(
        "kept",
        tables={"movements": stacked([Table(MOVEMENTS_GUIDE.names), *parts])},
        contours={
            "close-copy": lambda: _contour(close_copy(speech, tolerance=options.close_copy_tolerance)),
            "standardised": lambda: _contour(standardised_contour(movements, speech, inventory)),
        },
        found=tuple(movements),
    )


def _kept_inventory(work: Work[IpoOptions]) -> Any:
    """The inventory of the labels that stay in the tier, as its record has it; None if none stay, or it is unknown."""
    slot = work.slots[MOVEMENT_TIER]
    origins = (slot.old.origin_of(label) for label in slot.held)
    return next((origin.constants["inventory"] for origin in origins if origin and origin.constants), None)


def _movement(label: Label) -> Movement:
    """The movement that a label stands for. Its confidence is NaN if the user has made or changed the label."""
    confidence = label.entry.values[0] if label.entry and not label.is_edited else np.nan
    return Movement(label.mark.start, label.mark.end, label.mark.text.strip(), confidence)


def _find_movements(
    recording: Recording, whole: Segment, inventory: Inventory, options: IpoOptions
) -> tuple[list[Movement], str]:
    """The movements that cover `whole`, and the description of the method for the record."""
    model, is_checked = load_model(options), options.ipo_check == "contour"
    speech = measurer_of(model).speech(recording)
    spans = speech_stretches(speech)
    unchecked = "" if is_checked else ", unchecked"
    if model is None:
        lines = close_copy(speech, tolerance=options.close_copy_tolerance)
        moves = label_glides([glide for copy in lines for glide in audible_glides(copy)], speech, inventory)
        moves = confirmed(moves, speech, spans, inventory) if is_checked else moves
        return covering(moves, spans, whole, inventory), f"stylisation, {inventory.name} inventory{unchecked}"
    is_shipped_network = options.ipo_method == "network" and not options.ipo_model
    _, *repeats = measurements_of(recording, repeats=1 if is_shipped_network else 0)
    found = model.recognise(
        speech, repeats=[repeat.speech for repeat in repeats], use_bigram=options.ipo_grammar == "bigram"
    )
    if options.ipo_model:
        model_inventory = model.inventory or fitting_inventory(model.labels, inventory)
        if model_inventory and is_checked:
            found = checked_in_place(found, speech, model_inventory)
        return _extended(found, whole, model.pause_label), model.method + unchecked
    german = read_inventory("german")
    method = f"{model.method}, {inventory.name} inventory{unchecked}"
    if inventory == german and not is_checked:
        return _extended(found, whole, model.pause_label), method
    moves = confirmed(found, speech, spans, german) if is_checked else within_stretches(found, spans, german)
    if inventory != german:
        # The shipped models know the German labels; another inventory names their rises and falls anew.
        moves = label_glides(glides_of(moves, speech, spans, german), speech, inventory)
    covered = covering(moves, spans, whole, inventory)
    return with_unsure_last_declination(covered, speech, spans) if is_checked else covered, method


def _extended(movements: list[Movement], whole: Segment, pause: str | None) -> list[Movement]:
    """The movements, extended to the edges of `whole`.

    Digital silence before the first frame gets the label `pause`, if the model has such a label.
    """
    if pause is not None and movements[0].label != pause and movements[0].start - whole.start > 0.02:
        movements.insert(0, Movement(whole.start, movements[0].start, pause))
    movements[0] = replace(movements[0], start=whole.start)
    movements[-1] = replace(movements[-1], end=max(whole.end, movements[-1].start))
    return movements


def _contour(stretches: Sequence[Lines]) -> Contour:
    """The turning points of all stretches as one contour in Hz."""
    times = np.concatenate([np.zeros(0), *(lines.times for lines in stretches)])
    semitones = np.concatenate([np.zeros(0), *(lines.semitones for lines in stretches)])
    return Contour(times, 2 ** (semitones / 12))


ANALYSIS = Analysis(
    name="ipo",
    options=IpoOptions,
    run=run,
    tiers=(Tier.of_intervals(MOVEMENT_TIER, ()),),
    read=read,
    tables={"movements": MOVEMENTS_GUIDE},
    limits=Limits(least_snr_db=9, least_clarity_db=12),
    model_files=model_files,
    rerunning=Rerunning(label_timing=label_timing, conflict=conflict, recorded_options=("ipo_inventory",)),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View(
        "ipo",
        place=3,
        panels=Deferred(__package__, "reporting", "panels"),
        key="IPO: the close copy in orange.",
        resyntheses={"close-copy": "Close copy", "standardised": "Standardised IPO contour"},
    ),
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

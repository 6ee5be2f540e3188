"""The `ipo` tier, the table of movements, the close copy and the standardised contour."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..formats.inventories import read_inventory
from ..formats.models import read_model
from ..formats.pitch import Contour
from ..formats.tables import Cell, Table
from ..formats.tiers import Tier
from ..ipo.close_copy import Lines, close_copy, stretches
from ..ipo.confirmation import confirmed
from ..ipo.inventory import Inventory, Movement, covering
from ..ipo.matching import audible_glides, ends_phrase, excursion, glides_of, label_glides, last_voice
from ..ipo.recogniser import Recogniser
from ..ipo.standardised import standardised_contour
from ..options import Options
from ..recording import Recording
from ..speech import Segment, Speech
from .outcome import SHIPPED_MODELS, Outcome

TIER = "ipo"
EMPTY = (Tier.of_intervals(TIER, ()),)
COLUMNS = ("label", "start", "end", "function", "size_semitones", "duration", "slope_semitones_per_s")


def model_path(options: Options) -> Path | None:
    shipped = None if options.ipo_method == "stylisation" else SHIPPED_MODELS / f"ipo-{options.ipo_method}.json"
    return options.ipo_model or shipped


def load_model(options: Options) -> Recogniser | None:
    path = model_path(options)
    return read_model(path, "ipo", Recogniser.from_json) if path else None


def run(recording: Recording) -> Outcome:
    options, speech, grid = recording.options, recording.speech, recording.annotation.grid
    inventory = read_inventory(options.ipo_inventory, options.encoding)
    kept = grid.latest(TIER, is_interval=True) if options.existing_tiers == "keep" else None
    if kept:
        movements, method = [Movement(*mark, np.nan) for mark in recording.in_span(kept).labelled], "kept"
    else:
        # The tier covers the whole TextGrid, even one that starts earlier or ends later than its sound.
        start = grid.start if options.start_time is None else recording.span.start
        end = grid.end if options.end_time is None else recording.span.end
        movements, method = _label(speech, Segment(start, end), inventory, options)
    return Outcome(
        method,
        (kept or Tier.of_intervals(TIER, ((m.start, m.end, m.label) for m in movements)),),
        kept is None,
        {"movements": _table(movements, speech, inventory)},
        {
            "close-copy": lambda: _contour(close_copy(speech, tolerance=options.close_copy_tolerance)),
            "standardised": lambda: _contour(standardised_contour(movements, speech, inventory)),
        },
    )


def _label(speech: Speech, whole: Segment, inventory: Inventory, options: Options) -> tuple[list[Movement], str]:
    spans, model = stretches(speech), load_model(options)
    if model is None:
        lines = close_copy(speech, tolerance=options.close_copy_tolerance)
        moves = label_glides([glide for copy in lines for glide in audible_glides(copy)], speech, inventory)
        return covering(moves, spans, whole, inventory), f"stylisation, {inventory.name} inventory"
    found = model.recognise(speech, use_bigram=options.ipo_grammar == "bigram")
    german = read_inventory("german")
    if options.ipo_model or (options.ipo_method == "polynomial" and inventory == german):
        return _extended(found, whole, model.pause_label), model.method + (
            "" if options.ipo_model else ", german inventory"
        )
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


def _table(movements: Sequence[Movement], speech: Speech, inventory: Inventory) -> Table:
    last_voices = [last_voice(speech, span) for span in stretches(speech)]
    onsets, rows = [syllable.vowel_onset for syllable in speech.syllables], list[tuple[Cell, ...]]()
    for movement in movements:
        standard, duration = inventory.get(movement.label), movement.end - movement.start
        if standard is not None and standard.shape == "pause":
            continue
        function = standard.function(ends_phrase=ends_phrase(movement, last_voices)) if standard else None
        near = bisect_left(onsets, movement.start)
        syllable = min(
            speech.syllables[max(near - 2, 0) : near + 2],
            key=lambda s: abs((standard.onset_in(s) if standard else s.vowel_onset) - movement.start),
            default=None,
        )
        position = (syllable.vowel_onset, movement.start - syllable.vowel_onset) if syllable else (None, None)
        size = excursion(speech, movement)
        slope = size / duration if duration > 0 else None
        rows.append(
            (
                movement.label,
                movement.start,
                movement.end,
                function,
                size,
                duration,
                slope,
                *position,
                movement.confidence,
            )
        )
    return Table((*COLUMNS, "vowel_onset", "start_delay", "confidence"), rows)


def _contour(copies: Sequence[Lines]) -> Contour:
    times, semitones = (np.concatenate([np.zeros(0), *(getattr(c, k) for c in copies)]) for k in ("times", "semitones"))
    return Contour(times, 2 ** (semitones / 12))

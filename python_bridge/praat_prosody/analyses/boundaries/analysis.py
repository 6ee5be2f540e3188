"""The boundary analysis: it writes the `phrase-boundary` tier, and reads the table of boundaries from it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...annotations.break_labels import BREAKS
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import Label, RecordedLabel
from ...corrections.slots import Draft, LabelTiming
from ...formats.pitch import Contour
from ...formats.tiers import Mark, Segment, Tier
from ...speech.junctures import syllable_junctures
from ...speech.model_formats import measurer_of, read_speech_model
from ...speech.recording import Recording
from ...speech.units import Speech
from ...speech.whisper import whisper_files
from ..changed_words import inside_words_doubt
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Rerunning, Training, View, Work
from ..fujisaki.result import plain_fit
from ..whisper_cues import WHISPER, whisper_cues, whisper_name, whisper_notices, whisper_odds
from ..wording import Wording, shipped_wording_model, with_odds
from ..written_words import written_words
from .boundary import Boundary, at_labelled_ends, snap_to_words
from .cues import COMMAND_CUE, SHIPPED_BOUNDARY_MODEL, BoundaryModel, with_command_cue
from .lowpass import confirmed_boundaries, low_pass, lowpass_boundaries
from .options import BoundaryOptions
from .tables import BOUNDARIES_GUIDE, boundary_table, strength_of

BOUNDARY_TIER = "phrase-boundary"
# A boundary weaker than this deserves a look.
DOUBTFUL_STRENGTH = 0.7
# A boundary counts as found by a point this many seconds away.
TOLERANCE = 0.2


def model_path(options: BoundaryOptions) -> Path | None:
    """The user's model or the shipped one; None for the low-pass methods, which have no model."""
    is_lowpass = options.boundaries_method.startswith("lowpass")
    return None if is_lowpass else options.boundaries_model or SHIPPED_BOUNDARY_MODEL


def model_files(options: BoundaryOptions, encoding: str | None) -> dict[str, Path | None]:
    """The files that the options call for, by role. Each is read here, so that a bad one fails early."""
    of_whisper = whisper_files(options.whisper_model) if _wants_whisper(load_model(options), options) else {}
    return {"boundaries model": model_path(options), **of_whisper}


def _wants_whisper(model: BoundaryModel | None, options: BoundaryOptions) -> bool:
    return model is not None and (options.boundaries_method == WHISPER or bool(model.whisper_model))


def load_model(options: BoundaryOptions) -> BoundaryModel | None:
    """The model at `model_path`, if there is one."""
    path = model_path(options)
    return read_speech_model(path, "boundaries", BoundaryModel.from_json) if path else None


def label_timing(recording: Recording) -> dict[str, LabelTiming]:
    """How far apart, in seconds, two labels may be and still mark the same boundary.

    Between words a boundary has one place; the signal alone may put it a little earlier or later.
    """
    return {BOUNDARY_TIER: LabelTiming(same_event=0.05 if recording.speech.words else 0.15)}


def run(work: Work[BoundaryOptions]) -> Outcome:
    """Find the boundaries, and label each with its strength."""
    found = []
    for boundary in _find(work.recording, work.options):
        time, strength = float(boundary.time), float(boundary.strength)
        found.append(RecordedLabel(Mark(time, time, f"{strength:.2f}"), (strength,)))
    entries = work.slots[BOUNDARY_TIER].admit(found)
    doubts = [doubt_about(entry.mark, entry.values[0]) for entry in entries if entry.values[0] < DOUBTFUL_STRENGTH]
    method, notices = _method_used(work.recording, work.options)
    return Outcome(method, drafts={BOUNDARY_TIER: Draft(entries, doubts)}, notices=notices)


def _method_used(recording: Recording, options: BoundaryOptions) -> tuple[str, tuple[str, ...]]:
    """The method's name for the record, and any notices about Whisper's part in it."""
    model = load_model(options)
    if model is None or not _wants_whisper(model, options):
        return options.boundaries_method, ()
    if not model.words:
        return "cues", (
            "Whisper was not used for the boundaries, because your model was trained without words. Train it again.",
        )
    if not model.measurer.speech(recording).words:
        return "cues", ("Whisper was not used for the boundaries, because there are no words. Add --transcribe.",)
    notices = whisper_notices(recording, whisper_cues(recording, model.measurer), model.whisper_model)
    return f"{WHISPER}, {whisper_name(recording)}", tuple(notices)


def read(work: Work[BoundaryOptions]) -> Outcome:
    """The table of the boundaries in the tier, new or corrected, and the low-passed contour."""
    recording, tier = work.recording, work.earlier[BOUNDARY_TIER]
    labels = tier.about(recording.selection.scope)
    # Only these methods put every boundary between two words.
    by_cues = {origin.serial for origin in tier.origins if origin.method.startswith(("cues", WHISPER))}
    ours = [label.mark for label in labels if label.entry and label.has_our_times and label.entry.serial in by_cues]
    # A boundary stands at the end of a word as it is labelled, or as it is spoken if a pause is labelled with it.
    pairs = zip(recording.speech.labelled_words, recording.speech.words, strict=True)
    words = [Segment(labelled.start, min(labelled.end, spoken.end), labelled.label) for labelled, spoken in pairs]
    return Outcome(
        "kept",
        tables={"boundaries": boundary_table(labels)},
        contours={"filtered": lambda: _filtered_contour(recording.speech, work.options.lowpass_corner)},
        doubts=inside_words_doubt(tier.name, ours, words),
        found=tuple(_boundary(label) for label in labels),
    )


def _boundary(label: Label) -> Boundary:
    """The boundary that a label stands for. Its strength is NaN if the label is no number."""
    strength = strength_of(label)
    return Boundary(label.mark.start, strength if isinstance(strength, float) else np.nan)


def _find(recording: Recording, options: BoundaryOptions) -> list[Boundary]:
    """The boundaries by the chosen method, moved to the ends of words if there is a word tier."""
    model, sensitivity = load_model(options), options.sensitivity
    speech = measurer_of(model).speech(recording)
    if model is None:
        boundaries = lowpass_boundaries(speech, sensitivity=sensitivity, corner_hz=options.lowpass_corner)
        if options.boundaries_method == "lowpass-abs":
            boundaries = confirmed_boundaries(speech, boundaries)
    elif len(speech.syllables) < 2:
        boundaries = []
    elif speech.words and model.words:
        boundaries = _between_words(recording, model, options)
    else:
        junctures = speech.once(syllable_junctures)
        if COMMAND_CUE in model.syllables.cues:
            phrases = model.measurer.once(recording, plain_fit).commands.phrases
            junctures = with_command_cue(junctures, [(phrase.onset, phrase.magnitude) for phrase in phrases])
        boundaries = model.between_syllables(junctures, sensitivity=sensitivity)
    return at_labelled_ends(snap_to_words(boundaries, speech.words), speech)


def _between_words(recording: Recording, model: BoundaryModel, options: BoundaryOptions) -> list[Boundary]:
    """The boundaries by the model's trees for words, the wording, and Whisper if it is wanted."""
    assert model.words is not None
    junctures = model.measurer.word_junctures(recording)
    of_whisper = whisper_cues(recording, model.measurer) if _wants_whisper(model, options) else {}
    junctures = replace(junctures, cues=junctures.cues | of_whisper)
    written = written_words(recording, model.measurer.speech(recording)) if options.punctuation else ()
    wording = Wording.of(junctures.words, junctures.cues, options, written)
    by_trees = model.strengths(model.words, junctures)
    odds = wording.odds(shipped_wording_model(), by_trees, with_forms=model.weighs_wording)
    if of_whisper and not model.whisper_model:
        odds = odds * whisper_odds(with_odds(by_trees, odds), of_whisper)
    return model.between_words(junctures, sensitivity=options.sensitivity, odds=odds)


def _filtered_contour(speech: Speech, corner_hz: float) -> Contour:
    """The low-passed F0 in Hz, for display. The filter runs both ways, so that the curve does not lag behind F0."""
    voiced = np.flatnonzero(speech.weights)
    span = slice(voiced[0], voiced[-1] + 1)
    forwards = low_pass(speech.log_f0, corner_hz)
    both_ways = low_pass(forwards[::-1], corner_hz)[::-1]
    return Contour(speech.times[span], np.exp(both_ways[span]))


ANALYSIS = Analysis(
    name="boundaries",
    options=BoundaryOptions,
    run=run,
    tiers=(Tier.of_points(BOUNDARY_TIER, ()),),
    read=read,
    tables={"boundaries": BOUNDARIES_GUIDE},
    limits=Limits(least_snr_db=9, least_clarity_db=6, reads_words=True),
    model_files=model_files,
    rerunning=Rerunning(label_timing=label_timing),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View(
        "phrasing",
        place=2,
        panels=Deferred(__package__, "reporting", "panels"),
        key="Phrasing: the filtered contour in blue, boundaries with their strengths in orange.",
    ),
    training=Training(
        methods=("cues", WHISPER),
        labels=BREAKS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.03,
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=TOLERANCE, tier=BOUNDARY_TIER),
)

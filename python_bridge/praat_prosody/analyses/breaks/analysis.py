"""The break index analysis: it writes the `pbi` tier, and reads the table of each word's cues and probabilities."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...annotations.break_labels import BREAKS
from ...annotations.tier_finder import WORDS
from ...annotations.word_forms import punctuation_of
from ...arrays import FloatArray
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import RecordedLabel
from ...corrections.slots import Draft, LabelTiming
from ...formats.tiers import Mark, Tier
from ...speech.model_formats import Measurer, read_speech_model
from ...speech.recording import Recording
from ...speech.whisper import whisper_files
from ..contract import (
    Analysis,
    Deferred,
    Evaluation,
    Inputs,
    Limits,
    Outcome,
    Rerunning,
    Training,
    View,
    Work,
)
from ..whisper_cues import WHISPER, whisper_cues, whisper_name, whisper_notices, whisper_odds
from ..wording import Wording, shipped_wording_model
from ..written_words import written_words
from .kang_lda import KangModel, expected_index, published_discriminant, syllable_tones
from .options import BreakOptions
from .tables import BREAKS_GUIDE, LABEL_REACH, break_table
from .trees import TreeModel

BREAK_TIER = "pbi"
SHIPPED_BREAK_MODEL = Path(__file__).parent / "data" / "breaks.json"
# A label deserves a look if the other side of the line between minor and major is more probable than this.
DOUBTFUL_PROBABILITY = 0.25
BreakModel = KangModel | TreeModel


def build_model(data: dict[str, Any]) -> BreakModel:
    """The model that a file's content describes: one of Kang et al.'s, or boosted trees."""
    return KangModel.from_json(data) if data["method"] in KangModel.METHODS else TreeModel.from_json(data)


def model_path(options: BreakOptions) -> Path | None:
    """The user's model or the shipped one; None for Kang et al.'s published statistics, which need no file."""
    return options.breaks_model or (None if options.breaks_method == "kang" else SHIPPED_BREAK_MODEL)


def load_model(options: BreakOptions) -> BreakModel:
    """The model at `model_path`, or else the LDA from Kang et al.'s published statistics."""
    path = model_path(options)
    return read_speech_model(path, "breaks", build_model) if path else KangModel(published_discriminant())


def model_files(options: BreakOptions, encoding: str | None) -> dict[str, Path | None]:
    """The files that the options call for, by role. Each is read here, so that a bad one fails early."""
    of_whisper = whisper_files(options.whisper_model) if _uses_whisper(load_model(options), options) else {}
    return {"breaks model": model_path(options), **of_whisper}


def _uses_whisper(model: BreakModel, options: BreakOptions) -> bool:
    return options.breaks_method == WHISPER or bool(model.whisper_model)


def without_words(work: Work[BreakOptions]) -> Outcome | None:
    """The outcome for a recording that has no word tier; None if it has one.

    Breaks that were asked for alone are then an error. Beside other analyses they are left out, with a notice.
    """
    recording = work.recording
    if WORDS.noun in recording.annotation.used:
        return None
    if work.is_alone:
        raise recording.annotation.missing(WORDS, 'leave out "breaks"')
    grid = recording.annotation.grid
    remedy = f"Name one with {WORDS.flag} (tiers: {grid.listing()})." if grid.tiers else "Supply a TextGrid with one."
    remedy += " Or have Whisper recognise the words, with --transcribe."
    return Outcome("left out", notices=(f"Break indices were left out, because there is no word tier. {remedy}",))


def label_timing(recording: Recording) -> dict[str, LabelTiming]:
    """How far apart, in seconds, two labels may be and still mark the same break."""
    return {BREAK_TIER: LabelTiming(same_event=LABEL_REACH)}


def run(work: Work[BreakOptions]) -> Outcome:
    """Give each spoken word a break index, at its end."""
    recording, options = work.recording, work.options
    model = load_model(options)
    method = model.method if model_path(options) else "kang-published"
    entries = work.slots[BREAK_TIER].admit(_labels(recording, model, options))
    doubts = list(filter(None, map(_doubt, entries)))
    notices = _notices(recording, options) if entries else ("No spoken word ends here, so there are no break indices.",)
    if _uses_whisper(model, options):
        method = f"{method if options.breaks_model else WHISPER}, {whisper_name(recording)}"
        if entries:
            notices += tuple(whisper_notices(recording, whisper_cues(recording, model.measurer), model.whisper_model))
    return Outcome(
        method,
        drafts={BREAK_TIER: Draft(entries, doubts)},
        constants=model.measurer.record_constants(),
        notices=notices,
    )


def read(work: Work[BreakOptions]) -> Outcome:
    """The table of the break indices in the tier, new or corrected."""

    def predict(recording: Recording) -> tuple[list[RecordedLabel], Measurer]:
        model = load_model(work.options)
        return _labels(recording, model, work.options), model.measurer

    table, doubts = break_table(work, work.earlier[BREAK_TIER], predict)
    indices = tuple(row["index"] for row in table.records())
    return Outcome("kept", tables={"breaks": table}, doubts=doubts, found=indices)


def _notices(recording: Recording, options: BreakOptions) -> tuple[str, ...]:
    if options.punctuation and not any(map(punctuation_of, written_words(recording, recording.speech))):
        return (
            "--punctuation changed nothing, because neither the word tier nor a transcript has a punctuation mark. "
            "Put the transcript into a tier of utterances, or give it with --transcript.",
        )
    return ()


def _labels(recording: Recording, model: BreakModel, options: BreakOptions) -> list[RecordedLabel]:
    """A label for each spoken word that was measured.

    Its values are the probabilities of the four levels, the probability of a hesitation, and the hesitation's kind.
    With Whisper, the cells of `tables.EVIDENCE` follow.
    """
    speech = model.measurer.speech(recording)
    if not (speech.words and speech.syllables):
        return []
    junctures = model.measurer.word_junctures(recording)
    of_whisper = whisper_cues(recording, model.measurer) if _uses_whisper(model, options) else {}
    junctures = replace(junctures, cues=junctures.cues | of_whisper)
    written = written_words(recording, speech) if options.punctuation else ()
    wording, wording_model = Wording.of(junctures.words, junctures.cues, options, written), shipped_wording_model()
    probabilities = model.probabilities(junctures, syllable_tones(speech, junctures) if model.uses_tones else None)
    odds = wording.odds(wording_model, probabilities[:, 2:].sum(axis=1), with_forms=model.weighs_wording)
    probabilities = _with_major_odds(probabilities, odds)
    own = np.full(len(probabilities), np.nan) if model.whisper_model else probabilities[:, 2:].sum(axis=1)
    if of_whisper and not model.whisper_model:
        probabilities = _with_major_odds(probabilities, whisper_odds(own, of_whisper))
    if options.break_index == "weighted":
        levels = np.rint(expected_index(probabilities)).astype(int).tolist()
    else:
        levels = model.levels(probabilities).tolist()
    # Nothing follows the last word. A time range is measured with so much around it that this holds there too.
    probabilities[-1], levels[-1] = np.eye(4)[3], 3
    hesitating, kinds = wording.hesitations(wording_model, probabilities[:, 2:].sum(axis=1))
    values = np.column_stack([probabilities, hesitating.round(4)]).tolist()
    evidence = np.column_stack([own, *of_whisper.values()]).round(4).tolist() if of_whisper else [[]] * len(kinds)
    return [
        RecordedLabel(
            Mark(word.end, word.end, str(level)), (*numbers, kind, *("" if math.isnan(x) else x for x in more))
        )
        for word, level, numbers, kind, more in zip(speech.labelled_words, levels, values, kinds, evidence, strict=True)
    ]


def _with_major_odds(probabilities: FloatArray, odds: FloatArray) -> FloatArray:
    """The probabilities of the four levels after the odds of 2 and 3 have been multiplied by `odds`."""
    changed = np.column_stack([probabilities[:, :2], probabilities[:, 2:] * odds[:, None]])
    return changed / changed.sum(axis=1, keepdims=True)


def _doubt(entry: RecordedLabel) -> Mark | None:
    """A doubt if the label deserves a look.

    Only the choice between major and minor is doubted, since labelling schemes differ on where 0 ends and 1 begins.
    """
    major = sum(entry.values[2:4])
    other, reason = (1 - major, "minor?") if entry.mark.text in ("2", "3") else (major, "major?")
    return doubt_about(entry.mark, 1 - other, reason) if other > DOUBTFUL_PROBABILITY else None


ANALYSIS = Analysis(
    name="breaks",
    options=BreakOptions,
    run=run,
    tiers=(Tier.of_points(BREAK_TIER, ()),),
    read=read,
    tables={"breaks": BREAKS_GUIDE},
    inputs=Inputs(if_missing=without_words),
    limits=Limits(least_snr_db=9, least_clarity_db=8, reads_words=True),
    model_files=model_files,
    rerunning=Rerunning(label_timing=label_timing),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View("phrasing", place=2, panels=Deferred(__package__, "reporting", "panels")),
    training=Training(
        methods=("trees-lexical", "trees", *KangModel.METHODS, WHISPER),
        labels=BREAKS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.02,
        skips_unlabelled=True,
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.05, tier=BREAK_TIER),
)

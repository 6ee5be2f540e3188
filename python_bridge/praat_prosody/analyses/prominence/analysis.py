"""The `prominence` tier, and the table of each word's prominence and accented syllable."""

from pathlib import Path

from ...annotations.accents import ACCENTS, accent_scale
from ...annotations.labels import number_in
from ...corrections.recorded_tier import Label, RecordedLabel, RecordedTier, middle
from ...formats.tables import Cell, Table
from ...formats.tiers import Mark, Segment, Tier, span_at
from ...speech.recording import Recording
from ..contract import (
    Analysis,
    Deferred,
    Draft,
    Evaluation,
    Limits,
    Outcome,
    Training,
    View,
    Work,
    doubt_about,
)
from .accent_network import SHIPPED_ACCENT_NETWORK, accent_scores
from .cues import read_word_list
from .model import DOUBTFUL_VALUES, SHIPPED_PROMINENCE_MODEL, WORDS, Measured, load_model, measure
from .options import AccentLabelOptions, ProminenceOptions
from .tables import PROMINENCE
from .units import Unit, accent_place, units_of

PROMINENCE_TIER = "prominence"
# With fewer words, too few may be function words to tell the language.
_WORDS_TO_TELL_A_LANGUAGE = 15


def model_files(options: ProminenceOptions, encoding: str | None) -> dict[str, Path | None]:
    load_model(options.prominence_model)
    if options.function_words:
        read_word_list(options.function_words, encoding)
    return {
        "prominence model": options.prominence_model or SHIPPED_PROMINENCE_MODEL,
        "accent listener": SHIPPED_ACCENT_NETWORK,
        "function words": options.function_words,
    }


def run(work: Work[ProminenceOptions]) -> Outcome:
    options, measured = work.options, measure(work.recording, work.options)
    values = load_model(options.prominence_model).probabilities(measured.cues, measured.unit_kind)
    found = [
        RecordedLabel(Mark(unit.labelled.start, unit.labelled.end, f"{value:.2f}"), (value,))
        for unit, value in zip(measured.units, values.tolist(), strict=True)
    ]
    entries, (low, high) = work.slots[PROMINENCE_TIER].admit(found), DOUBTFUL_VALUES
    doubts = [doubt_about(entry.mark) for entry in entries if low < entry.values[0] < high]
    method = "trained" if options.prominence_model else "listener"
    return Outcome(
        f"{method}, of {measured.unit_kind}" + ", with function words" * any(measured.classes),
        drafts={PROMINENCE_TIER: Draft(entries, doubts)},
        notices=_notices(measured, options),
    )


def _notices(measured: Measured, options: ProminenceOptions) -> tuple[str, ...]:
    if measured.unit_kind != WORDS:
        return ("There is no word tier, so prominence is that of syllables, and less sure. Align a transcript first.",)
    if (
        options.prominence_cues == "all"
        and len(measured.units) >= _WORDS_TO_TELL_A_LANGUAGE
        and not any(measured.classes)
    ):
        return (
            "No list of function words fits this language, so prominence rests on the sound alone. It was not tested "
            "on tone languages, where pitch tells words apart. Give a list with --function-words, or train a model.",
        )
    return ()


def read(work: Work[ProminenceOptions]) -> Outcome:
    tier = work.earlier[PROMINENCE_TIER]
    scale = accent_scale(label.mark.text for label in tier.labels)
    rows, units = [], dict[int, tuple[list[Unit], list[Segment]]]()
    for label in tier.about(work.recording.selection.scope):
        recording = work.measured_by(tier.origin_of(label), middle(label.mark))
        if id(recording) not in units:
            own = units_of(recording.speech)
            units[id(recording)] = own, [unit.labelled for unit in own]
        own, spans = units[id(recording)]
        index = span_at(spans, middle(label.mark))
        word, *place = _unit_cells(recording, None if index is None else own[index])
        rows.append(
            (word, label.mark.start, label.mark.end, _value(label), int(scale.is_accent(label.mark.text)), *place)
        )
    table = Table(PROMINENCE.names, rows)
    return Outcome("kept", tables={"prominence": table}, found=table, notices=_reading_notice(tier, scale.description))


def _unit_cells(recording: Recording, unit: Unit | None) -> list[Cell]:
    if unit is None:
        return [None] * 6
    number, syllable, time = accent_place(unit, recording.speech, recording.once(accent_scores))
    return [unit.labelled.label or None, number, max(len(unit.syllables), 1), syllable.start, syllable.end, time]


def _value(label: Label) -> Cell:
    number = number_in(label.mark.text)
    return label.mark.text.strip() if number is None else number


def _reading_notice(tier: RecordedTier, description: str) -> tuple[str, ...]:
    if tier.origins and all(number_in(label.mark.text) is not None for label in tier.labels):
        return ()
    return (f'In tier "{tier.name}", {description} were read as accents; so was any text among numbers.',)


ANALYSIS = Analysis(
    name="prominence",
    options=ProminenceOptions,
    run=run,
    tiers=(Tier.of_intervals(PROMINENCE_TIER, ()),),
    read=read,
    tables={"prominence": PROMINENCE},
    by_default=False,
    limits=Limits(least_snr_db=9, least_clarity_db=8, reads_words=True),
    model_files=model_files,
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View(
        "prominence",
        place=4,
        panels=Deferred(__package__, "reporting", "panels"),
        key="Prominence: a bar for each word; an accented one is orange, with a tick at its accented vowel.",
    ),
    training=Training(
        methods=("logistic",),
        labels=ACCENTS,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.01,
        options=(AccentLabelOptions,),
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.0, tier=PROMINENCE_TIER),
)

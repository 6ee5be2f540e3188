"""The prominence analysis: writing the `prominence` tier, and reading it back for the table."""

from pathlib import Path

from ...annotations.accents import ACCENTS, accent_scale, number_scale
from ...annotations.labels import number_in
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import RecordedLabel, RecordedTier
from ...corrections.slots import Draft
from ...formats.tiers import Mark, Tier
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Training, View, Work
from .accent_network import SHIPPED_ACCENT_NETWORK
from .cues import read_word_list
from .model import (
    DOUBTFUL_VALUES,
    SHIPPED_PROMINENCE_MODEL,
    WORDS,
    UnitCues,
    load_model,
    mean_probabilities,
    measure_cues,
)
from .options import AccentLabelOptions, ProminenceOptions
from .tables import PROMINENCE, prominence_table

PROMINENCE_TIER = "prominence"
# With fewer words, too few may be function words to tell the language.
_WORDS_TO_TELL_A_LANGUAGE = 15
_LISTED = 6


def model_files(options: ProminenceOptions, encoding: str | None) -> dict[str, Path | None]:
    """The files that these options use, by role. The model and word list are read, so that a bad one fails early."""
    load_model(options.prominence_model)
    if options.function_words:
        read_word_list(options.function_words, encoding)
    return {
        "prominence model": options.prominence_model or SHIPPED_PROMINENCE_MODEL,
        "accent listener": SHIPPED_ACCENT_NETWORK,
        "function words": options.function_words,
    }


def run(work: Work[ProminenceOptions]) -> Outcome:
    """Label each word, or each syllable if there is no word tier, with its probability of an accent."""
    options = work.options
    measured = measure_cues(work.recording, options)
    values = mean_probabilities(work.recording, options, measured)
    found = [
        RecordedLabel(Mark(unit.labelled.start, unit.labelled.end, f"{value:.2f}"), (value,))
        for unit, value in zip(measured.units, values.tolist(), strict=True)
    ]
    entries = work.slots[PROMINENCE_TIER].admit(found)
    low, high = DOUBTFUL_VALUES
    doubts = [doubt_about(mark, max(value, 1 - value)) for mark, (value,), *_ in entries if low < value < high]
    model_name = "trained" if options.prominence_model else "listener"
    method = f"{model_name}, of {measured.unit_kind}"
    if any(measured.classes):
        method += ", with function words"
    return Outcome(
        method,
        drafts={PROMINENCE_TIER: Draft(entries, doubts)},
        notices=_notices(measured, options),
    )


def _notices(measured: UnitCues, options: ProminenceOptions) -> tuple[str, ...]:
    if measured.unit_kind != WORDS:
        return ("There is no word tier, so prominence is that of syllables, and less sure. Align a transcript first.",)
    if (
        options.prominence_cues == "all"
        and len(measured.units) >= _WORDS_TO_TELL_A_LANGUAGE
        and not any(measured.classes)
    ):
        return (
            "No list of function words fits this language, so prominence is from the sound alone. It was not tested "
            "on tone languages, where pitch tells words apart. Give a list with --function-words, or train a model.",
        )
    return ()


def read(work: Work[ProminenceOptions]) -> Outcome:
    """The table of the prominence tier as it is now, with any corrections."""
    tier = work.earlier[PROMINENCE_TIER]
    # In a tier that we made, each label is read alone, so that one edit cannot change what the others mean.
    scale = number_scale() if tier.origins else accent_scale(label.mark.text for label in tier.labels)
    table, doubts = prominence_table(work, tier, scale)
    notices = _reading_notice(tier, scale.description)
    return Outcome("kept", tables={"prominence": table}, found=table, notices=notices, doubts=doubts)


def _reading_notice(tier: RecordedTier, description: str) -> tuple[str, ...]:
    """Say which labels were taken for accents, unless the tier is ours and holds only numbers from 0 to 1."""
    notice = f'In tier "{tier.name}", {description} were read as accents; so was any text but "no" and the like.'
    if not tier.origins:
        return (notice,)
    others = [mark for mark, _ in tier.labels if not _is_probability(mark.text)]
    listing = ", ".join(f'"{mark.text}" at {mark.start:.2f} s' for mark in others[:_LISTED])
    return (
        (f"{notice} These are no numbers from 0 to 1: {listing}{' and more' if others[_LISTED:] else ''}.",)
        if others
        else ()
    )


def _is_probability(label: str) -> bool:
    number = number_in(label)
    return number is not None and number <= 1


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

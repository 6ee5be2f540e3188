"""The `auto-tones` tier: an accent in each prominent word, and edge tones at each major break."""

from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...annotations.accents import ACCENTED_FROM, accent_scale, marked_unit, number_scale
from ...annotations.labels import number_in
from ...annotations.tier_finder import AUTO_TONE_TIER
from ...annotations.tones import TONES
from ...arrays import FloatArray
from ...corrections.doubts import doubt_about
from ...corrections.recorded_tier import RecordedLabel
from ...corrections.slots import Draft, LabelTiming
from ...formats.tiers import Mark, Segment, Tier, span_at
from ..changed_words import inside_words_doubt
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, Rerunning, Training, View, Work
from ..prominence.result import DOUBTFUL_VALUES, Unit, accent_probabilities
from .averaging import central_event, mean_probabilities, repeated_events
from .events import ACCENT, MAJOR, MINOR, Break, Phrase, find_phrases
from .labelling import choose, labeller_file, load_labeller
from .options import AutoToneOptions
from .reading import kind_of_label
from .tables import AUTO_TONES, tone_table

# A tone with less confidence than this deserves a look.
DOUBTFUL_CONFIDENCE = 0.6
# A pause of this length ends an intonational phrase where no break index says otherwise.
_PHRASE_PAUSE = 0.3
# Without words, a boundary of this strength is major.
_MAJOR_STRENGTH = 0.7
# The dialects of these methods require a pitch accent in every phrase. ToDI does not.
_ACCENT_IN_EVERY_PHRASE = ("rules of tobi", "rules of gtobi")
# A band within these limits is that of a telephone line.
_TELEPHONE_HZ = (180, 5000)


def model_files(options: AutoToneOptions, encoding: str | None) -> dict[str, Path | None]:
    """The rules or model that these options use. It is read here, so that a bad one fails early."""
    load_labeller(options, encoding)
    return {"tones model" if options.tones_model else "tones rules": labeller_file(options)}


def run(work: Work[Any]) -> Outcome:
    """Find the accents and phrase edges from the tiers of prominence and breaks, and label each with a tone."""
    recording, options = work.recording, work.options
    labeller, method = load_labeller(options, options.encoding)
    units, values = accent_probabilities(recording, options)
    accented, breaks = _accented_units(work, units, values), _breaks(work)
    if method in _ACCENT_IN_EVERY_PHRASE:
        accented = _with_accent_in_every_phrase(
            find_phrases(recording, units, accented, breaks), units, values, accented
        )
    found = []
    for versions in repeated_events(recording, units, accented, breaks):
        event = central_event(versions)
        choice = choose(event, mean_probabilities(labeller, versions), options.sure_from)
        if choice.label:
            found.append(RecordedLabel(Mark(event.time, event.time, choice.label), (choice.confidence, choice.best)))
    entries = work.slots[AUTO_TONE_TIER].admit(found)
    labels = work.needed["prominence"].tiers[0].labelled
    numbers = [(mark, number_in(mark.text)) for mark in labels]
    barely_accented = [Segment(*mark) for mark, value in numbers if value is not None and value < DOUBTFUL_VALUES[1]]
    doubts = [doubt for entry in entries if (doubt := _doubt(entry, barely_accented))]
    kept = [f'"{tier.name}"' for outcome in work.needed.values() if not outcome.is_new for tier in outcome.tiers]
    notices = (f"The automatic tones follow {' and '.join(kept)} as they are now.",) if kept else ()
    return Outcome(method, drafts={AUTO_TONE_TIER: Draft(entries, doubts)}, notices=notices)


def _doubt(entry: RecordedLabel, barely_accented: Sequence[Segment]) -> Mark | None:
    """A doubt if the tone deserves a look.

    Its confidence is only that of its type. Whether there is an accent at all is a matter of its word's prominence.
    """
    if kind_of_label(entry.mark.text) == ACCENT and span_at(barely_accented, entry.mark.start) is not None:
        return doubt_about(entry.mark, min(entry.values[0], ACCENTED_FROM), "accent?")
    return doubt_about(entry.mark, entry.values[0]) if entry.values[0] < DOUBTFUL_CONFIDENCE else None


def _accented_units(work: Work[Any], units: Sequence[Unit], values: FloatArray) -> list[bool]:
    """Whether the prominence tier marks each of the words or syllables as accented.

    Outside the time range, where that tier may have no labels, the prominence model's `values` stand in for it.
    """
    labels = work.needed["prominence"].tiers[0].labelled
    spans = [unit.labelled for unit in units]
    scope = work.recording.selection.scope
    accented = [
        value >= ACCENTED_FROM and not scope.holds((span.start + span.end) / 2)
        for value, span in zip(values.tolist(), spans, strict=True)
    ]
    prominence = work.needed["prominence"]
    has_no_record = prominence.kept and not prominence.kept.methods
    scale = accent_scale(mark.text for mark in labels) if has_no_record else number_scale()
    marked = [(marked_unit(spans, mark), scale.is_accent(mark.text)) for mark in labels]
    # Accents are applied last, so that a unit with several labels is accented if any of them says so.
    for index, is_accent in sorted(marked, key=lambda pair: pair[1]):
        if index is not None:
            accented[index] = is_accent
    return accented


def _with_accent_in_every_phrase(
    phrases: Sequence[Phrase], units: Sequence[Unit], values: FloatArray, accented: Sequence[bool]
) -> list[bool]:
    """`accented`, and also the most prominent unit of each phrase that has no accent.

    A unit whose accent the user has taken away shows that they mean the phrase to have none.
    """
    starts, accented = [unit.spoken.start for unit in units], list(accented)
    for phrase in phrases:
        first, last = (bisect_left(starts, span.start) for span in (phrase.span, phrase.last_word))
        best = first + int(np.argmax(values[first : last + 1]))
        if not phrase.accents and values[best] < ACCENTED_FROM:
            accented[best] = True
    return accented


def _breaks(work: Work[Any]) -> list[Break]:
    """Where phrases end: at the break indices 2 and 3; or, without words, at the phrase boundaries.

    Outside the time range, the long pauses count as major breaks.
    """
    speech, scope = work.recording.speech, work.recording.selection.scope
    pauses = [pause for pause in speech.pauses if pause.duration >= _PHRASE_PAUSE and not scope.holds(pause.start)]
    breaks = [Break(pause.start, True) for pause in pauses]
    if tiers := work.needed["breaks"].tiers:
        levels = [(mark.start, number_in(mark.text[:1]) or 0) for mark in tiers[0].labelled]
        return breaks + [Break(time, level >= 3) for time, level in levels if level >= 2]
    strengths = [(mark.start, number_in(mark.text)) for mark in work.needed["boundaries"].tiers[0].marks]
    return breaks + [Break(time, strength is None or strength >= _MAJOR_STRENGTH) for time, strength in strengths]


def read(work: Work[Any]) -> Outcome:
    """The table of the `auto-tones` tier as it is now, with any corrections."""
    recording, tier = work.recording, work.earlier[AUTO_TONE_TIER]
    labels = tier.about(recording.selection.scope)
    edges = [label.mark for label in labels if not label.is_edited and kind_of_label(label.mark.text) in (MINOR, MAJOR)]
    return Outcome(
        "kept",
        tables={"tones": tone_table(recording, labels)},
        doubts=(
            *_band_doubt(*recording.selected.condition.band_hz),
            *inside_words_doubt(tier.name, edges, recording.speech.labelled_words),
        ),
    )


def _band_doubt(low_hz: float, high_hz: float) -> tuple[str, ...]:
    """A warning if the recording has the bandwidth of a telephone line; otherwise none."""
    doubt = (
        f"The sound reaches only from {low_hz:.0f} to {high_hz:.0f} Hz, as on a telephone. In such speech the accent "
        "types are often wrong, even with a high confidence. Check each accent."
    )
    return (doubt,) if low_hz >= _TELEPHONE_HZ[0] and high_hz <= _TELEPHONE_HZ[1] else ()


ANALYSIS = Analysis(
    name="tones",
    options=AutoToneOptions,
    run=run,
    tiers=(Tier.of_points(AUTO_TONE_TIER, ()),),
    read=read,
    tables={"tones": AUTO_TONES},
    needs=("boundaries", "breaks", "prominence"),
    by_default=False,
    limits=Limits(least_snr_db=9, least_clarity_db=12, reads_words=True),
    model_files=model_files,
    rerunning=Rerunning(label_timing=lambda recording: {AUTO_TONE_TIER: LabelTiming(same_event=0.005)}),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View("tones", place=5, panels=Deferred(__package__, "reporting", "panels")),
    training=Training(
        methods=("logistic",),
        labels=TONES,
        observe=Deferred(__package__, "examples", "observe"),
        learn=Deferred(__package__, "training", "learn"),
        seconds_per_second=0.01,
        skips_unlabelled=True,
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.2, tier=AUTO_TONE_TIER),
)

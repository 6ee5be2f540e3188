"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from ...formats.tiers import Tier, span_at
from ...speech.recording import Recording
from ..prominence.result import Unit, accent_scores, units_of
from .events import ACCENT, MAJOR, MINOR, START, Break, Phrase, ToneEvent, find_events, find_phrases, last_unit_before
from .labelling import UNSURE_ACCENT, UNSURE_EDGES
from .reading import WrittenTone, written_tones

# A tone in a gap belongs to a word this near, and one at a phrase's start may be written this far from it.
_REACH, _START_REACH = 0.1, 0.3
# The user's tones by (whether it is an accent and no edge tone, the index of its word or syllable).
TonesByUnit = dict[tuple[bool, int], WrittenTone]


@dataclass(frozen=True)
class ObservedTones:
    """`examples` are events with the user's label. `passed_over` are the labels that gave no example."""

    tier: Tier
    examples: list[tuple[ToneEvent, str]]
    passed_over: list[str]


def observe(recording: Recording, tier: Tier, method: str) -> ObservedTones:
    """Pair each event of a recording with its label in the user's `tier`.

    Those labels say which words are accented and where phrases end. The events are then measured as in an analysis.
    """
    units = units_of(recording.speech)
    spans = [unit.labelled for unit in units]
    tones, passed_over = written_tones(tier)
    labels: TonesByUnit = {}
    for tone in tones:
        if tone.kind == START:
            continue
        is_accent = tone.kind == ACCENT
        index = span_at(spans, tone.time, reach=_REACH) if is_accent else last_unit_before(units, tone.time)
        if index is None or (is_accent, index) in labels:
            passed_over.append(tone.label)
        else:
            labels[is_accent, index] = tone
    breaks = [Break(spans[i].end, tone.kind == MAJOR) for (is_accent, i), tone in labels.items() if not is_accent]
    accented = [(True, index) in labels for index in range(len(units))]
    phrases = find_phrases(recording, units, accented, breaks)
    wanted = [label for phrase in phrases for label in _labels_of(phrase, units, labels, tones)]
    events = find_events(recording.speech, recording.once(accent_scores), phrases)
    examples = [(event, label) for event, label in zip(events, wanted, strict=True) if label is not None]
    return ObservedTones(tier, [(event, label) for event, label in examples if event.has_voice], passed_over)


def _labels_of(
    phrase: Phrase, units: Sequence[Unit], labels: TonesByUnit, tones: Sequence[WrittenTone]
) -> list[str | None]:
    """The user's label for each of the phrase's events, in the order of `find_events`.

    None gives no example, whereas an empty label is an example of writing no tone.
    """
    wanted: list[str | None] = []
    edge = labels.get((False, last_unit_before(units, phrase.written_end) or 0))
    if phrase.follows_major:
        near = [t.label for t in tones if t.kind == START and abs(t.time - phrase.span.start) <= _START_REACH]
        if near:
            wanted.append(near[0])
        else:
            is_labelled = edge or phrase.accents
            wanted.append("" if is_labelled else None)
    for accent in phrase.accents:
        index = bisect_left(units, accent.unit.labelled.start, key=lambda unit: unit.labelled.start)
        label = labels[True, index].label
        wanted.append(None if label == UNSURE_ACCENT else label)
    is_known = edge and edge.kind in (MINOR, MAJOR) and edge.label + "?" not in UNSURE_EDGES.values()
    return [*wanted, edge.label if edge and is_known else None]

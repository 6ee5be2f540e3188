"""Each accent and edge in several measurements of a recording, so that no single frame decides its label."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import mean, median

from ...speech.recording import Recording
from ...speech.repeats import measurements_of
from ..prominence.result import Unit, accent_scores, units_of
from .events import ACCENT, Break, Phrase, ToneEvent, find_events, find_phrases
from .labelling import Labeller
from .rules import LabelProbabilities


def repeated_events(
    recording: Recording, units: Sequence[Unit], accented: Sequence[bool], breaks: Sequence[Break]
) -> Iterator[tuple[ToneEvent, ...]]:
    """For each event in order of time, its versions in all `measurements_of` the recording."""
    phrases = find_phrases(recording, units, accented, breaks)

    def events_in(measured: Recording) -> Iterator[ToneEvent]:
        # With the same words, a measurement finds its own accented vowels. Otherwise it takes those of the first.
        measured_units, measured_phrases = units_of(measured.speech), phrases
        if [unit.labelled for unit in measured_units] == [unit.labelled for unit in units]:
            found = find_phrases(measured, measured_units, accented, breaks)
            measured_phrases = found if _outline(found) == _outline(phrases) else phrases
        return find_events(measured.speech, measured.once(accent_scores), measured_phrases)

    return zip(*map(events_in, measurements_of(recording)), strict=True)


def _outline(phrases: Sequence[Phrase]) -> list[tuple[float, bool]]:
    return [(phrase.written_end, phrase.is_major) for phrase in phrases]


def central_event(versions: Sequence[ToneEvent]) -> ToneEvent:
    """The first version with the mean support, and if it is an accent with the median time.

    If most versions have no voice, it has none.
    """
    supports = [event.support for event in versions]
    time = median(event.time for event in versions) if versions[0].kind == ACCENT else versions[0].time
    return replace(versions[0], time=time, support=mean(supports) if median(supports) > 0 else 0.0)


def mean_probabilities(labeller: Labeller, versions: Sequence[ToneEvent]) -> LabelProbabilities:
    """The mean probability of each label, over the versions that have a voice, or else over all."""
    usable = [event for event in versions if event.has_voice] or versions
    means: LabelProbabilities = defaultdict(float)
    for event in usable:
        for label, probability in labeller.label_probabilities(event).items():
            means[label] += probability / len(usable)
    return means

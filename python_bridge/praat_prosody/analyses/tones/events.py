"""Where tones go, and what is measured there.

`find_phrases` groups the words into phrases, each with its accents. `find_events` then measures each accent and phrase
edge. Rules and trained models both label these events. Rule tables and stored models name the `MEASURES`, so each keeps
its name and meaning.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray, Seconds, quantile, runs, softmax
from ...formats.tiers import Segment
from ...speech.endings import LEAST_RANGE, RANGE_REACH, Ending, measure_ending
from ...speech.recording import Recording
from ...speech.units import Speech, Syllable
from ..prominence.result import ENDINGS, SHAPES, AccentScores, Unit, accent_place, accent_scores, pauses_after_voice

ACCENT, START, MINOR, MAJOR = KINDS = ("accent", "start", "minor", "major")
CLASSES = {"shape": SHAPES, "ending": ENDINGS, "place": ("prenuclear", "nuclear")}
# For each measure, how far it may be off: in semitones, in shares of the speaker's range, or in seconds.
MEASURES = {
    "height": 0.08,
    "level": 0.08,
    "step": 0.6,
    "onglide": 0.8,
    "fall": 0.8,
    "dip": 0.8,
    "rise": 0.8,
    "lead": 0.03,
    "last_rise": 0.5,
    "turn": 0.3,
    "over_peak": 0.7,
}
# The accent network learned from composed tunes, and is too sure of real ones. Its log odds are divided by this.
_TEMPERATURE = 2.0
# Listeners often hear a level ending as a high one, so this share of its probability goes to that.
_LEVEL_HEARD_AS_HIGH = 0.25
# An event whose word has some F0 has at least this support.
_LEAST_SUPPORT = 0.3
# The melody is also sampled at these times from an accented vowel's onset, or from the edge of a phrase's voice.
SAMPLE_TIMES = {ACCENT: np.linspace(-0.2, 0.4, 9), START: np.linspace(0, 0.4, 9), MAJOR: np.linspace(-0.5, 0, 9)}
# Less voice than this between two silences is a burst or creak, and fainter frames say little.
_LEAST_STRETCH_WEIGHT, _LEAST_FRAME_WEIGHT = 2.5, 0.15
# A tone at a phrase's start stands this far inside it, clear of the tone that ends the phrase before.
_START_INSET: Seconds = 0.01

# A break this near to the end of a word or syllable is at that end.
_REACH: Seconds = 0.2
# Speech that no word covers still belongs to the phrase if it lasts no longer than this.
_LONGEST_UNLABELLED: Seconds = 1.0


class Accent(NamedTuple):
    """A pitch accent: its time, and the syllable and word that have it."""

    time: Seconds
    syllable: Syllable
    unit: Unit


class Break(NamedTuple):
    """A major break ends an intonational phrase, and a minor one an intermediate phrase."""

    time: Seconds
    is_major: bool


class Phrase(NamedTuple):
    """The stretch between two breaks, with its accents.

    `span` is when it is spoken, and `last_word` when its last word is. Its edge tone is written at `written_end`, the
    end of that word in the user's tier. `is_major` is about the break after it, and `follows_major` about the one
    before.
    """

    span: Segment
    last_word: Segment
    written_end: Seconds
    follows_major: bool
    is_major: bool
    accents: tuple[Accent, ...]


@dataclass(frozen=True, eq=False, repr=False)
class ToneEvent:
    """An accent or phrase edge that is to get a tone; `kind` is one of `KINDS`.

    `class_probabilities` has those `CLASSES` that apply to it. `measures` has all `MEASURES`, with NaN for those that
    do not apply.
    """

    kind: str
    time: Seconds
    class_probabilities: dict[str, FloatArray]
    measures: dict[str, float]
    samples: FloatArray  # F0 at the `SAMPLE_TIMES`, in semitones from their mean
    support: float  # from 0, if there is no F0 to go by, to 1 if it is clear and undisputed

    @property
    def has_voice(self) -> bool:
        """Whether there is any F0 to go by."""
        return self.support > 0


class Melody:
    """The frames whose F0 can be relied on: their `times`, and their F0 in `semitones`."""

    def __init__(self, speech: Speech) -> None:
        is_reliable = speech.weights > _LEAST_FRAME_WEIGHT
        for first, stop in runs(speech.voiced):
            is_reliable[first:stop] &= speech.weights[first:stop].sum() >= _LEAST_STRETCH_WEIGHT
        is_reliable = is_reliable if is_reliable.any() else speech.weights > 0
        self.times, self.semitones = speech.times[is_reliable], speech.semitones[is_reliable]

    def frames(self, start: Seconds, end: Seconds) -> IntArray:
        """The indices of the reliable frames from `start` to `end`."""
        return np.arange(*np.searchsorted(self.times, [start, end]))

    def between(self, start: Seconds, end: Seconds) -> FloatArray:
        """The semitones from `start` to `end`; a single NaN if there is no reliable voice."""
        frames = self.frames(start, end)
        return self.semitones[frames] if len(frames) else np.array([np.nan])

    def height(self, semitones: float, time: Seconds) -> float:
        """An F0's place in the speaker's range around this time: 0 at the 10th percentile, and 1 at the 90th."""
        around = self.between(time - RANGE_REACH, time + RANGE_REACH)
        low, high = quantile(around, 0.1), quantile(around, 0.9)
        return 0.5 + (semitones - (low + high) / 2) / max(high - low, LEAST_RANGE)

    def samples(self, times: FloatArray, phrase: Phrase) -> FloatArray:
        """F0 at these times, interpolated within the phrase, in semitones from the samples' mean."""
        frames = self.frames(phrase.span.start, phrase.span.end)
        values = np.interp(times, self.times[frames], self.semitones[frames]) if len(frames) else np.zeros(len(times))
        return values - values.mean()


def find_phrases(
    recording: Recording, units: Sequence[Unit], accented: Sequence[bool], breaks: Sequence[Break]
) -> list[Phrase]:
    """Cut the units into phrases at the breaks and after the last unit. `accented` has a value for each unit."""
    speech = recording.speech
    scores = recording.once(accent_scores)
    pause_starts = [pause.start for pause in pauses_after_voice(speech)]
    # By the index of each unit that ends a phrase.
    is_major = {len(units) - 1: True} if units else {}
    for time, break_is_major in breaks:
        if (index := last_unit_before(units, time)) is not None:
            is_major[index] = break_is_major or is_major.get(index, False)
    phrases: list[Phrase] = []
    first = 0
    for last in sorted(is_major):
        inside = [units[index] for index in range(first, last + 1) if accented[index]]
        places = [accent_place(unit, speech, scores) for unit in inside]
        accents = tuple(Accent(place.time, place.syllable, unit) for place, unit in zip(places, inside, strict=True))
        end = _end_of_speech(speech, pause_starts, units, last)
        span = Segment(units[first].spoken.start, end)
        follows_major = not phrases or phrases[-1].is_major
        last_word = Segment(units[last].spoken.start, end)
        phrases.append(Phrase(span, last_word, units[last].labelled.end, follows_major, is_major[last], accents))
        first = last + 1
    return phrases


def last_unit_before(units: Sequence[Unit], time: Seconds) -> int | None:
    """The index of the unit whose end, or the pause after which, is nearest to a time; None if there is none near."""
    after = bisect_left(units, time, key=lambda unit: unit.labelled.end)
    distances = {}
    for index in range(max(after - 1, 0), min(after + 1, len(units))):
        ends = units[index].spoken.end, units[index].labelled.end
        resumes = units[index + 1].spoken.start if index + 1 < len(units) else time
        distances[index] = max(min(ends) - time, time - max(*ends, resumes), 0.0)
    nearest = min(distances, key=distances.__getitem__, default=None)
    return nearest if nearest is not None and distances[nearest] <= _REACH else None


def _end_of_speech(speech: Speech, pause_starts: Sequence[Seconds], units: Sequence[Unit], last: int) -> Seconds:
    """The unit's end; or that of the voice after it, if the word tier has left some out before a pause."""
    end = units[last].spoken.end
    following = units[last + 1].spoken.start if last + 1 < len(units) else np.inf
    pause = next(iter(pause_starts[bisect_left(pause_starts, end - 0.011) :]), speech.end)
    return pause if end + 0.03 < pause < min(following, end + _LONGEST_UNLABELLED) else end


def find_events(speech: Speech, scores: AccentScores, phrases: Sequence[Phrase]) -> Iterator[ToneEvent]:
    """The events of all phrases, in order of time.

    A phrase has its start if it follows a major break, then its accents, and then its end.
    """
    melody = Melody(speech)
    for phrase in phrases:
        shapes = [
            _tempered(scores.shapes(speech.frames(accent.unit.spoken.start, accent.unit.spoken.end)))
            for accent in phrase.accents
        ]
        end = _end_event(speech, scores, melody, phrase, shapes[-1] if shapes else None)
        if phrase.follows_major:
            yield _start_event(melody, phrase)
        for index, shape in enumerate(shapes):
            is_nuclear = index == len(shapes) - 1
            class_probabilities = {"shape": shape, "place": np.eye(2)[int(is_nuclear)]}
            if is_nuclear:
                class_probabilities["ending"] = end.class_probabilities["ending"]
            yield _accent_event(speech, melody, phrase, index, class_probabilities)
        yield end


def _tempered(probabilities: FloatArray) -> FloatArray:
    """The network's probabilities made less extreme, by the `_TEMPERATURE`."""
    return softmax(np.log(probabilities + 1e-6) / _TEMPERATURE)


def _measures(**known: float) -> dict[str, float]:
    """All `MEASURES`, with NaN for those that are not given."""
    return {name: float(known.get(name, np.nan)) for name in MEASURES}


def _top(melody: Melody, accent: Accent) -> float:
    """The highest F0 from the vowel's onset until just after the syllable."""
    return float(melody.between(_vowel_onset(accent), accent.time + 0.12).max())


def _vowel_onset(accent: Accent) -> Seconds:
    """The onset of the accented vowel, kept from 20 to 120 ms before the accent.

    Syllables from the signal may run together, and then the accent's own time is the better guide.
    """
    return float(np.clip(accent.syllable.vowel_onset, accent.time - 0.12, accent.time - 0.02))


def _accent_event(
    speech: Speech, melody: Melody, phrase: Phrase, index: int, class_probabilities: dict[str, FloatArray]
) -> ToneEvent:
    """Measure the phrase's accent of this index. docs/tones.md explains each measure."""
    accent, later = phrase.accents[index], phrase.accents[index + 1 :]
    onset, top = _vowel_onset(accent), _top(melody, accent)
    after = melody.between(accent.time, min(_vowel_onset(later[0]) if later else phrase.span.end, accent.time + 0.5))
    measures = _measures(
        height=melody.height(top, accent.time),
        level=melody.height(float(np.median(melody.between(onset, accent.time + 0.02))), accent.time),
        step=top - _top(melody, phrase.accents[index - 1]) if index else np.nan,
        onglide=top - melody.between(max(onset - 0.2, phrase.span.start), onset + 0.02).min(),
        fall=top - after.min(),
        dip=_top(melody, later[0]) - melody.between(accent.time, later[0].time).min() if later else np.nan,
        rise=after.max() - melody.between(onset, accent.time + 0.02).min(),
        lead=accent.syllable.start - phrase.span.start,
    )
    samples = melody.samples(onset + SAMPLE_TIMES[ACCENT], phrase)
    has_voice = len(melody.frames(accent.unit.spoken.start, accent.unit.spoken.end)) > 0
    support = max(speech.f0_support(speech.frames(onset, accent.time + 0.12)), _LEAST_SUPPORT) if has_voice else 0.0
    return ToneEvent(ACCENT, accent.time, class_probabilities, measures, samples, support)


def _start_event(melody: Melody, phrase: Phrase) -> ToneEvent:
    """Measure the start of a phrase: the height of its first 0.1 s of voice, and the time to its first accent."""
    frames = melody.frames(phrase.span.start, phrase.span.end)
    voice_start = float(melody.times[frames[0]]) if len(frames) else phrase.span.start
    first_accent = phrase.accents[0].syllable.start if phrase.accents else phrase.span.end
    height = melody.height(float(np.median(melody.between(voice_start, voice_start + 0.1))), voice_start)
    time = phrase.span.start + min(_START_INSET, phrase.span.duration / 4)
    samples = melody.samples(voice_start + SAMPLE_TIMES[START], phrase)
    return ToneEvent(
        START, time, {}, _measures(height=height, lead=first_accent - voice_start), samples, float(len(frames) > 0)
    )


def _end_event(
    speech: Speech, scores: AccentScores, melody: Melody, phrase: Phrase, nucleus: FloatArray | None
) -> ToneEvent:
    """Measure the end of a phrase. `nucleus` has the shape probabilities of its last accent, if it has one."""
    frames = melody.frames(phrase.span.start, phrase.span.end)
    voice_end = float(melody.times[frames[-1]]) if len(frames) else phrase.span.end
    last = melody.semitones[frames[-30:]] if len(frames) else np.array([np.nan])
    final = float(np.median(last[-3:]))
    tail = melody.between(phrase.accents[-1].time, phrase.span.end) if phrase.accents else last
    measures = _measures(
        height=melody.height(final, voice_end),
        rise=final - last.min(),
        fall=float(np.max(np.maximum.accumulate(tail) - tail)),
    )
    endings, support = _tempered(scores.endings(speech.frames(voice_end - 0.12, voice_end + 0.02))), 0.0
    if ending := measure_ending(speech, phrase.span):
        measures |= {
            "last_rise": ending.rise,
            "turn": _fall_to_turn(speech, phrase, ending),
            "over_peak": ending.over_peak,
        }
        endings = _ending_probabilities(scores.endings(speech.frames(ending.top - 0.12, ending.top + 0.02)), ending)
        support = _ending_support(ending, phrase)
    class_probabilities = {"ending": endings} | ({} if nucleus is None else {"shape": nucleus})
    samples = melody.samples(voice_end + SAMPLE_TIMES[MAJOR], phrase)
    kind = MAJOR if phrase.is_major else MINOR
    return ToneEvent(kind, phrase.written_end, class_probabilities, measures, samples, support)


def _fall_to_turn(speech: Speech, phrase: Phrase, ending: Ending) -> float:
    """The semitones from a peak in the last accented word, or after it, down to the start of the last rise.

    A fall counts only up to twice the climb to its peak. So it is 0 if the pitch only sinks through that word, as it
    does towards a low accent.
    """
    start = phrase.accents[-1].unit.spoken.start if phrase.accents else phrase.last_word.start
    contour = speech.semitones[speech.trusted_frames(start, ending.turn + 0.005, least_weight=_LEAST_FRAME_WEIGHT)]
    if len(contour) == 0:
        return 0.0
    climbed = contour - np.minimum.accumulate(contour)
    return float(np.max(np.minimum(2 * climbed, contour - contour[-1])))


def _ending_support(ending: Ending, phrase: Phrase) -> float:
    """The `ToneEvent.support` of a phrase's end. It is 0 if the last word has no F0, not even that of slow creak."""
    if ending.top >= max(phrase.last_word.start, phrase.span.end - 0.5):
        return max(ending.support, _LEAST_SUPPORT)
    return 0.5 if ending.falls_into_creak else 0.0


def _ending_probabilities(of_network: FloatArray, ending: Ending) -> FloatArray:
    """The probabilities of the `ENDINGS`: the network's, adjusted by what transcribers go by.

    A high ending has a rise that is heard. One that is not high is level in the upper half of the range, and else low.
    """
    upper = -3.0 if ending.falls_into_creak else np.clip(8 * (ending.height - 0.5), -3, 3)
    low, level, high = np.log(_tempered(of_network))
    is_high = softmax(np.array([np.logaddexp(low, level), high + ending.rise_odds]))[1]
    is_low, is_level = (1 - is_high) * softmax(np.array([low - upper, level]))
    heard_high = _LEVEL_HEARD_AS_HIGH * is_level
    return np.array([is_low, is_level - heard_high, is_high + heard_high])

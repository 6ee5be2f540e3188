"""Where tones go, and what is measured at each accent and phrase edge."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, IntArray, Seconds, quantile, runs, softmax
from ...formats.tiers import Segment
from ...speech.recording import Recording
from ...speech.units import Speech, Syllable
from ..prominence.result import ENDINGS, SHAPES, AccentScores, Unit, accent_place, accent_scores, pauses_after_voice

# § Where tones go: the phrases of a recording, each with its accents.


# A break this near to the end of a word or syllable is at that end.
_REACH: Seconds = 0.2
# Speech that no word covers still belongs to the phrase if it lasts no longer than this.
_LONGEST_UNLABELLED: Seconds = 1.0


class Accent(NamedTuple):
    time: Seconds
    syllable: Syllable
    unit: Unit


class Break(NamedTuple):
    """A major break ends an intonational phrase, and a minor one an intermediate phrase."""

    time: Seconds
    is_major: bool


class Phrase(NamedTuple):
    """`span` is when it is spoken. Its edge tone is written at `written_end`, which is the user's time for it."""

    span: Segment
    written_end: Seconds
    follows_major: bool
    is_major: bool
    accents: tuple[Accent, ...]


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


def find_phrases(
    recording: Recording, units: Sequence[Unit], accented: Sequence[bool], breaks: Sequence[Break]
) -> list[Phrase]:
    """The last unit always ends a phrase."""
    speech, heard = recording.speech, recording.once(accent_scores)
    pause_starts = [pause.start for pause in pauses_after_voice(speech)]
    is_major = {len(units) - 1: True} if units else {}
    for time, own in breaks:
        if (index := last_unit_before(units, time)) is not None:
            is_major[index] = own or is_major.get(index, False)
    phrases, first = list[Phrase](), 0
    for last in sorted(is_major):
        inside = [units[index] for index in range(first, last + 1) if accented[index]]
        places = [accent_place(unit, speech, heard) for unit in inside]
        accents = tuple(Accent(place.time, place.syllable, unit) for place, unit in zip(places, inside, strict=True))
        end = _end_of_speech(speech, pause_starts, units, last)
        span, follows_major = Segment(units[first].spoken.start, end), not phrases or phrases[-1].is_major
        phrases.append(Phrase(span, max(end, units[last].labelled.end), follows_major, is_major[last], accents))
        first = last + 1
    return phrases


def _end_of_speech(speech: Speech, pause_starts: Sequence[Seconds], units: Sequence[Unit], last: int) -> Seconds:
    """The unit's end; or that of the voice after it, if the word tier has left some out before a pause."""
    end, following = units[last].spoken.end, units[last + 1].spoken.start if last + 1 < len(units) else np.inf
    pause = next(iter(pause_starts[bisect_left(pause_starts, end - 0.011) :]), speech.end)
    return pause if end + 0.03 < pause < min(following, end + _LONGEST_UNLABELLED) else end


# § What is heard and measured at each accent and phrase edge. Rules and trained models both label these events.
# § Rule tables and stored models name the `MEASURES`, so each keeps its name and meaning.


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
}
# The listener learned from composed tunes, and is too sure of real ones. Its log odds are divided by this.
CAUTION = 2.0
_CREAK_ODDS = 2.0
# The melody is also sampled at these times from an accented vowel's onset, or from the edge of a phrase's voice.
SAMPLE_TIMES = {ACCENT: np.linspace(-0.2, 0.4, 9), START: np.linspace(0, 0.4, 9), MAJOR: np.linspace(-0.5, 0, 9)}
# Less voice than this between two silences is a burst or creak, and fainter frames say little.
_LEAST_ISLAND_WEIGHT, _LEAST_FRAME_WEIGHT = 2.5, 0.15
# The speaker's range is that of this many seconds each way, and at least this many semitones.
_RANGE_REACH, _LEAST_RANGE = 8.0, 3.0
# A tone at a phrase's start stands this far inside it, clear of the tone that ends the phrase before.
_START_INSET: Seconds = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class ToneEvent:
    """`chances` has the probabilities of those `CLASSES` that apply, and `measures` is NaN for what does not."""

    kind: str
    time: Seconds
    chances: dict[str, FloatArray]
    measures: dict[str, float]
    samples: FloatArray  # semitones from their mean
    has_voice: bool


class Melody:
    """The F0 that can be relied on, in semitones."""

    def __init__(self, speech: Speech) -> None:
        is_solid = speech.weights > _LEAST_FRAME_WEIGHT
        for first, stop in runs(speech.voiced):
            is_solid[first:stop] &= speech.weights[first:stop].sum() >= _LEAST_ISLAND_WEIGHT
        is_solid = is_solid if is_solid.any() else speech.weights > 0
        self.times, self.semitones = speech.times[is_solid], speech.semitones[is_solid]

    def frames(self, start: Seconds, end: Seconds) -> IntArray:
        return np.arange(*np.searchsorted(self.times, [start, end]))

    def between(self, start: Seconds, end: Seconds) -> FloatArray:
        """NaN where there is no voice."""
        frames = self.frames(start, end)
        return self.semitones[frames] if len(frames) else np.array([np.nan])

    def height(self, semitones: float, time: Seconds) -> float:
        """0 at the tenth percentile of the speaker's F0 around this time, and 1 at the ninetieth."""
        around = self.between(time - _RANGE_REACH, time + _RANGE_REACH)
        low, high = quantile(around, 0.1), quantile(around, 0.9)
        return 0.5 + (semitones - (low + high) / 2) / max(high - low, _LEAST_RANGE)

    def samples(self, times: FloatArray, phrase: Phrase) -> FloatArray:
        frames = self.frames(phrase.span.start, phrase.span.end)
        values = np.interp(times, self.times[frames], self.semitones[frames]) if len(frames) else np.zeros(len(times))
        return values - values.mean()


def find_events(speech: Speech, heard: AccentScores, phrases: Sequence[Phrase]) -> Iterator[ToneEvent]:
    """In order of time."""
    melody = Melody(speech)
    for phrase in phrases:
        shapes = [
            _cautious(heard.shapes(speech.frames(accent.unit.spoken.start, accent.unit.spoken.end)))
            for accent in phrase.accents
        ]
        end = _end(speech, heard, melody, phrase, shapes[-1] if shapes else None)
        if phrase.follows_major:
            yield _start(melody, phrase)
        for index, shape in enumerate(shapes):
            is_nuclear = index == len(shapes) - 1
            chances = {"shape": shape, "place": np.eye(2)[int(is_nuclear)]}
            yield _accent(melody, phrase, index, chances | ({"ending": end.chances["ending"]} if is_nuclear else {}))
        yield end


def _cautious(probabilities: FloatArray) -> FloatArray:
    return softmax(np.log(probabilities + 1e-6) / CAUTION)


def _measures(**known: float) -> dict[str, float]:
    return {name: float(known.get(name, np.nan)) for name in MEASURES}


def _top(melody: Melody, accent: Accent) -> float:
    """The highest F0 from the vowel's onset until just after the syllable."""
    return float(melody.between(_vowel_onset(accent), accent.time + 0.12).max())


def _vowel_onset(accent: Accent) -> Seconds:
    """Syllables from the signal may run together, and then the accent's own time is the better guide."""
    return float(np.clip(accent.syllable.vowel_onset, accent.time - 0.12, accent.time - 0.02))


def _accent(melody: Melody, phrase: Phrase, index: int, chances: dict[str, FloatArray]) -> ToneEvent:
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
    return ToneEvent(ACCENT, accent.time, chances, measures, samples, has_voice)


def _start(melody: Melody, phrase: Phrase) -> ToneEvent:
    frames = melody.frames(phrase.span.start, phrase.span.end)
    voice_start = float(melody.times[frames[0]]) if len(frames) else phrase.span.start
    first_accent = phrase.accents[0].syllable.start if phrase.accents else phrase.span.end
    height = melody.height(float(np.median(melody.between(voice_start, voice_start + 0.1))), voice_start)
    time = phrase.span.start + min(_START_INSET, phrase.span.duration / 4)
    samples = melody.samples(voice_start + SAMPLE_TIMES[START], phrase)
    return ToneEvent(
        START, time, {}, _measures(height=height, lead=first_accent - voice_start), samples, len(frames) > 0
    )


def _end(speech: Speech, heard: AccentScores, melody: Melody, phrase: Phrase, nucleus: FloatArray | None) -> ToneEvent:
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
    is_creaky = bisect_left(speech.vowel_onsets, voice_end) < bisect_left(speech.vowel_onsets, phrase.span.end)
    ending = _ending(heard.endings(speech.frames(voice_end - 0.12, voice_end + 0.02)), measures, is_creaky=is_creaky)
    chances = {"ending": ending} | ({} if nucleus is None else {"shape": nucleus})
    samples = melody.samples(voice_end + SAMPLE_TIMES[MAJOR], phrase)
    has_voice = len(frames) > 0 and phrase.span.end - voice_end < 0.5
    return ToneEvent(MAJOR if phrase.is_major else MINOR, phrase.written_end, chances, measures, samples, has_voice)


def _ending(heard: FloatArray, measures: dict[str, float], *, is_creaky: bool) -> FloatArray:
    """The listener's opinion, and what transcribers go by: a high end rises, into the upper half of the range.

    A voice that fades at the bottom of its range often slips up by 2 or 3 semitones, and is still heard as low. So is
    a last syllable with no clear voice, since that is creak.
    """
    upper = np.nan_to_num(np.clip(8 * (measures["height"] - 0.5), -3, 3))
    risen = np.nan_to_num(np.clip(0.6 * (measures["rise"] - 3), -2, 2))
    return softmax(
        np.log(_cautious(heard)) + np.array([_CREAK_ODDS if is_creaky else -upper, 0.0, 0.0 if is_creaky else risen])
    )

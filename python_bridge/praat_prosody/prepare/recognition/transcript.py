"""A transcript from the sound alone: Whisper's text of each stretch of each voice."""

import contextlib
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ... import progress
from ...errors import OptionError
from ...formats.source import Source
from ...formats.tiers import Segment
from ...formats.transcripts.cues import TimedText
from ...speech.loading import Labelling, place_sound
from ...speech.whisper.files import WEIGHTS, model_folder
from ...speech.whisper.model import Whisper, load_whisper
from ...speech.whisper.network import Heard
from ..alignment.text.conventions import PLAIN
from ..alignment.text.languages import SPELLING, find_language
from ..alignment.text.transcript_files import Transcript
from ..options import AlignOptions
from .decoding import Decoded, decode
from .saved_texts import SavedTexts
from .stretches import SpeechFinder
from .utterances import RecognisedText
from .voices import signal_of, voices_in

# Whisper's codes for the languages that eSpeak names otherwise.
_WHISPER_CODES = {"cmn": "zh", "hak": "zh", "yue": "zh", "nb": "no"}
# The language is told from up to this many stretches, until it is certain. Below the last probability it is in doubt.
_LANGUAGE_STRETCHES, _CERTAIN_LANGUAGE, _SURE_LANGUAGE = 3, 0.97, 0.8
# Where Whisper loops in a longer stretch, it is given the two halves.
_SHORTEST_TO_HALVE = 4.0


class Recognition(NamedTuple):
    """What Whisper heard: the `texts` of each speaker, and the `transcript` that the aligner gets of them."""

    texts: dict[str, list[RecognisedText]]
    transcript: Transcript


class _Listener:
    """Whisper at work on one voice. The stretches that told the language are not encoded a second time."""

    def __init__(self, whisper: Whisper, finder: SpeechFinder) -> None:
        self.whisper, self.finder = whisper, finder
        self._heard: dict[Segment, Heard] = {}

    def language(self, stretches: Sequence[Segment]) -> tuple[str, float]:
        """Whisper's code for the likeliest language of the longest stretches, and its probability."""
        sums: Counter[str] = Counter()
        for stretch in sorted(stretches, key=lambda stretch: -stretch.duration)[:_LANGUAGE_STRETCHES]:
            self._heard[stretch] = self.whisper.network.encode(self.finder.samples(stretch))
            sums.update(self.whisper.languages(self._heard[stretch]))
            if max(sums.values()) > _CERTAIN_LANGUAGE:
                break
        code, total = sums.most_common(1)[0]
        return code, total / len(self._heard)

    def texts(self, stretch: Segment, language: str, saved: SavedTexts) -> Iterator[tuple[Segment, Decoded]]:
        """The text of a stretch, or of each of its parts if Whisper loops in the whole."""
        samples, heard = self.finder.samples(stretch), self._heard.pop(stretch, None)
        if (decoded := saved.find(samples)) is None:
            decoded = decode(self.whisper, heard or self.whisper.network.encode(samples), language, stretch.duration)
            saved.save(samples, decoded)
        if decoded.has_looped and stretch.duration >= _SHORTEST_TO_HALVE:
            quarter = stretch.duration / 4
            for half in self.finder.cut(stretch, stretch.start + quarter, stretch.end - quarter):
                yield from self.texts(half, language, saved)
        else:
            yield stretch, decoded


def recognise(source: Source, options: AlignOptions, labelling: Labelling) -> Recognition:
    """Transcribe each voice in the time range. The language is that of the options, or else the first voice's."""
    whisper, notices = load_whisper(options.whisper_model), list[str]()
    weights = model_folder(options.whisper_model) / WEIGHTS
    code, stated = _given_language(options, whisper), options.language or ""
    texts: dict[str, list[RecognisedText]] = {}
    for name, listener, stretches in _speaking(source, options, labelling):
        if code is None:
            code, probability = listener.language(stretches)
            stated = stated or _for_aligner(code, probability, notices)
        durations = [stretch.duration for stretch in stretches]
        saved = SavedTexts(f"{weights} {weights.stat().st_mtime} {code}", sum(durations))
        progress.stage(0.05, 1.0, "Transcribing, on this computer")
        for stretch in progress.each(stretches, durations):
            progress.reach(0.5)
            for part, decoded in listener.texts(stretch, code, saved):
                text = RecognisedText.of(part, whisper.vocabulary.letters(decoded.tokens), decoded.probabilities)
                if any(map(str.isalnum, text.text)):
                    texts.setdefault(name, []).append(text)
    cues = [TimedText(text.text, text.span.start, text.span.end, name) for name in texts for text in texts[name]]
    origin = f"what Whisper ({options.whisper_model}) recognised"
    transcript = Transcript(origin, cues, "exact", language=stated, convention=PLAIN, notices=tuple(notices))
    return Recognition(texts, replace(transcript, is_recognised=True))


def heard_language(source: Source, options: AlignOptions, labelling: Labelling, notices: list[str]) -> str:
    """The aligner's code for the language that Whisper hears; empty if there is no speech."""
    with contextlib.closing(_speaking(source, options, labelling)) as voices:
        for _, listener, stretches in voices:
            return _for_aligner(*listener.language(stretches), notices)
    return ""


def _speaking(
    source: Source, options: AlignOptions, labelling: Labelling
) -> Generator[tuple[str, _Listener, list[Segment]], None, None]:
    """The name, a listener and the stretches of each voice that has speech."""
    sound, span, grid = place_sound(source, options, labelling, [])
    finders: dict[int | None, SpeechFinder] = {}  # of the last channel
    for voice in progress.each(voices_in(source, options, grid, sound, span)):
        if voice.channel not in finders:
            with progress.within(0.0, 0.05, "Finding the speech"):
                finders = {voice.channel: SpeechFinder(signal_of(voice, source, labelling, span))}
        finder = finders[voice.channel]
        if stretches := finder.stretches(voice.turns):
            yield voice.name, _Listener(load_whisper(options.whisper_model), finder), stretches


def _given_language(options: AlignOptions, whisper: Whisper) -> str | None:
    """Whisper's code for --language; None if that names no language."""
    if not options.language:
        return None
    language = find_language(options.language, has_user_list=bool(options.pronunciations))
    known = whisper.vocabulary.languages if whisper.vocabulary.is_multilingual else ["en"]
    codes = (language.base_code, _WHISPER_CODES.get(language.base_code), options.language.lower())
    if code := next((code for code in codes if code in known), None):
        return code
    if language.voice is None:
        return None
    raise OptionError(
        f"The Whisper model {options.whisper_model} does not know {language.name}, so it cannot transcribe it. Give a "
        "transcript, or name a model for that language with --whisper-model."
    )


def _for_aligner(code: str, probability: float, notices: list[str]) -> str:
    """The aligner's code for a language that Whisper has heard. Adds to `notices` any doubt about it."""
    if probability < _SURE_LANGUAGE:
        notices.append(f'Whisper is not sure that the language is "{code}". Give the language with --language.')
    try:
        return find_language(code).code
    except OptionError:
        notices.append(
            f'Whisper hears the language "{code}", which the aligner does not know. If that is wrong, give --language.'
        )
        return SPELLING

"""Aligning one recording, from its transcript to its TextGrid. `prepare/alignment` describes the steps."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .. import progress
from ..annotations.aligned_tiers import ALIGNED_KINDS, UTTERANCE_TIER, AlignedSet, latest_set
from ..annotations.tier_finder import Annotation, folded
from ..corrections.aligned_tiers import input_tiers, target_set, with_alignment
from ..corrections.recorded_grid import RecordedGrid
from ..errors import AudioError, FormatError, OptionError
from ..formats.source import Source
from ..formats.tables import Table
from ..formats.tiers import Grid, Segment, TimeRange
from ..formats.transcripts.cues import TimedText
from ..prepare.alignment import reporting
from ..prepare.alignment.acoustics.frame_scores import FrameScores, score_frames
from ..prepare.alignment.passages import AlignedSpeech, Passage, align_passages, align_within_words, passages_of
from ..prepare.alignment.speakers import (
    ALL_CHANNELS,
    add_untranscribed,
    by_speaker,
    channels_of,
    in_turns,
    placed_cues,
    split_by_speaker,
)
from ..prepare.alignment.text.conventions import CONVENTION_NAMES
from ..prepare.alignment.text.languages import Language
from ..prepare.alignment.text.reading import TextReading, reading_of
from ..prepare.alignment.text.transcript_files import Transcript
from ..prepare.alignment.text.transcripts import find_transcript, no_transcript
from ..prepare.alignment.transcript_check import check_transcript
from ..prepare.options import AlignOptions
from ..prepare.recognition.utterances import RecognisedText, with_recognition
from ..speech.loading import Labelling, mixed_signal, name_of, open_recording, place_sound
from ..speech.options import RecordingOptions

# Of the time that the progress bar shows.
_RECOGNISING_SHARE = 0.85


class NoSpeechError(AudioError):
    """There was no transcript, and Whisper has found no words."""


@dataclass(frozen=True, eq=False, repr=False)
class AlignedRecording:
    """The alignment of one recording, with its TextGrid `before` and `after`.

    `speakers` and their `sets` of tiers go by name, which is "" for a single speaker without one. `kinds` are the
    tiers that each set got, and `origin` says where the transcript came from. `parts` are what was read from it
    besides words.
    """

    name: str
    before: RecordedGrid
    after: RecordedGrid
    language: Language
    origin: str
    speakers: Mapping[str, AlignedSpeech]
    sets: Mapping[str, AlignedSet]
    kinds: Sequence[str]
    remarks: Sequence[str]  # about the input
    parts: Sequence[str] = ()

    @cached_property
    def grid(self) -> Grid:
        """The TextGrid with the aligned tiers, or as it was if nobody was aligned."""
        return self.after.grid() if self.sets else self.before.source

    @property
    def description(self) -> str:
        """A sentence that tells the user what was done."""
        if not self.sets:
            return "It has aligned tiers already, which were kept."
        names = ", ".join(tier_set.name(kind) for tier_set in self.sets.values() for kind in self.kinds)
        # The same for each recording of a corpus, so that it is said once.
        origin = re.sub(rf"^{re.escape(self.name)}(\.\w+)$", r"the \1 file", self.origin)
        origin += f" (with {', '.join(self.parts)})" if self.parts else ""
        return f"Aligned {origin} as {self.language.name}, into the tiers {names}."

    @property
    def warnings(self) -> list[str]:
        """The notices about where text and speech disagree."""
        return [
            f"{name}: {notice}" if len(self.speakers) > 1 else notice
            for name, speech in self.speakers.items()
            for notice in reporting.problem_notices(speech.problems)
        ]

    @property
    def notices(self) -> list[str]:
        """The remarks about the input, and then the warnings."""
        return [*self.remarks, *self.warnings]

    @property
    def tables(self) -> dict[str, Table]:
        """The table of words and the table of problems, by name."""
        return {
            "aligned-words": reporting.word_table(self.speakers),
            "alignment-problems": reporting.problem_table(self.speakers),
        }


def align_recording(
    source: Source, options: AlignOptions, labelling: Labelling, transcript: Transcript | None = None
) -> AlignedRecording:
    """Align a recording with its transcript, speaker by speaker, and put the tiers into its TextGrid in memory.

    The `transcript` is looked for unless it is given. With --transcribe, Whisper recognises it if there is none.
    """
    name = name_of(source)
    annotation = Annotation(labelling.grid or Grid(0.0, 0.0), labelling.name or name, options.speaker)
    transcript = transcript or find_transcript(source, annotation, options, input_tiers)
    if not options.transcribe:
        if transcript is None:
            raise no_transcript(source, annotation, name)
        return _align(source, options, labelling, transcript)
    from ..prepare.recognition.transcript import heard_language, recognise

    if transcript is not None and has_text(transcript, options):
        if not (options.language or transcript.language):
            notices = [*transcript.notices]
            language = heard_language(source, options, labelling, notices)
            transcript = replace(transcript, language=language, notices=tuple(notices))
        return _align(source, options, labelling, transcript)
    with progress.within(0.0, _RECOGNISING_SHARE):
        texts, transcript = recognise(source, options, labelling)
    if not texts:
        raise NoSpeechError(f'Whisper found no words in "{name}". Check by ear that this part and channel have speech.')
    with progress.within(_RECOGNISING_SHARE, 1.0):
        return _align(source, options, labelling, transcript, texts)


def has_text(transcript: Transcript, options: AlignOptions) -> bool:
    """Whether the transcript has text for the time range. One from tiers may cover only other parts."""
    start = -math.inf if options.start_time is None else options.start_time
    end = math.inf if options.end_time is None else options.end_time
    cues = [cue for cue in transcript.cues if cue.text.strip()]
    return any(min(cue.end, end) - max(cue.start, start) > 0.01 for cue in cues) if transcript.tiers else bool(cues)


def _align(
    source: Source,
    options: AlignOptions,
    labelling: Labelling,
    transcript: Transcript,
    recognised: Mapping[str, Sequence[RecognisedText]] | None = None,
) -> AlignedRecording:
    """Align this transcript. If it is Whisper's, `recognised` has each speaker's texts."""
    name = name_of(source)
    notices = [*labelling.notices, *transcript.notices]
    sound, asked_for, grid = place_sound(source, options, labelling, notices)
    in_order = placed_cues(transcript, options, grid.start if source.is_excerpt else sound.start, asked_for, name)
    reading, cues = reading_of(transcript, options, name, notices), by_speaker(in_order, sound)
    whole = Segment(max(sound.start, grid.start), min(sound.end, grid.end))
    span = _with_whole_utterances(asked_for, cues if transcript.timing == "exact" else {}, whole)
    # A text in a file is that of the whole recording, whatever part is asked for.
    covers_whole = transcript.timing != "exact" and options.text is None and not source.is_excerpt
    searched = whole if covers_whole else span
    passages = {who: _passages(transcript, own, searched, reading, options) for who, own in cues.items()}
    _check_words(transcript, passages, reading, options, name, notices)

    wanted = [who for who in passages if options.speaker is None or folded(who) == folded(options.speaker)]
    # Some transcripts have a speaker for the noises around, who has no words.
    wanted = [who for who in wanted if any(passage.tokens for passage in passages[who])] or wanted
    if options.existing_tiers == "keep":
        wanted = [who for who in wanted if not latest_set(grid, who)]
    speakers: dict[str, AlignedSpeech] = {}
    for channel, names in channels_of(source, options, cues, sound).items():
        if not set(names) & set(wanted):
            continue
        frame_scores = _score_frames(source, labelling, searched, channel, notices)
        progress.stage(0.25, 0.9, "Aligning the text")
        may_be_joint = len(names) == len(cues) > 1 and transcript.timing != "exact" and not options.keep_word_times
        if may_be_joint and (turns := in_turns(in_order)):
            # Each turn is then bounded by the words of the turns around it, and not only by its rough times.
            joint = _passages(transcript, turns, searched, reading, options)
            on_channel = split_by_speaker(_align_passages(frame_scores, joint, reading, options, False), names)
        else:
            on_channel = {
                who: _align_passages(frame_scores, passages[who], reading, options, len(cues) > 1)
                for who in progress.each([who for who in names if who in wanted])
            }
        add_untranscribed(frame_scores, searched, on_channel, cues)
        speakers |= on_channel
    speakers = {who: _within(speakers[who], span) for who in wanted}
    if recognised:
        speakers = {who: with_recognition(speech, recognised[who]) for who, speech in speakers.items()}

    language = reading.pronouncer.language
    before = after = RecordedGrid.of(grid, labelling.name or name)
    keeps_word_tier = options.keep_word_times and transcript.tiers
    kinds = (*ALIGNED_KINDS[1 if keeps_word_tier else 0 :], *([UTTERANCE_TIER] if recognised else []))
    sets = {who: target_set(grid, who, kinds, span, options.existing_tiers) for who in speakers}
    for who, speech in speakers.items():
        after = with_alignment(after, sets[who], kinds, speech, language, span)
    remarks = list(dict.fromkeys(notices))
    parts = [*transcript.parts, *filter(None, [CONVENTION_NAMES.get(reading.notation.convention)])]
    return AlignedRecording(name, before, after, language, transcript.origin, speakers, sets, kinds, remarks, parts)


def _with_whole_utterances(span: Segment, cues: Mapping[str, Sequence[TimedText]], limits: Segment) -> Segment:
    """`span` widened to hold all the cues, as far as the `limits` allow."""
    times = [span.start, span.end]
    for speaker_cues in cues.values():
        times += [time for cue in speaker_cues for time in (cue.start, cue.end)]
    return Segment(max(min(times), limits.start), min(max(times), limits.end))


def _passages(
    transcript: Transcript, cues: Sequence[TimedText], span: Segment, reading: TextReading, options: AlignOptions
) -> list[Passage]:
    """The passages of some of the transcript's cues."""
    are_exact = transcript.timing == "exact" or options.keep_word_times
    language = reading.pronouncer.language
    return passages_of(cues, language, reading.notation, span, are_exact=are_exact, are_words=transcript.has_word_times)


def _check_words(
    transcript: Transcript,
    passages: Mapping[str, Sequence[Passage]],
    reading: TextReading,
    options: AlignOptions,
    name: str,
    notices: list[str],
) -> None:
    """Raise an error if there is nothing to align. Adds to `notices` how many of the words the user's list has."""
    if options.keep_word_times and not transcript.has_word_times:
        raise OptionError(f'"{name}": {transcript.origin} has no word times to keep. Leave out --keep-word-times.')
    tokens = [token for who in passages for passage in passages[who] for token in passage.tokens]
    if not tokens:
        raise FormatError(f'"{name}": {transcript.origin} has no words, only remarks or punctuation. Add what is said.')
    if options.pronunciations:
        listed = sum(map(reading.pronouncer.is_listed, tokens))
        notices.append(f"{options.pronunciations.name} has {listed} of the transcript's {len(tokens)} words.")


def _align_passages(
    frame_scores: FrameScores,
    passages: Sequence[Passage],
    reading: TextReading,
    options: AlignOptions,
    has_other_speakers: bool,
) -> AlignedSpeech:
    """Align these passages, and check their text as a whole."""
    pronouncer = reading.pronouncer
    if options.keep_word_times:
        speech = align_within_words(frame_scores, passages, pronouncer)
    else:
        speech = align_passages(frame_scores, passages, pronouncer, has_other_speakers=has_other_speakers)
    speech.problems += check_transcript(frame_scores, passages, pronouncer, speech)
    return speech


def _score_frames(
    source: Source, labelling: Labelling, span: Segment, channel: int | None, notices: list[str]
) -> FrameScores:
    """Read this span and channel of the sound, and score its frames. Adds to `notices` what was noticed."""
    if channel == ALL_CHANNELS:
        signal = mixed_signal(source, labelling, span, notices)
    else:
        no_tiers = RecordingOptions(words_tier="none", syllables_tier="none", phones_tier="none")
        plain = replace(no_tiers, start_time=span.start, end_time=span.end, channel=channel)
        opened = open_recording(source, plain, labelling)
        signal = opened.signal
        notices += opened.notices
    progress.stage(0.05, 0.25, "Listening for phones")
    return score_frames(signal)


def _within(speech: AlignedSpeech, span: Segment) -> AlignedSpeech:
    """The words that lie wholly in a time range, and the problems that reach into it, in order of time."""
    scope = TimeRange(span.start, span.end)
    words = [word for word in speech.words if scope.contains(word.placed.start, word.placed.end)]
    problems = [problem for problem in speech.problems if problem.start <= span.end and problem.end >= span.start]
    return AlignedSpeech(words, sorted(problems, key=lambda problem: problem.start))

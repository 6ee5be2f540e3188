"""Aligning one recording, from its transcript to its TextGrid."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .. import progress
from ..annotations.aligned_tiers import ALIGNED_KINDS, AlignedSet, latest_set
from ..annotations.tier_finder import Annotation, folded
from ..corrections.aligned_tiers import target_set, with_alignment
from ..corrections.recorded_grid import RecordedGrid
from ..errors import FormatError, OptionError
from ..formats.source import Source
from ..formats.tables import Table
from ..formats.tiers import Grid, Segment, TimeRange
from ..formats.transcripts import Cue
from ..prepare.alignment import reporting
from ..prepare.alignment.acoustics.frame_scores import FrameScores, score_frames
from ..prepare.alignment.passages import AlignedSpeech, Passage, align_passages, align_within_words, passages_of
from ..prepare.alignment.speakers import add_untranscribed, channels_of, cues_by_speaker
from ..prepare.alignment.text.languages import Language, find_language
from ..prepare.alignment.text.pronunciations import Pronouncer, read_pronunciations
from ..prepare.alignment.text.transcripts import Transcript, find_transcript, no_transcript
from ..prepare.alignment.transcript_check import check_transcript
from ..prepare.options import AlignOptions
from ..speech.loading import Labelling, name_of, open_recording, place_sound
from ..speech.options import RecordingOptions


@dataclass(frozen=True, eq=False, repr=False)
class AlignedRecording:
    """`speakers` and their `sets` of tiers go by name, which is "" for a single speaker without one."""

    name: str
    before: RecordedGrid
    after: RecordedGrid
    language: Language
    origin: str
    speakers: Mapping[str, AlignedSpeech]
    sets: Mapping[str, AlignedSet]
    kinds: Sequence[str]
    remarks: Sequence[str]  # about the input

    @cached_property
    def grid(self) -> Grid:
        return self.after.grid() if self.sets else self.before.source

    @property
    def description(self) -> str:
        if not self.sets:
            return "It has aligned tiers already, which were kept."
        names = ", ".join(own.name(kind) for own in self.sets.values() for kind in self.kinds)
        # The same for each recording of a corpus, so that it is said once.
        origin = re.sub(rf"^{re.escape(self.name)}(\.\w+)$", r"the \1 file", self.origin)
        return f"Aligned {origin} as {self.language.name}, into the tiers {names}."

    @property
    def warnings(self) -> list[str]:
        """About the problems."""
        return [
            f"{name}: {notice}" if len(self.speakers) > 1 else notice
            for name, speech in self.speakers.items()
            for notice in reporting.problem_notices(speech.problems)
        ]

    @property
    def notices(self) -> list[str]:
        return [*self.remarks, *self.warnings]

    @property
    def tables(self) -> dict[str, Table]:
        return {
            "aligned-words": reporting.word_table(self.speakers),
            "alignment-problems": reporting.problem_table(self.speakers),
        }


def pronouncer_for(options: AlignOptions, stated: str = "") -> Pronouncer:
    """`stated` is the language that the transcript says it is in."""
    own = read_pronunciations(options.pronunciations, options.encoding) if options.pronunciations else {}
    if not (options.language or stated or own):
        raise OptionError("The aligner needs the transcript's language. Give it with --language, as in --language en.")
    return Pronouncer(find_language(options.language or stated or "spelling", has_own_list=bool(own)), own)


def align_recording(
    source: Source, options: AlignOptions, labelling: Labelling, transcript: Transcript | None = None
) -> AlignedRecording:
    name = name_of(source)
    annotation = Annotation(labelling.grid or Grid(0.0, 0.0), labelling.name or name, options.speaker)
    if (transcript := transcript or find_transcript(source, annotation, options)) is None:
        raise no_transcript(source, annotation, name)
    pronouncer, notices = pronouncer_for(options, transcript.language), [*labelling.notices, *transcript.notices]
    sound, asked_for, grid = place_sound(source, options, labelling, notices)
    cues = cues_by_speaker(transcript, options, grid.start if source.is_excerpt else sound.start, asked_for, name)
    whole = Segment(max(sound.start, grid.start), min(sound.end, grid.end))
    span = _with_whole_utterances(asked_for, cues if transcript.timing == "exact" else {}, whole)
    # A text in a file is that of the whole recording, whatever part is asked for.
    heard = whole if transcript.timing != "exact" and options.text is None and not source.is_excerpt else span
    passages = _passages(transcript, cues, heard, pronouncer, options, name, notices)

    wanted = [who for who in passages if options.speaker is None or folded(who) == folded(options.speaker)]
    wanted = [who for who in wanted if not (options.existing_tiers == "keep" and latest_set(grid, who))]
    speakers: dict[str, AlignedSpeech] = {}
    for channel, names in channels_of(source, options, cues, sound).items():
        if names := [who for who in names if who in wanted]:
            evidence = _score_frames(source, labelling, heard, channel, notices)
            progress.stage(0.25, 0.9, "Aligning the text")
            own = {
                who: _align_speaker(evidence, passages[who], pronouncer, options, len(cues) > 1)
                for who in progress.each(names)
            }
            add_untranscribed(evidence, heard, own, cues)
            speakers |= own
    speakers = {who: _within(speakers[who], span) for who in wanted}

    before = after = RecordedGrid.of(grid, annotation.name)
    has_words = options.keep_word_times and transcript.tiers
    kinds = ALIGNED_KINDS[1:] if has_words else ALIGNED_KINDS
    sets = {who: target_set(grid, who, kinds, span, options.existing_tiers) for who in speakers}
    for who, speech in speakers.items():
        after = with_alignment(after, sets[who], kinds, speech, pronouncer.language, span)
    remarks = list(dict.fromkeys(notices))
    return AlignedRecording(name, before, after, pronouncer.language, transcript.origin, speakers, sets, kinds, remarks)


def _with_whole_utterances(span: Segment, cues: Mapping[str, Sequence[Cue]], limits: Segment) -> Segment:
    times = [span.start, span.end, *(time for own in cues.values() for cue in own for time in (cue.start, cue.end))]
    return Segment(max(min(times), limits.start), min(max(times), limits.end))


def _passages(
    transcript: Transcript,
    cues: Mapping[str, Sequence[Cue]],
    span: Segment,
    pronouncer: Pronouncer,
    options: AlignOptions,
    name: str,
    notices: list[str],
) -> dict[str, list[Passage]]:
    if options.keep_word_times and not transcript.has_word_times:
        raise OptionError(f'"{name}": {transcript.origin} has no word times to keep. Leave out --keep-word-times.')
    kind = {
        "are_exact": transcript.timing == "exact" or options.keep_word_times,
        "are_words": transcript.has_word_times,
    }
    passages = {who: passages_of(own, pronouncer, span, **kind) for who, own in cues.items()}
    tokens = [token for own in passages.values() for passage in own for token in passage.tokens]
    if not tokens:
        raise FormatError(f'"{name}": {transcript.origin} has no words, only remarks or punctuation. Add what is said.')
    if options.pronunciations:
        listed = sum(map(pronouncer.is_listed, tokens))
        notices.append(f"{options.pronunciations.name} has {listed} of the transcript's {len(tokens)} words.")
    return passages


def _align_speaker(
    evidence: FrameScores,
    passages: Sequence[Passage],
    pronouncer: Pronouncer,
    options: AlignOptions,
    has_other_speakers: bool,
) -> AlignedSpeech:
    if options.keep_word_times:
        speech = align_within_words(evidence, passages, pronouncer)
    else:
        speech = align_passages(evidence, passages, pronouncer, has_other_speakers=has_other_speakers)
    speech.problems += check_transcript(evidence, passages, pronouncer, speech)
    return speech


def _score_frames(
    source: Source, labelling: Labelling, span: Segment, channel: int | None, notices: list[str]
) -> FrameScores:
    no_tiers = RecordingOptions(words_tier="none", syllables_tier="none", phones_tier="none")
    plain = replace(no_tiers, start_time=span.start, end_time=span.end, channel=channel)
    opened = open_recording(source, plain, labelling)
    notices += opened.notices
    progress.stage(0.05, 0.25, "Listening for phones")
    return score_frames(opened.signal)


def _within(speech: AlignedSpeech, span: Segment) -> AlignedSpeech:
    """The words that lie wholly in a time range, and the problems that reach into it, in order of time."""
    scope = TimeRange(span.start, span.end)
    words = [word for word in speech.words if scope.contains(word.placed.start, word.placed.end)]
    problems = [problem for problem in speech.problems if problem.start <= span.end and problem.end >= span.start]
    return AlignedSpeech(words, sorted(problems, key=lambda problem: problem.start))

"""Aligning one recording, from its transcript to its TextGrid."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...errors import FormatError, OptionError, TierError
from ...formats.aligned_tiers import ALIGNED_KINDS, DOUBTFUL_BELOW, AlignedSet, latest_set
from ...formats.channels import ChannelLevels
from ...formats.cues import Cue
from ...formats.result_tiers.ledger import Ledger
from ...formats.signal import FRAME_STEP
from ...formats.source import Source
from ...formats.speakers import joined
from ...formats.tables import Table
from ...formats.tier_finder import Annotation, folded
from ...formats.tiers import Grid, Segment, TimeRange
from ...speech.loading import Labelling, name_of, open_recording, open_sound, place_sound
from ...speech.options import RecordingOptions
from ...speech.pauses import within
from ..align_options import AlignOptions
from . import reporting
from .evidence import Evidence, gather_evidence
from .judging import WRONG_LANGUAGE, WRONG_TRANSCRIPT, Problem, fit_of, untranscribed_speech
from .languages import Language, find_language
from .other_languages import better_language
from .passages import AlignedSpeech, Passage, align_passages, align_within_words, passages_of
from .placing import PlacedWord
from .pronouncing import Pronouncer
from .tiers import target_set, with_alignment
from .transcripts import Transcript, find_transcript, no_transcript
from .word_lists import read_pronunciations

# Below this fit, other languages are tried.
SUSPICIOUS_FIT = 0.5
# A transcript is wrong as a whole if fewer of its words than this are confident, and they cover as little speech.
LEAST_CONFIDENT_SHARE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class AlignedRecording:
    """`speakers` and their `sets` of tiers go by name, which is "" for a single speaker without one."""

    name: str
    before: Ledger
    after: Ledger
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
        return f"The words of {self.origin} were aligned as {self.language.name}, into the tiers {names}."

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
    name, notices = name_of(source), list(labelling.notices)
    annotation = Annotation(labelling.grid or Grid(0.0, 0.0), labelling.name or name, options.speaker)
    if (transcript := transcript or find_transcript(source, annotation, options)) is None:
        raise no_transcript(source, annotation, name)
    pronouncer, notices = pronouncer_for(options, transcript.language), [*notices, *transcript.notices]
    if options.keep_word_times and not transcript.has_word_times:
        raise OptionError(f'"{name}": {transcript.origin} has no word times to keep. Leave out --keep-word-times.')
    sound, span, grid = place_sound(source, options, labelling, notices)
    cues = _cues_by_speaker(transcript, options, sound.start if not source.is_excerpt else grid.start, span, name)
    # An utterance at the edge of a time range is aligned whole. A text in a file is that of the whole recording.
    if transcript.timing == "exact":
        edges = [time for own in cues.values() for cue in own for time in (cue.start, cue.end)]
        span = Segment(max(min(span.start, *edges), sound.start), min(max(span.end, *edges), sound.end))
    span = Segment(span.start, min(span.end, grid.end))
    is_of_the_whole = transcript.timing != "exact" and options.text is None and not source.is_excerpt
    heard = Segment(max(sound.start, grid.start), min(sound.end, grid.end)) if is_of_the_whole else span
    are_exact = transcript.timing == "exact" or options.keep_word_times
    passages = {who: passages_of(own, pronouncer, heard, are_exact=are_exact) for who, own in cues.items()}
    if not any(passage.tokens for own in passages.values() for passage in own):
        raise FormatError(f'"{name}": {transcript.origin} has no words, only remarks or punctuation. Add what is said.')
    if options.pronunciations:
        listed = [pronouncer.is_listed(token) for own in passages.values() for one in own for token in one.tokens]
        notices.append(f"{options.pronunciations.name} has {sum(listed)} of the transcript's {len(listed)} words.")

    wanted = [who for who in passages if options.speaker is None or folded(who) == folded(options.speaker)]
    wanted = [who for who in wanted if not (options.existing_tiers == "keep" and latest_set(grid, who))]
    speakers: dict[str, AlignedSpeech] = {}
    for channel, names in _channels(source, options, cues, sound).items():
        if names := [who for who in names if who in wanted]:
            evidence = _listen(source, labelling, heard, channel, notices)
            for who in names:
                speakers[who] = _align_speaker(evidence, passages[who], pronouncer, options, len(cues) > 1)
            _add_untranscribed(evidence, heard, {who: speakers[who] for who in names}, cues)

    before = after = Ledger.of(grid, annotation.name)
    kinds, sets = ALIGNED_KINDS[bool(options.keep_word_times and transcript.tiers) :], {}
    speakers = {who: _within(speakers[who], span) for who in wanted}
    for who, speech in speakers.items():
        sets[who] = target_set(grid, who, kinds, span, options.existing_tiers)
        after = with_alignment(after, sets[who], kinds, speech, pronouncer.language, span)
    remarks = list(dict.fromkeys(notices))
    return AlignedRecording(name, before, after, pronouncer.language, transcript.origin, speakers, sets, kinds, remarks)


def _cues_by_speaker(
    transcript: Transcript, options: AlignOptions, origin: float, span: Segment, name: str
) -> dict[str, list[Cue]]:
    """On the TextGrid's time axis, where a file's times count from `origin`. Of a tier, only those in `span`."""
    shift, speakers = 0.0 if transcript.tiers else origin, dict(transcript.speakers)
    if options.speaker is not None and folded(options.speaker) not in map(folded, speakers):
        if list(speakers) != [""]:
            raise TierError(
                f'"{name}": {transcript.origin} has no speaker "{options.speaker}". Give one of: {", ".join(speakers)}.'
            )
        speakers = {options.speaker: speakers[""]}

    def is_wanted(cue: Cue) -> bool:
        shared = min(cue.end, span.end) - max(cue.start, span.start)
        return not transcript.tiers or shared >= min(cue.end - cue.start, span.duration) / 2

    cues = {
        who: [cue._replace(start=cue.start + shift, end=cue.end + shift) for cue in own if is_wanted(cue)]
        for who, own in speakers.items()
    }
    if not any(cues.values()):
        raise TierError(
            f'"{name}": {transcript.origin} has no text from {span.start:.2f} to {span.end:.2f} s. '
            "Type what is said there, or choose another tier or time range."
        )
    return {who: own for who, own in cues.items() if own}


def _turns(cues: Sequence[Cue]) -> list[Segment]:
    return joined([Segment(cue.start, cue.end) for cue in cues if math.isfinite(cue.end - cue.start)])


def _channels(
    source: Source, options: AlignOptions, cues: Mapping[str, Sequence[Cue]], sound: Segment
) -> dict[int | None, list[str]]:
    """Who is listened to on which channel. In a dialogue, each speaker has that on which they stand out most."""
    if options.channel is not None or len(cues) == 1:
        return {options.channel: list(cues)}
    with open_sound(source) as audio:
        if audio.channels == 1:
            return {None: list(cues)}
        levels = ChannelLevels(audio, 0, audio.length, sound.start)
    channels: dict[int | None, list[str]] = {}
    for who, own in cues.items():
        others = _turns([cue for other, theirs in cues.items() if other != who for cue in theirs])
        channels.setdefault(levels.channel_of(_turns(own), others), []).append(who)
    return channels


def _listen(source: Source, labelling: Labelling, span: Segment, channel: int | None, notices: list[str]) -> Evidence:
    no_tiers = RecordingOptions(words_tier="none", syllables_tier="none", phones_tier="none")
    plain = replace(no_tiers, start_time=span.start, end_time=span.end, channel=channel)
    opened = open_recording(source, plain, labelling)
    notices += opened.notices
    return gather_evidence(opened.signal)


def _align_speaker(
    evidence: Evidence, passages: Sequence[Passage], pronouncer: Pronouncer, options: AlignOptions, has_company: bool
) -> AlignedSpeech:
    if options.keep_word_times:
        speech = align_within_words(evidence, passages, pronouncer)
    else:
        speech = align_passages(evidence, passages, pronouncer, has_company=has_company)
    span = Segment(passages[0].span.start, passages[-1].span.end)
    total = sum(not token.aside for passage in passages for token in passage.tokens)
    confident = [word.placed for word in speech.words if word.confidence >= DOUBTFUL_BELOW]
    is_sparse = len(confident) < LEAST_CONFIDENT_SHARE * total
    if is_sparse or fit_of([word.placed for word in speech.words]) < SUSPICIOUS_FIT:
        if other := better_language(evidence, passages, pronouncer):
            text = f"the words fit better as {other.name} (--language {other.code}) than as {pronouncer.language.name}"
            speech.problems.append(Problem(WRONG_LANGUAGE, span.start, span.end, text))
        elif is_sparse and _covers_little(evidence, passages, confident):
            speech.problems.append(Problem(WRONG_TRANSCRIPT, span.start, span.end))
    return speech


def _covers_little(evidence: Evidence, passages: Sequence[Passage], words: Sequence[PlacedWord]) -> bool:
    speech = sum(evidence.speech[evidence.frames_between(own.span.start, own.span.end)].sum() for own in passages)
    return bool(sum(word.end - word.start for word in words) <= LEAST_CONFIDENT_SHARE * speech * FRAME_STEP)


def _add_untranscribed(
    evidence: Evidence, span: Segment, speakers: Mapping[str, AlignedSpeech], cues: Mapping[str, Sequence[Cue]]
) -> None:
    """Speech in a speaker's turn is that speaker's problem, and any other is the first speaker's."""
    explained = [turn for who, own in cues.items() if who not in speakers for turn in _turns(own)]
    for speech in speakers.values():
        explained += [*speech.remarked, *(Segment(word.placed.start, word.placed.end) for word in speech.words)]
    turns = {who: _turns(cues[who]) for who in speakers}
    for problem in untranscribed_speech(evidence, span, explained):
        who = max(turns, key=lambda name: bool(within(turns[name], Segment(problem.start, problem.end))))
        speakers[who].problems.append(problem)


def _within(speech: AlignedSpeech, span: Segment) -> AlignedSpeech:
    """The words that lie wholly in a time range, and the problems that reach into it, in order of time."""
    scope = TimeRange(span.start, span.end)
    words = [word for word in speech.words if scope.contains(word.placed.start, word.placed.end)]
    problems = [problem for problem in speech.problems if problem.start <= span.end and problem.end >= span.start]
    return AlignedSpeech(words, sorted(problems, key=lambda problem: problem.start))

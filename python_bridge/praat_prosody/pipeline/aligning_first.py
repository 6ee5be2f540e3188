"""Aligning a transcript before the analyses, where a recording has no word tier. Only such a run imports this."""

import contextlib
from pathlib import Path
from typing import Any, NamedTuple

from ..annotations.aligned_tiers import AlignedSet, aligned_sets, latest_set
from ..annotations.tier_finder import WORDS, Annotation, folded
from ..corrections.aligned_tiers import input_tiers
from ..corrections.recorded_grid import RecordedGrid
from ..errors import TierError
from ..formats.source import Source
from ..formats.tiers import Grid, TimeRange
from ..options import Options
from ..prepare.alignment.acoustics.frame_scores import SHIPPED_PHONE_NETWORK
from ..prepare.alignment.text.reading import pronouncer_for
from ..prepare.alignment.text.transcript_tiers import chosen_tiers, named_tiers
from ..prepare.alignment.text.transcripts import find_transcript, no_transcript
from ..speech.loading import UNIT_KINDS, Labelling, name_of
from ..speech.whisper import whisper_files
from .alignment import NoSpeechError, align_recording, has_text
from .voices import VoiceChoice


class AlignedInput(NamedTuple):
    """The TextGrid and the options that the analyses start from.

    `sets` are the aligned tiers that they are to use, one set for each speaker. `unaligned` is the TextGrid as it
    was before, if this run aligned it.
    """

    labelling: Labelling
    options: Options
    sets: tuple[AlignedSet, ...] = ()
    unaligned: RecordedGrid | None = None

    def with_aligned_tiers(self, choice: VoiceChoice) -> VoiceChoice:
        """The choice with options that name its speaker's aligned tiers, if those are numbered, as "words-2" is.

        Otherwise the user's tiers with the usual names would be found first.
        """
        speaker = folded(choice.options.speaker or "")
        matching = (tier_set for tier_set in self.sets if len(self.sets) == 1 or folded(tier_set.speaker) == speaker)
        aligned = next(matching, None)
        if aligned is None or not aligned.suffix or self.labelling.grid is None or choice.options.all_speakers:
            return choice
        changes: dict[str, Any] = {}
        for units in UNIT_KINDS:
            # A syllable or phone tier that the user named stays in use.
            is_free = units == "words" or not getattr(self.options, f"{units}_tier")
            if is_free and aligned.tier(self.labelling.grid, units):
                changes[f"{units}_tier"] = aligned.name(units)
        return choice._replace(options=choice.options.with_changes(**changes))


def alignment_files(options: Options) -> dict[str, Path | None]:
    """The files besides the recording's that an alignment depends on, by name.

    The language and the list of pronunciations are read, so that a bad one stops a batch before it starts.
    """
    if options.language or options.pronunciations:
        pronouncer_for(options)
    of_whisper = whisper_files(options.whisper_model) if options.transcribe else {}
    return {"phone network": SHIPPED_PHONE_NETWORK, "pronunciations": options.pronunciations, **of_whisper}


def with_aligned_words(
    source: Source, options: Options, labelling: Labelling, must_align: bool = False
) -> AlignedInput:
    """Align the transcript if the TextGrid has no words yet, or in any case if `must_align`.

    A missing transcript, or no speech to transcribe, only gives a notice, unless `must_align`.
    """
    name = name_of(source)
    annotation = Annotation(labelling.grid or Grid(0.0, 0.0), labelling.name or name, options.speaker)
    if (
        not must_align
        and not _is_new_part(annotation, options)
        and (as_it_is := _without_aligning(annotation, options, labelling))
    ):
        return as_it_is
    transcript = find_transcript(source, annotation, options, input_tiers)
    if transcript is None and not (must_align or options.transcribe):
        return _with_notice(labelling, options, str(no_transcript(source, annotation, name)))
    # The analyses look beyond their time range, so they get all the words that there are. But Whisper is slow.
    is_recognised = options.transcribe and not (transcript and has_text(transcript, options))
    is_whole = options.text is None and not (source.is_excerpt or is_recognised)
    align_options = options.with_changes(start_time=None, end_time=None) if is_whole else options
    if not must_align or align_options.existing_tiers == "keep":
        align_options = align_options.with_changes(existing_tiers="fill")
    try:
        aligned = align_recording(source, align_options, labelling, transcript)
    except NoSpeechError as error:
        if must_align:
            raise
        return _with_notice(labelling, options, str(error))
    sets = tuple(aligned.sets.values())
    labelling = Labelling(aligned.grid, annotation.name, (aligned.description, *aligned.notices))
    return AlignedInput(labelling, _for_aligned_speakers(options, sets), sets, aligned.before)


def _without_aligning(annotation: Annotation, options: Options, labelling: Labelling) -> AlignedInput | None:
    """The input as it is, if it has its words from the user or an earlier alignment. None if it needs aligning."""
    grid = annotation.grid
    works_on_words = options.refine_words or options.keep_word_times
    speakers = dict.fromkeys(
        [options.speaker] if options.speaker else (tier_set.speaker for tier_set in aligned_sets(grid))
    )
    earlier = tuple(filter(None, (latest_set(grid, speaker) for speaker in speakers)))
    has_words = _has_words(annotation, options)
    if earlier and (works_on_words or not has_words):
        return AlignedInput(labelling, _for_aligned_speakers(options, earlier), earlier)
    if works_on_words or not has_words:
        return None
    if options.text is None and options.transcript is None and options.transcript_tier in (None, "none"):
        return AlignedInput(labelling, _for_aligned_speakers(options, earlier))
    notice = "The TextGrid has a word tier, so the transcript was not aligned. To align it, use Align text or align."
    return _with_notice(labelling, _for_aligned_speakers(options, earlier), notice)


def _is_new_part(annotation: Annotation, options: Options) -> bool:
    """Whether --transcribe is for a time range that has no words, in a TextGrid where other parts were transcribed."""
    grid = annotation.grid
    sets = [tier_set for tier_set in aligned_sets(grid) if tier_set.is_recognised(grid)]
    scope = TimeRange(grid.start if options.start_time is None else options.start_time, options.end_time or grid.end)
    words = [word for tier_set in sets if (tier := tier_set.tier(grid, "words")) for word in tier.labelled]
    return options.transcribe and bool(sets) and not any(scope.overlaps(word.start, word.end) for word in words)


def _with_notice(labelling: Labelling, options: Options, notice: str) -> AlignedInput:
    return AlignedInput(labelling._replace(notices=(*labelling.notices, notice)), options)


def _for_aligned_speakers(options: Options, sets: tuple[AlignedSet, ...]) -> Options:
    """The options set to analyse the speakers who were aligned, unless the user chose a speaker or tiers."""
    has_chosen = any((options.speaker, options.words_tier, options.syllables_tier, options.phones_tier))
    if has_chosen or options.all_speakers or not sets:
        return options
    if len(sets) > 1:
        return options.with_changes(all_speakers=True)
    return options.with_changes(speaker=sets[0].speaker or None)


def _has_words(annotation: Annotation, options: Options) -> bool:
    """Whether there is a word tier. Short utterances can pass for words, but not in the transcript's tier."""
    try:
        words = annotation.find(WORDS, options.words_tier)
    except TierError:
        return options.words_tier is not None or not named_tiers(annotation.grid, input_tiers)
    if options.words_tier is not None:
        return True
    if words is None:
        return False
    utterances = named_tiers(annotation.grid, input_tiers)
    if options.transcript is None and options.transcript_tier not in (None, "none"):
        with contextlib.suppress(TierError):  # the tier may be in an ELAN file, which is asked later
            utterances = chosen_tiers(annotation, options.transcript_tier, input_tiers)
    return words not in utterances.values()

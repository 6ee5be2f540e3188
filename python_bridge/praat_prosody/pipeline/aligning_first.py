"""Aligning a transcript before the analyses, where a recording has no word tier. Only such a run imports this."""

from pathlib import Path
from typing import Any, NamedTuple

from ..annotations.aligned_tiers import AlignedSet, aligned_sets, latest_set
from ..annotations.tier_finder import WORDS, Annotation, folded
from ..corrections.recorded_grid import RecordedGrid
from ..errors import TierError
from ..formats.source import Source
from ..formats.tiers import Grid
from ..options import Options
from ..prepare.alignment.acoustics.frame_scores import SHIPPED_PHONE_NETWORK
from ..prepare.alignment.text.transcripts import chosen_tiers, find_transcript, named_tiers, no_transcript
from ..speech.loading import UNIT_KINDS, Labelling, name_of
from .alignment import align_recording, pronouncer_for
from .voices import VoiceChoice


class Prepared(NamedTuple):
    """What the analyses start from. `sets` are the aligned tiers that they are to use, by speaker."""

    labelling: Labelling
    options: Options
    sets: tuple[AlignedSet, ...] = ()
    unaligned: RecordedGrid | None = None

    def directed(self, choice: VoiceChoice) -> VoiceChoice:
        """A voice with its numbered tiers named, which would otherwise lose to the user's own of the usual names."""
        speaker = folded(choice.options.speaker or "")
        own = next((own for own in self.sets if len(self.sets) == 1 or folded(own.speaker) == speaker), None)
        if own is None or not own.suffix or self.labelling.grid is None or choice.options.all_speakers:
            return choice
        changes: dict[str, Any] = {
            f"{units}_tier": own.name(units)
            for units in UNIT_KINDS
            if own.tier(self.labelling.grid, units) and (units == "words" or not getattr(self.options, f"{units}_tier"))
        }
        return choice._replace(options=choice.options.with_changes(**changes))


def alignment_files(options: Options) -> dict[str, Path | None]:
    """The language and the list are read, so that a bad one stops a batch before it starts."""
    if options.language or options.pronunciations:
        pronouncer_for(options)
    return {"phone network": SHIPPED_PHONE_NETWORK, "pronunciations": options.pronunciations}


def with_aligned_words(source: Source, options: Options, labelling: Labelling, must_align: bool = False) -> Prepared:
    name = name_of(source)
    annotation = Annotation(labelling.grid or Grid(0.0, 0.0), labelling.name or name, options.speaker)
    if not must_align and (as_it_is := _without_aligning(annotation, options, labelling)):
        return as_it_is
    transcript = find_transcript(source, annotation, options)
    if transcript is None and not must_align:
        return _noticing(labelling, options, str(no_transcript(source, annotation, name)))
    # The analyses listen beyond their time range, so they get all the words that there are.
    is_whole = options.text is None and not source.is_excerpt
    own = options.with_changes(start_time=None, end_time=None) if is_whole else options
    own = own if must_align and own.existing_tiers != "keep" else own.with_changes(existing_tiers="fill")
    aligned = align_recording(source, own, labelling, transcript)
    sets = tuple(aligned.sets.values())
    labelling = Labelling(aligned.grid, annotation.name, (aligned.description, *aligned.notices))
    return Prepared(labelling, _for_all(options, sets), sets, aligned.before)


def _without_aligning(annotation: Annotation, options: Options, labelling: Labelling) -> Prepared | None:
    """For a TextGrid that has its words already, from the user or from an earlier alignment."""
    grid, works_on_words = annotation.grid, options.refine_words or options.keep_word_times
    speakers = dict.fromkeys([options.speaker] if options.speaker else (own.speaker for own in aligned_sets(grid)))
    earlier = tuple(filter(None, (latest_set(grid, speaker) for speaker in speakers)))
    has_words = _has_words(annotation, options)
    if earlier and (works_on_words or not has_words):
        return Prepared(labelling, _for_all(options, earlier), earlier)
    if works_on_words or not has_words:
        return None
    if options.text is None and options.transcript is None and options.transcript_tier in (None, "none"):
        return Prepared(labelling, _for_all(options, earlier))
    notice = "The TextGrid has a word tier, so the transcript was not aligned. To get new tiers, use align."
    return _noticing(labelling, _for_all(options, earlier), notice)


def _noticing(labelling: Labelling, options: Options, notice: str) -> Prepared:
    return Prepared(labelling._replace(notices=(*labelling.notices, notice)), options)


def _for_all(options: Options, sets: tuple[AlignedSet, ...]) -> Options:
    """The options for the speakers who were aligned: for all of several, or for one by name."""
    is_open = not any((options.speaker, options.words_tier, options.syllables_tier, options.phones_tier))
    if not is_open or options.all_speakers or not sets:
        return options
    return options.with_changes(**{"all_speakers": True} if len(sets) > 1 else {"speaker": sets[0].speaker or None})


def _has_words(annotation: Annotation, options: Options) -> bool:
    """Short utterances can pass for words, but not in a tier that is known to hold the transcript."""
    try:
        words = annotation.find(WORDS, options.words_tier)
    except TierError:
        return options.words_tier is not None or not named_tiers(annotation.grid)
    if options.words_tier is not None:
        return True
    choice = options.transcript_tier
    utterances = named_tiers(annotation.grid) if choice in (None, "none") else chosen_tiers(annotation, choice)
    return words is not None and words not in utterances.values()

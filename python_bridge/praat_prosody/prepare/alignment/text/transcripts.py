"""Finding what was said in a recording: in the options, in its TextGrid, or in a file beside it."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ....annotations.tier_finder import Annotation, folded
from ....errors import OptionError, ProsodyError, TierError
from ....formats.annotation_files import CHAT_SUFFIX, is_elan_or_chat
from ....formats.elan import ELAN_SUFFIX
from ....formats.elan.reading import read_elan
from ....formats.source import Source
from ....formats.transcripts import TRANSCRIPT_SUFFIXES
from ...options import AlignOptions
from .transcript_files import Transcript, from_file, from_text, with_details_of
from .transcript_tiers import (
    InputTiers,
    check_unambiguous,
    chosen_tiers,
    from_tiers,
    named_tiers,
    tiers_of_sentences,
    word_tiers,
)


def find_transcript(
    source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Transcript | None:
    """The transcript that the options name, or else the first that there is; None if there is none.

    A tier named as utterances comes first, then a file beside the sound, any tier of sentences, and the word tier.
    With --refine-words or --keep-word-times the word tier comes first. A notice names the files that were not used.
    """
    if options.text is not None:
        return from_text(options.text, "the given text")
    if options.transcript is not None:
        path = source.file_from(options.transcript, TRANSCRIPT_SUFFIXES, "--transcript", options.speaker)
        return _read(path, source, options, is_chosen=True)
    if options.transcript_tier not in (None, "none"):
        return _of_chosen_tiers(source, annotation, options, input_tiers)
    if (options.refine_words or options.keep_word_times) and (tiers := word_tiers(annotation, options)):
        return from_tiers(tiers, options, are_words=True)
    transcript = next(_available_transcripts(source, annotation, options, input_tiers), None)
    if transcript is None:
        tiers = word_tiers(annotation, options)
        return from_tiers(tiers, options, are_words=True) if tiers else None
    unused = [path for path in _files_beside(source, annotation) if path.name != transcript.origin]
    if not transcript.tiers and options.transcript_tier != "none":
        transcript = _with_elan_tiers(transcript, source, annotation, options, input_tiers)
    if not transcript.tiers:
        transcript, unused = _with_richer_file(transcript, unused, source, options)
    # These are often something else.
    if suffixes := [path.suffix for path in unused if path.suffix.lower() not in (".lab", ".tsv", ".csv")]:
        notice = f"The {' and '.join(suffixes)} beside the sound was not used. To use it, name it with --transcript."
        return replace(transcript, notices=(*transcript.notices, notice))
    return transcript


def no_transcript(source: Source, annotation: Annotation, name: str) -> TierError:
    """The error for a recording with no transcript, which says how to give one."""
    tiers = f" (tiers: {annotation.grid.listing()})" if annotation.grid.tiers else ""
    file = f"Put what is said into {name}.txt beside the sound, or give" if source.path and not source.name else "Give"
    return TierError(
        f'There is no transcript of "{name}"{tiers}. {file} the text itself (--text), a file (--transcript) or a '
        "tier of utterances (--transcript-tier). Or have Whisper recognise it (--transcribe)."
    )


def _available_transcripts(
    source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Iterator[Transcript]:
    """The transcripts in the TextGrid and beside the sound, best first. Each is read only when it is asked for."""
    grid = annotation.grid
    uses_tiers = options.transcript_tier != "none"
    paths = _files_beside(source, annotation)
    if options.refine_words or options.keep_word_times:
        paths.sort(key=lambda path: path.suffix.lower() != ".json")  # Whisper's file may have word times
    elif uses_tiers and (tiers := named_tiers(grid, input_tiers)):
        check_unambiguous(tiers, annotation)
        yield _as_its_file_says(from_tiers(tiers, options), source, options)
    yield from filter(None, (_read(path, source, options) for path in paths))
    if uses_tiers and (tiers := named_tiers(grid, input_tiers) or tiers_of_sentences(grid, input_tiers)):
        check_unambiguous(tiers, annotation)
        yield _as_its_file_says(from_tiers(tiers, options), source, options)


def _files_beside(source: Source, annotation: Annotation) -> list[Path]:
    """The files that may hold the transcript, but for one whose tiers are the recording's TextGrid already."""
    paths = [path for suffix in TRANSCRIPT_SUFFIXES if (path := source.beside(suffix)) and path.is_file()]
    if not is_elan_or_chat(source.textgrid):
        return paths
    given = Path(source.textgrid).expanduser()
    others = [path for path in paths if not path.samefile(given)]
    return others if annotation.grid.tiers else [given, *others]  # CHAT without times has no tiers


def _of_chosen_tiers(
    source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Transcript | None:
    """The tiers of --transcript-tier: in the recording's TextGrid, or else in an ELAN or CHAT file beside it."""
    try:
        tiers = chosen_tiers(annotation, str(options.transcript_tier), input_tiers)
    except TierError:
        if not (path := next(filter(is_elan_or_chat, _files_beside(source, annotation)), None)):
            raise
        return _read(path, source, options, is_chosen=True)
    return _as_its_file_says(from_tiers(tiers, options), source, options)


def _as_its_file_says(transcript: Transcript, source: Source, options: AlignOptions) -> Transcript:
    """A transcript from tiers, with the language, the codes and the rough times of the CHAT file that they are from."""
    is_chat = is_elan_or_chat(source.textgrid) and Path(source.textgrid).suffix.lower() == CHAT_SUFFIX
    if not (is_chat and (chat := from_file(Path(source.textgrid).expanduser(), options.encoding))):
        return transcript
    cues = [cue._replace(speaker="") for cue in transcript.cues] if chat.speakers == [""] else transcript.cues
    return replace(transcript, cues=cues, timing="rough", language=chat.language, convention=chat.convention)


def _read(path: Path, source: Source, options: AlignOptions, *, is_chosen: bool = False) -> Transcript | None:
    """The transcript in a file; of an ELAN or CHAT file, that of --transcript-tier if it is given."""
    choice = None if options.transcript_tier == "none" else options.transcript_tier
    if path.suffix.lower() == ELAN_SUFFIX:
        return _from_elan(path, source, options, choice, is_chosen)
    transcript = from_file(path, options.encoding, is_chosen=is_chosen)
    if transcript is None or choice is None:
        return transcript
    if path.suffix.lower() != CHAT_SUFFIX:
        raise OptionError(f"{path} has no tiers, as ELAN and CHAT files have. Leave out --transcript-tier.")
    names = {folded(name).removeprefix("*") for name in choice.split(",")}
    if transcript.speakers != [""] and not names <= set(map(folded, transcript.speakers)):
        raise TierError(f'{path} has no participant "{choice}". Give one of: {", ".join(transcript.speakers)}.')
    return replace(transcript, cues=[cue for cue in transcript.cues if folded(cue.speaker) in {*names, ""}])


def _from_elan(
    path: Path, source: Source, options: AlignOptions, choice: str | None, is_chosen: bool
) -> Transcript | None:
    """The utterances of an ELAN file whose other tiers are not wanted."""
    notices: list[str] = []
    grid = read_elan(path, options.encoding, notices, repair=options.repair_textgrid, sound=source.path)
    annotation = Annotation(grid, str(path))
    if choice is not None:
        tiers = chosen_tiers(annotation, choice, lambda grid: grid.tiers)
    else:
        tiers = named_tiers(grid, lambda grid: grid.tiers) or tiers_of_sentences(grid, lambda grid: grid.tiers)
        check_unambiguous(tiers, annotation)
    if tiers:
        transcript = from_tiers(tiers, options)
        return replace(transcript, origin=path.name, tiers=(), parts=(transcript.origin,), notices=tuple(notices))
    if is_chosen:
        raise TierError(f"{path} has no tier of utterances (tiers: {grid.listing()}). Name one with --transcript-tier.")
    return None


def _with_elan_tiers(
    transcript: Transcript, source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Transcript:
    """A file's transcript with the speakers and times of the ELAN file that is the recording's TextGrid, if one is."""
    if not (is_elan_or_chat(source.textgrid) and Path(source.textgrid).suffix.lower() == ELAN_SUFFIX):
        return transcript
    try:
        tiers = tiers_of_sentences(annotation.grid, input_tiers)
        check_unambiguous(tiers, annotation)
    except TierError:
        return transcript
    of_tiers = from_tiers(tiers, options)
    if tiers and (richer := with_details_of(transcript, replace(of_tiers, origin=Path(source.textgrid).name))):
        return richer
    if len(tiers) > len(transcript.speakers) == 1:
        notice = (
            f"The {ELAN_SUFFIX} file has other words than the {Path(transcript.origin).suffix} file, so its "
            f"{of_tiers.origin} were not used. To use them, name them with --transcript-tier."
        )
        return replace(transcript, notices=(*transcript.notices, notice))
    return transcript


def _with_richer_file(
    transcript: Transcript, others: list[Path], source: Source, options: AlignOptions
) -> tuple[Transcript, list[Path]]:
    """The transcript with the speakers and times that the `others` add to it, and the files that say something else."""
    unused = []
    for path in others:
        richer = None
        with contextlib.suppress(ProsodyError):  # a damaged file adds nothing
            other = _read(path, source, options)
            richer = with_details_of(transcript, other) if other else None
        transcript = richer or transcript
        unused += [] if richer else [path]
    return transcript, unused

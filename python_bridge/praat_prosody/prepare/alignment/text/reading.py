"""How a transcript is to be read: in which language, and by which convention of marks."""

from collections.abc import Sequence
from typing import NamedTuple

from ....errors import OptionError
from ....formats.text import with_plain_spaces
from ....formats.transcripts.cues import UNSPACED
from ...options import AlignOptions
from .conventions import WITH_INNER_PAUSES, Notation, pieces_between_pauses, recognised_convention
from .languages import IPA, SPELLING, Language, find_language
from .pronunciations import Pronouncer
from .tokens import Token, tokenise
from .transcript_files import Transcript
from .word_lists import cmu_pronunciations, read_pronunciations

# The language is checked on this many characters from the transcript's start.
_SAMPLE = 2000
# In English text, the CMU dictionary has at least this share of the words. It has up to two thirds of other languages'.
_LEAST_ENGLISH = 0.75
# These put a colon before an ending, as in "EU:n". Field orthographies and IPA show length by it.
_WITH_COLONS = ("fi", "sv", IPA, SPELLING)


class TextReading(NamedTuple):
    """What turns a transcript into words, and those into phones."""

    pronouncer: Pronouncer
    notation: Notation


def pronouncer_for(options: AlignOptions, stated: str = "") -> Pronouncer:
    """The pronouncer for --language and --pronunciations.

    `stated` is the language that the transcript says it is in, which counts if the options give none.
    """
    user_list = read_pronunciations(options.pronunciations, options.encoding) if options.pronunciations else {}
    if not (options.language or stated or user_list):
        raise OptionError("The aligner needs the transcript's language. Give it with --language, as in --language en.")
    language = find_language(options.language or stated or SPELLING, has_user_list=bool(user_list))
    return Pronouncer(language, user_list)


def reading_of(transcript: Transcript, options: AlignOptions, name: str, notices: list[str]) -> TextReading:
    """How to read the transcript of the recording `name`. What the user should know of that is added to `notices`."""
    pronouncer = pronouncer_for(options, transcript.language)
    language = pronouncer.language
    text = with_plain_spaces("\n".join(cue.text for cue in transcript.cues))
    sample = tokenise(text[:_SAMPLE])[0]
    is_recognisers = not (options.language or transcript.convention)
    if is_recognisers and language.base_code == "en" and not _is_english(sample):
        raise OptionError(
            f'"{name}": {transcript.origin} names English as its language, but its words are not English. WhisperX '
            'writes "en" whatever was spoken. Give the language with --language.'
        )
    if pronouncer.is_romanised(sample):
        language = Language(SPELLING, f"{language.name} in Latin letters, by plain spelling")
        pronouncer = pronouncer.in_language(language)
    notices += filter(None, [language.caution])
    notation = Notation(
        is_ipa=language.code == IPA, has_colons=language.base_code in _WITH_COLONS, is_word=pronouncer.is_word
    )
    notices += _doubtful_pauses(text, notation)
    convention = options.transcript_marks or transcript.convention or recognised_convention(text, notation)
    return TextReading(pronouncer, notation._replace(convention=convention))


def _doubtful_pauses(text: str, notation: Notation) -> list[str]:
    """A notice if a pause stands between letters, and no dictionary tells whether they are one word or two."""
    for run in WITH_INNER_PAUSES.findall(text):
        pieces = pieces_between_pauses(run)
        is_known = notation.is_word("".join(pieces)) or all(map(notation.is_word, pieces))
        if all(pieces) and not (is_known or UNSPACED.search(run)):
            return [
                f'A pause between letters, as in "{run}", was taken to part two words. If it is inside one, take it '
                "out, or list the word in --pronunciations."
            ]
    return []


def _is_english(tokens: Sequence[Token]) -> bool:
    """Whether the dictionary has most of these words. One that it lacks may be a name."""
    words = [token.text for token in tokens if token.text.isalpha()]
    unknown = [word for word in words if not cmu_pronunciations(word)]
    may_be_name = len(unknown) == 1 and unknown[0].isascii()
    return may_be_name or len(unknown) <= (1 - _LEAST_ENGLISH) * len(words)

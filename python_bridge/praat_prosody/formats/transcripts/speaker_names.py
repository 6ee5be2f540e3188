"""Speakers' names in a typed transcript: before their turns, in a column, or on lines of their own."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from ...arrays import Seconds
from .cues import is_about_sound

# Arrows that point a reader to a line, and the dashes and angles with which subtitles show a new speaker.
_MARGIN = re.compile(r"[ \t]*(?:(?:-{0,2}>|=>|→|>>|[-–—*])[ \t]+|>(?=[A-Z]{2}))?")
# A name has up to three words, not counting those of "van der" and "de la".
_NAME_PREFIX = r"(?:v[ao]n|de[lnrs]?|della|d[aiou]s?|l[aeo]s?|te[nr]|zu[mr]?|bin|bint|ibn|[ae]l|y)"
_NAME = rf"[^\W\d_][\w.'’-]{{0,24}}(?:(?: {_NAME_PREFIX}){{0,2}} [\w.'’-]{{1,24}}){{0,2}}"
# "Anna:", "*Anna*:", "[SPEAKER_00]:", "<Anna>", "Anna (00:04):" and "Anna (laughing):", or a name and a tab.
_LABEL = re.compile(
    rf"(?:[*_]{{0,2}}(?P<name>{_NAME})(?: ?(?P<remark>[(\[][^()\[\]]{{1,30}}[)\]]))?[*_]{{0,2}} ?"
    rf"[:：](?:[*_]{{1,2}})?(?=\s|$|[^\x00-\u2fff])"
    rf"|[\[(<](?P<bracketed>{_NAME})[\])>](?P<colon>:)?(?=\s|$)|(?P<column>{_NAME})(?:\t| {{2}}))"
)
# Any words before a colon, which may be a longer name or a description: "Woman at the door:".
_LONG_LABEL = re.compile(r"[ \t*_]{0,9}([^\W\d_][^:：!?\t]{1,80}?)[*_]{0,2} ?[:：][*_]{0,2}(?=\s|$)")
# "Anna - yes" and "Anna:yes". Lines of talk begin so too: "Look - there" and "Ne:ver".
_BEFORE_DASH = re.compile(rf"\s{{0,9}}({_NAME})(?<!-) (?:--?|[–—])(?=\s)")
_BEFORE_TIGHT_COLON = re.compile(rf"\s{{0,9}}({_NAME})[:：](?=[^\s:])(?!(?<=\d:)\d)")
# A description that is surely of a person: "Old man" and "Woman at the door", but not "The man said".
_PERSON = re.compile(
    r"(?i)(?:[\w-]+ ){0,2}(?:(?:wo|gentle|police)?m[ae]n|lady|boy|girl|child|voice|person|speaker|male|female|mother"
    r"|father|teacher|student|doctor|patient|officer|member|guest|caller|customer|stranger|interviewer|narrator"
    r"|homme|femme|dame|garçon|fille|enfant|voix|hombre|mujer|niñ[oa]|voz|vrouw|jongen|meisje)"
    r"(?: \d+| (?:at|in|on|with|from)(?: \w+){1,2})?"
)
# These have a full stop, and begin a name or a sentence.
ABBREVIATION = r"(?i:mrs?|ms|dr|prof|st|rev|capt|col|gen|sgt|mme|mlle|sra?|hr|fr|nr|nb|ps|ok)\."
# As in plays and court records: "ANNA. Yes", "MR. DARCY. No" and "Q. Why", but not "MR. Smith" or "J. Smith".
_BEFORE_FULL_STOP = re.compile(
    rf"\s{{0,9}}((?:{ABBREVIATION} )?(?!{ABBREVIATION})(?:[^\W\d_][\w'’-]{{1,24}}(?: [\w'’-]{{1,24}}){{0,2}}|[QA]))"
    r"(?: ?[(\[][^()\[\]]{1,30}[)\]])?\.(?:\s|$|[–—])"
)
_AFTER_ANY_NAME = re.compile(r"[:：\t]|  | [-–—] ")
_NUMBERED_SPEAKER = re.compile(
    r"(?i:speaker|spk|sprecher(?:in)?|spreker|locuteur|hablante|[sp])[ _-]?(?:\d+|(?<=[ _-])[A-Z])"
)
# With a colon for its length, any of these may begin a line of talk.
_PARTICLE = re.compile(r"(?i)[oaeu]h|um|er|[hm]m|so|no|yes|yeah|well|okay|and|but|now|ja|nee|nein|also|und|oui|non")
# What the head of a transcript tells about the recording.
_ABOUT = re.compile(
    r"(?i)(?:date|datum|title|titel|time|duration|dauer|length|location|place|ort|file|filename|recording|recorded"
    r"|participants|speakers|transcriber|transcribed|transcript|language|topic|project|keywords|summary|notes?)\b"
)


@dataclass
class Line:
    """A line of a transcript. It has a `start` or an `end` only if it has a time stamp.

    `before_stamp` is the start of its text, if that stood before the stamp and may be a name.
    """

    text: str
    start: Seconds = -math.inf
    end: Seconds = math.inf
    speaker: str = ""
    begins_cue: bool = False
    before_stamp: str = ""


class _Label(NamedTuple):
    """What may be a speaker's name at the start of a line. It `is_plain` to see if no word is written so.

    It `is_doubtful` if it is in lower case, or if no space follows its colon.
    """

    name: str
    rest: str
    is_plain: bool
    has_colon: bool = True
    is_doubtful: bool = False


def is_heading(text: str) -> bool:
    """Whether the text could be a name and nothing else."""
    name = text.strip(" \t[]()<>*_:-–|")
    words = name.split()
    return bool(re.fullmatch(_NAME, name)) and not (words[0][0].islower() or words[-1][0].islower())


def may_be_name(text: str) -> bool:
    """Whether the text could be a speaker's name, and is not a word such as "Well" or "Note"."""
    return _is_description(text) or (is_heading(text) and not (_PARTICLE.fullmatch(text) or _ABOUT.match(text)))


def may_be_talk(line: str) -> bool:
    """Whether a line above the first turn may have been said, for all that its words tell."""
    words = re.findall(r"[^\W\d_]+", line)
    is_about_recording = any(_ABOUT.match(word) or word.lower() == "interview" for word in words[:2])
    return not (all(map(is_about_sound, words)) or (is_about_recording and len(words) < 8))


def _is_description(text: str) -> bool:
    return text[0].isupper() and _PERSON.fullmatch(text) is not None


def _label_of(text: str, has_next_line: bool) -> _Label | None:
    """The line's label, if it has anything like one."""
    margin = _MARGIN.match(text)
    text = text[margin.end() if margin else 0 :]
    if (match := _LONG_LABEL.match(text)) and not is_heading(match[1]) and _is_description(match[1]):
        return _Label(match[1], text[match.end() :], is_plain=False)
    if match := _LABEL.match(text):
        name = match["name"] or match["bracketed"] or match["column"]
        rest, has_colon = text[match.end() :], bool(match["name"] or match["colon"])
        is_plain = _NUMBERED_SPEAKER.fullmatch(name) or match["colon"] or (has_colon and rest.startswith(("\t", "  ")))
        is_doubtful = name[0].islower() and not is_plain
        # "She said:" and "[Music]" are no names.
        is_phrase = " " in name and name.split()[-1][0].islower()
        is_word = _PARTICLE.fullmatch(name) or (not has_colon and (is_doubtful or _names_sound(name)))
        return None if is_phrase or is_word else _Label(name, rest, bool(is_plain), has_colon, is_doubtful)
    if match := re.match(r"([A-Z][A-Z0-9]{0,7}):(?=[^\s:\d])", text):
        return _Label(match[1], text[match.end() :], is_plain=False, is_doubtful=True)
    if _PARTICLE.fullmatch(text.strip(".")) or _names_sound(text[:60]):
        return None
    if has_next_line and len(text) < 60 and is_heading(text):
        return _Label(text.strip(" *_"), "", bool(_NUMBERED_SPEAKER.fullmatch(text)), has_colon=False)
    return None


def _names_sound(text: str) -> bool:
    return any(map(is_about_sound, re.findall(r"[^\W\d_]{3,}", text)))


def with_speakers(lines: Sequence[Line]) -> list[Line]:
    """The lines, with each name taken out and made the line's speaker.

    What stands above the first turn, such as a title, is put into brackets: the sound tells whether it was said.
    """
    labels = [_label_of(line.text, place + 1 < len(lines)) for place, line in enumerate(lines)]
    names = _names(lines, labels)
    for place, other in (_long_labels(lines, labels, names) | _labels_like_talk(lines, names)).items():
        labels[place] = other
        names.add(other.name)
    first = next((place for place, label in enumerate(labels) if label and label.name in names), 0)
    result = []
    for place, (line, label) in enumerate(zip(lines, labels, strict=True)):
        if label and label.name in names:
            line = replace(line, text=label.rest, speaker=label.name)
        elif place < first and not line.begins_cue:
            line = replace(line, text=_as_title(line.text))
        elif label and label.has_colon and not label.is_doubtful and (place == 0 or label.name.isupper()):
            line = replace(line, text=f"{_in_brackets(label.name)} {label.rest}")
        result.append(line)
    return result


def _as_title(text: str) -> str:
    """The line in brackets. It may be a turn with an unknown name, so what could be that name is judged apart."""
    parts = _AFTER_ANY_NAME.split(text.strip(), maxsplit=1)
    may_be_turn = not _ABOUT.match(text) and all(re.search(r"[^\W\d]", part) for part in parts)
    return " ".join(map(_in_brackets, parts)) if may_be_turn else _in_brackets(text)


def _in_brackets(text: str) -> str:
    """In curly brackets, which no convention uses for speech, and without any others."""
    words = " ".join(re.sub(r"[][(){}<>:]", " ", text).split())
    return f"{{{words}}}" if len(words) < 290 and re.search(r"[^\W\d]", words) else text


def _long_labels(lines: Sequence[Line], labels: Sequence[_Label | None], names: set[str]) -> dict[int, _Label]:
    """The labels that are names though they are too long or like a phrase, by their line. `names` are the others.

    One with capitals throughout must recur, or follow a turn. Any other must take turns with the `names`, and either
    speak before them or be in a text with a label on every line.
    """
    named = {place: label for place, label in enumerate(labels) if label and label.name in names}
    found = {
        place: _Label(match[1], line.text[match.end() :], is_plain=False)
        for place, line in enumerate(lines)
        if not labels[place] and (match := _LONG_LABEL.match(line.text)) and not _ABOUT.match(match[1])
        if not _PARTICLE.fullmatch(match[1])
    }
    first = min(named, default=len(lines))
    speakers = [label.name for _, label in sorted((named | found).items())]
    counts, turns = Counter(speakers), Counter(name for name, _ in groupby(speakers))
    early = {label.name for place, label in found.items() if place < first}
    is_every_line = all(place in named or place in found for place in range(first, len(lines)))

    def is_name(name: str, place: int) -> bool:
        if re.sub(rf" {_NAME_PREFIX}\b", "", name).istitle():
            recurs = (turns if "," in name else counts)[name] > 1  # "Berg, Jan:", but not "Look, Jan:"
            return recurs or (place > first and is_every_line)
        return bool(names) and turns[name] > 1 and (name in early or is_every_line)

    return {place: label for place, label in found.items() if is_name(label.name, place)}


def _labels_like_talk(lines: Sequence[Line], names: set[str]) -> dict[int, _Label]:
    """Names before a time stamp, a dash or a colon without a space, and in capitals before a full stop, by their line.

    In a text that has `names` already, only one of those counts, where the space after its colon was forgotten.
    """

    def labels_by(pattern: re.Pattern[str]) -> dict[int, _Label]:
        matches = enumerate(pattern.match(line.text) for line in lines)
        return {place: _Label(m[1], m.string[m.end() :], is_plain=False) for place, m in matches if m}

    tight = labels_by(_BEFORE_TIGHT_COLON)
    if names:
        return {place: label for place, label in tight.items() if label.name in names}
    stamped = {
        place: _Label(line.before_stamp.strip(" *_-–|"), line.text.removeprefix(line.before_stamp), is_plain=False)
        for place, line in enumerate(lines)
        if line.before_stamp
    }
    return (
        _taking_turns(stamped, lines)
        or _taking_turns(labels_by(_BEFORE_DASH), lines)
        or _taking_turns(tight, lines)
        or _of_play(labels_by(_BEFORE_FULL_STOP), lines)
    )


def _of_play(labels: dict[int, _Label], lines: Sequence[Line]) -> dict[int, _Label]:
    """The labels in capitals, if they take turns. A title may stand above them, and a speech may have many lines."""
    labels = {place: label for place, label in labels.items() if label.name.isupper() and may_be_name(label.name)}
    turns = Counter(name for name, _ in groupby(label.name for label in labels.values()))
    come_back = sum(count for count in turns.values() if count > 1)
    # In prose, a sentence may end on the next line: "the", "US. Then".
    after_sentence = sum(not lines[place - 1].text[-1:].isalpha() for place in labels)
    begin_sentences = 0 in labels or 2 * after_sentence > len(labels)
    return labels if begin_sentences and 2 * come_back >= turns.total() and len(labels) >= len(lines) / 10 else {}


def _taking_turns(labels: dict[int, _Label], lines: Sequence[Line]) -> dict[int, _Label]:
    """Those of the labels that are speakers, if these take turns from the first line on, or on every line.

    A speaker comes back after another, and then with another word, which "Ri:ght" does not. One who speaks only once
    counts if every line has a label.
    """
    labels = {
        at: label for at, label in labels.items() if is_heading(label.name) and not _PARTICLE.fullmatch(label.name)
    }
    next_words = defaultdict(set)
    for name, turn in groupby(labels.values(), key=lambda label: label.name):
        next_words[name].add(re.sub(r"\W", "", "".join(next(turn).rest.split()[:1])))
    regular = {
        place: label
        for place, label in labels.items()
        if len(next_words[label.name]) > 1 or _NUMBERED_SPEAKER.fullmatch(label.name)
    }
    if not regular or 2 * len(regular) < len(labels):
        return {}
    if all(place in labels or not lines[place].text.strip() for place in range(min(labels), len(lines))):
        return labels
    is_dialogue = 0 in regular and len({label.name for label in regular.values()}) > 1
    return regular if is_dialogue and len(regular) >= len(lines) / 10 else {}


def _names(lines: Sequence[Line], labels: Sequence[_Label | None]) -> set[str]:
    """The labels that are speakers' names. Those with a colon go first, and a transcript's turns are all alike."""
    pairs = [
        (line, label)
        for line, label in zip(lines, labels, strict=True)
        if line.text.strip() and not (label and _ABOUT.match(label.name))
    ]
    return _names_with_colons(pairs) or _names_without_colons(pairs)


def _names_with_colons(pairs: Sequence[tuple[Line, _Label | None]]) -> set[str]:
    """All labels with a colon are names if one is plain or recurs, if most lines have one, or if they open the text.

    One that opens the text alone could be a spoken word, unless it has a time stamp or a line to itself. Doubtful ones
    count only if most lines have a label.
    """
    labels = [label for _, label in pairs if label and label.has_colon]
    is_usual = 2 * len(labels) > len(pairs) > 1
    labels = [label for label in labels if is_usual or not label.is_doubtful]
    names = {label.name for label in labels}
    line, first = pairs[0] if labels else (Line(""), None)
    opens = first in labels[:1] and (len(names) > 1 or line.begins_cue or line.text.rstrip().endswith(":"))
    recurs = len(names) < len(labels)
    are_names = opens or recurs or any(label.is_plain for label in labels) or is_usual
    return names if are_names else set()


def _names_without_colons(pairs: Sequence[tuple[Line, _Label | None]]) -> set[str]:
    """Names in a column, in brackets or on lines of their own.

    Short lines of talk look the same. So these must open the text, and recur or each have a time stamp; or else be as
    plain as "Speaker 1".
    """
    plain = {label.name for _, label in pairs if label and label.is_plain}
    if not pairs or (first := pairs[0][1]) is None:
        return plain
    are_headings = not first.rest.strip()
    alike = [
        (line, label.name)
        for line, label in pairs
        if label and not label.has_colon and are_headings == (not label.rest.strip())
    ]
    names = {name for _, name in alike}
    # A heading has talk below it, so at most every other line is one.
    if are_headings and 2 * len(alike) > len(pairs):
        return plain
    stamped = [line for line, _ in pairs if line.begins_cue]
    have_stamps = len(stamped) == len(alike) and all(line.begins_cue for line, _ in alike)
    recur = len(names) < len(alike) and len(names) <= max(2, len(alike) / 2) and len(alike) >= len(pairs) / 10
    return names if recur or have_stamps else plain

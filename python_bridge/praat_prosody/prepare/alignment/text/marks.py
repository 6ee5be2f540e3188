"""Transcription conventions: telling which one a text follows, and taking its marks out.

The conventions are those of Jefferson (2004), GAT 2 (Selting et al. 2009), Du Bois et al. (1993) and CHAT (MacWhinney
2000). Any other text is `PLAIN`. What is left is words, punctuation, and `REMARK` where a sound has no words.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

PLAIN, JEFFERSON, GAT, DU_BOIS, CHAT = "plain", "jefferson", "gat2", "dubois", "chat"
CONVENTION_NAMES = {JEFFERSON: "Jefferson's marks", GAT: "GAT 2 marks", DU_BOIS: "Du Bois's marks", CHAT: "CHAT codes"}
_OF_CONVERSATION = (JEFFERSON, GAT, DU_BOIS)
# Stands for a sound without words, such as a laugh, a breath or speech that nobody understood.
REMARK = "\ue000"
_SOUND, _PAUSE = f" {REMARK} ", " , "
_LETTER = r"[^\W\d_]"


class Notation(NamedTuple):
    """How a transcript is written.

    Where the language `has_colons` inside words, as Finnish has, one alone is no sign of a convention. `is_word` tells
    whether a dictionary has a word; it settles whether two pieces are one word, and may know none.
    """

    convention: str = PLAIN
    is_ipa: bool = False
    has_colons: bool = False
    is_word: Callable[[str], bool] = lambda word: False


# The marks by which each convention is told. The two that follow Jefferson's use many of those too.
_SIGNS = {
    CHAT: rf"(?<!\S)&[-+=~*]{_LETTER}|\[(?:/+[-?]?|[<>]\d?|[?!*]|(?::|=[!?]?|[*+%]|x) [^][]{{1,99}})\]"
    rf"|\+\.\.[.?]|\+/+[.?]|{_LETTER}@[a-z]{{1,2}}(?![\w.])|[\x15⌈⌊]",
    DU_BOIS: r"\((?:Hx?|TSK|THROAT|SWALLOW|GULP|SNIFF|YAWN)\)|<(?:@|[A-Z]{1,4}|L2)\s|(?<!\S)@+(?!\S)|(?<!\S)@[a-z]"
    rf"|(?<!\S)[\^`][a-z]|\[[2-9]{_LETTER}|\[\[|\.\.\.\(\d?\.\d|(?<!\S)\.\.(?=\s)|[.,?] ?[\\/_]{{1,2}}$",
    GAT: r"<<[^<>]{1,40}>|°h+\b|\bh+°|\(-{1,3}\)|![A-ZÄÖÜ]{1,9}!|[`´ˆˇˉ][A-ZÄÖÜ]{2}",
    JEFFERSON: rf"\(\.\)|\(\d?\.\d\d?\)|[↑↓]|(?<![\d°])°+{_LETTER}|{_LETTER}::|(?<!\w)[.·∙]hh"
    rf"|>{_LETTER}[^<>\n]{{0,99}}<|£{_LETTER}|\(h+\)"
    rf"|{_LETTER}=(?!\w)|(?<![\w=])={_LETTER}|{_LETTER}\[(?![^][]{{0,20}}\]-)|\]{_LETTER}",
}
_ACCENT_CAPITALS = re.compile(r"\b(?:[a-zäöüß]{1,20}[A-ZÄÖÜ]{2,9}|[A-ZÄÖÜ]{2,9}[a-zäöüß]{2})[a-zäöüß]{0,20}\b")
_INNER_COLON = re.compile("[a-zäöüé]:[a-zäöüé]")


def recognised_convention(text: str, notation: Notation) -> str:
    """The convention whose marks the text has. A few in thousands of words are chance."""
    if notation.is_ipa:
        return PLAIN
    counts = {convention: len(re.findall(signs, text, re.MULTILINE)) for convention, signs in _SIGNS.items()}
    # Brands have such capitals too, as "macOS" has.
    accents = [word for word in _ACCENT_CAPITALS.findall(text) if re.search("[AEIOUYÄÖÜ]", word)]
    if len(set(accents)) > 1 or any(counts.values()) or any(map(notation.is_word, accents[:1])):
        counts[GAT] += len(accents)
    if not notation.has_colons:
        counts[JEFFERSON] += len(_INNER_COLON.findall(text))
        # An equals sign between letters lengthens a sound for Du Bois, and joins two words for the others.
        for first, _, second in _EQUALS.findall(text):
            is_joint = counts[JEFFERSON] + counts[GAT] > 0 or (notation.is_word(first) and notation.is_word(second))
            counts[JEFFERSON if is_joint and not notation.is_word(first + second) else DU_BOIS] += 1
    if sum(counts.values()) <= len(text.split()) / 1000:
        return PLAIN
    own_marks = {convention: counts[convention] for convention in (CHAT, GAT, DU_BOIS)}
    likeliest = max(own_marks, key=own_marks.__getitem__)
    return likeliest if own_marks[likeliest] > counts[JEFFERSON] / 10 else JEFFERSON


# A pattern, and what takes its place.
_Rules = tuple[tuple[str, str], ...]
_IN_ANY_TEXT: _Rules = (
    ("[\u00ad\ue000]", ""),  # a soft hyphen, and our own sign
    (r"\( +\)", _SOUND),  # not understood
    (r"\(\([\W\d_]{0,20}s?\)\)|[([{<（][\d\s.,:;+-]{0,24}[)\]}>）]", _PAUSE),  # timed pauses and time stamps
    (r"\(\((?s:.){1,300}?\)\)|【.{0,300}?】", _SOUND),
)
_NOT_IN_IPA: _Rules = (
    (r"<(\w{1,12}|@)>(?=.{0,300}</\1>)|</(?:\w{1,12}|@)>", " "),  # tags around speech
    (r"(?<![^\s(\[])(?:xx+|XXX+|ggg|&=[^\s\]>]+)(?!\w)|(?<!\S)\?{2,}(?!\S)", _SOUND),
    (r"(?<![^\s(\[=°])(?:[.·∙°]h+|hh+)°?(?![^\s)\]=.,])|(?<!\S)h°|(?<!\S)@+(?!\S)", _SOUND),  # breaths, laughter
    (r"(?<!\S)(?<!\d )(?:\++|=+)(?!\S)|(?<!\S):\w(?!\S)|[•|‖]", _PAUSE),
    (rf"(?<={_LETTER})\*[a-z](?!\w)(?<!\*a)", ""),  # the Spoken Dutch Corpus's tags, but for that of a broken word
    (r"(?<=\{)[ACDEF] ", ""),  # Switchboard's {F uh}
)
_OF_VOICE: _Rules = (
    (rf"\(h+\)|\((?:Hx?|%)\)(?={_LETTER})|(?<={_LETTER})\((?:Hx?|%)\)", ""),
    (r"(?<![^\s(\[=])\.(?:tch|pt|tsk|mt|tlk|snff?)h*\b", _SOUND),
    (r"[↑↓↗↘→⇗⇘⇑⇓∆∇⁎⁇◉▁▔☺♋∮∾↻≈≋∙\u0332]|(?<!\d)[°º§]|[£$](?!\d)|[#*^~`ˆˇˉ\\]", ""),
    (r"(?<!\d):|:(?!\d)", ""),
)
_RULES: dict[str, _Rules] = {
    PLAIN: ((r"(?<!\S)\*[^*\s][^*]{0,40}\*(?!\w)", _SOUND),),
    JEFFERSON: (*_OF_VOICE, ("_", "")),
    GAT: (
        (r"<<[^<>]{0,60}>", ""),
        (r"(?<=\w)/[^()\n]{1,60}(?=\))", ""),  # the second of two hearings
        *_OF_VOICE,
        (r"[´ʔ]|!(?=\w)|(?<=[A-ZÄÖÜ])!", ""),
        (r"[-–](?![^\s=\]>)])", _PAUSE),  # level pitch, and no broken word
    ),
    DU_BOIS: (
        (r"<(?:[A-Z][A-Z0-9]{0,7}|[@%])(?:\s|(?=[^\w>]))|(?<![^\W_])(?:[A-Z][A-Z0-9]{0,7}|[@%])>", ""),  # <VOX ... VOX>
        (r"(?<=\[)\d|\d(?=\])", ""),
        (r"(?<![^\s.\[])\((?:Hx?|[A-Z_]{2,20}|%)\)=*|(?<![^\s\[])X+(?![\w-])|(?<![\w@])@+(?![\w@])", _SOUND),
        *_OF_VOICE,
        (rf"(?<!\d)%|@|[\\/]|!(?={_LETTER})|;(?={_LETTER})|(?<!\S)&(?!\S)|(?<!\S)_+", ""),
    ),
    CHAT: (
        (r"\x15[^\x15]{0,200}\x15|↫[^↫]{0,60}↫", ""),
        (r"\[(?:=!|\^) [^][]{0,300}\]|(?<![\w@])(?:yyy|www)\b|&(?:\*|[{}][ln]=)\S+", _SOUND),
        (r"\[(?!x \d)[^][]{0,300}\]|[<>‹›‡„]", " "),
        (r"(?<!\S)(?:\+[^\w\s]{1,4}|0\S*)", _PAUSE),  # the marks at either end of an utterance, and words not said
        (r"[@$][a-z][\w:$&+]*|(?<![^\s⌈⌊])&[-~]?(?=\w)|[⌈⌊]\d?|\d?[⌉⌋]", ""),
        *_OF_VOICE,
    ),
}
# What brackets hold if they are about a sound. The stems are of English and of some other languages.
_SOUND_WORD = re.compile(
    r"(?:laugh|chuckl|giggl|cough|sigh|sniff|sneez|breath|inhal|exhal|nois|music|applau|inaudib|unintellig|unclear"
    r"|incomprehens|crosstalk|overlap|static|throat|slam|click|smack|vocali|background|foreign|lach|hust|räusper|seufz"
    r"|unverständ|geräusch|rire|toux|bruit|soupir|risa|ruido|hoest|onverstaan|смех|кашел|нрзб|笑)\w*"
    r"|paus[ae]|silence|sil|sp|unk|spn|beep|[a-z]_aside|x+",
    re.IGNORECASE,
)
_PAIR = r"(?<![^\W\u3040-\u9fff]){0}([^{0}{1}]{{0,300}}){1}(?![^\W\u3040-\u9fff])"
_ROUND, _CURLY, _SQUARE, _ANGLE = (
    re.compile(_PAIR.format(*map(re.escape, pair)) + (r"|（([^（）]{0,300})）" if pair == "()" else ""))
    for pair in ("()", "{}", "[]", "<>")
)
_OVERLAP = re.compile(r"\[+[^][\n]{0,300}\]*")
_LINE_END_HYPHEN = re.compile(
    rf"(?<!{_LETTER})({_LETTER}{{1,40}})([-‐¬])([^\S\n]{{0,9}}\n\s{{0,80}})({_LETTER}{{1,40}})"
)
_EQUALS = re.compile(rf"(?<!{_LETTER})({_LETTER}{{1,40}})(=+)(?=({_LETTER}{{1,40}}))")


def is_about_sound(word: str) -> bool:
    """Whether transcribers use this word for a sound that has no words, as they do "laughs"."""
    return _SOUND_WORD.fullmatch(word) is not None


class Unmarked:
    """A text without its marks. `places` has, for each of its characters, the place in the original.

    `asides` are the stretches of the original whose words may be a comment, and `overlaps` those said while someone
    else speaks. Each is a start and a stop, and they are in order.
    """

    def __init__(self, text: str, notation: Notation) -> None:
        self.text, self.places = text, list(range(len(text)))
        self.asides: list[tuple[int, int]] = []
        self.overlaps: list[tuple[int, int]] = []
        self._notation = notation
        if text.strip().isalpha() and not re.search("(?i)xx|hh|ggg|yyy|www|^ ?x+$|ʔ", text):
            return  # a single word, of which a recogniser's file has thousands
        self._apply(_IN_ANY_TEXT)
        if notation.is_ipa:
            # There, square brackets and slashes enclose the transcription itself.
            self._apply(((r"[][/|‖]", " "), (r"<[^<>]{0,300}>|\{[^{}]{0,300}\}", _SOUND)))
        else:
            self._apply(_NOT_IN_IPA)
            self._apply(_RULES[notation.convention])
        if notation.convention == CHAT:
            self._edit(self._chat_edits())
        self._take_out_brackets()
        if notation.convention in _OF_CONVERSATION:
            self._edit(self._equals_edits())
            self._apply((("=+", "" if notation.convention == DU_BOIS else " "),))
        self._edit(self._hyphen_edits())
        self.asides.sort()

    def aside_at(self, place: int) -> int:
        """The number, from 1, of the aside that holds a place in the original; 0 outside them."""
        return _number_of_span(self.asides, place, place + 1)

    def overlap_in(self, start: int, stop: int) -> int:
        """The number, from 1, of the overlap that a stretch of the original reaches into; 0 if there is none."""
        return _number_of_span(self.overlaps, start, stop)

    def _apply(self, rules: _Rules) -> None:
        for pattern, replacement in rules:
            self._edit((*match.span(), replacement) for match in re.finditer(pattern, self.text))

    def _edit(self, edits: Iterable[tuple[int, int, str]]) -> None:
        """Replace stretches of the text, each given as its start, its stop and its replacement, in order."""
        parts, places, reached = [], [], 0
        for start, stop, replacement in edits:
            parts += [self.text[reached:start], replacement]
            places += [*self.places[reached:start], *[self.places[max(stop - 1, 0)]] * len(replacement)]
            reached = stop
        if parts:
            self.text, self.places = "".join([*parts, self.text[reached:]]), places + self.places[reached:]

    def _original_span(self, match: re.Match[str]) -> tuple[int, int]:
        return self.places[match.start()], self.places[match.end() - 1] + 1

    def _take_out_brackets(self) -> None:
        """In conversation analysis, square brackets mark overlap, angle brackets tempo, and round ones doubt.

        So their words were said. In other texts, any of them may hold a comment.
        """
        is_plain = self._notation.convention == PLAIN
        self._edit(self._bracket_edits(_CURLY))
        for pair in (_SQUARE, _ANGLE):
            self._edit(self._bracket_edits(pair, hold_speech=not is_plain))
        if self._notation.convention in _OF_CONVERSATION:
            self.overlaps = [self._original_span(match) for match in _OVERLAP.finditer(self.text)]
            self._apply(((r"[][<>]", ""),))
        self._edit(self._bracket_edits(_ROUND, hold_speech=not is_plain))

    def _bracket_edits(self, pair: re.Pattern[str], *, hold_speech: bool = False) -> Iterator[tuple[int, int, str]]:
        """What becomes of each pair of brackets: a pause, a remark, or an aside. Asides are noted in `asides`."""
        for match in pair.finditer(self.text):
            about_sound = [is_about_sound(word) for word in re.findall(r"[^\W\d]+", match[0])]
            if not about_sound:
                yield *match.span(), _SOUND if REMARK in match[0] or "?" in match[0] else _PAUSE
            elif all(about_sound):
                yield *match.span(), _SOUND
            elif any(about_sound) or not hold_speech:
                span = self._original_span(match)
                self.asides.append(span)
                if pair is _SQUARE and not any(about_sound):
                    self.overlaps.append(span)
                yield from ((match.start(), match.start() + 1, " "), (match.end() - 1, match.end(), " "))
            elif pair is _ROUND:
                yield from ((match.start(), match.start() + 1, " "), (match.end() - 1, match.end(), " "))

    def _equals_edits(self) -> Iterator[tuple[int, int, str]]:
        """Between letters, = joins two words in Jefferson's and GAT's marks, and lengthens a sound in Du Bois's."""
        is_word = self._notation.is_word
        for match in _EQUALS.finditer(self.text):
            if is_word(match[1] + match[3]):
                yield *match.span(2), ""
            elif is_word(match[1]) and is_word(match[3]) and len(match[3]) > 1:
                yield *match.span(2), " "

    def _chat_edits(self) -> Iterator[tuple[int, int, str]]:
        """The fragment &+fr is the broken word fr-, and "no [x 3]" was said three times."""
        for match in re.finditer(r"&\+(\w+)|(?<!\S)(\S{1,40}) +\[x (\d\d?)\]", self.text):
            if match[1]:
                yield from ((match.start(), match.start(1), ""), (match.end(), match.end(), "-"))
            else:
                yield match.end(2), match.end(), f" {match[2]}" * (int(match[3]) - 1)

    def _hyphen_edits(self) -> Iterator[tuple[int, int, str]]:
        """Join the words that are hyphenated over a line's end.

        A word that starts again was broken off. So was one in a transcript with marks, unless a dictionary has it.
        """
        is_word = self._notation.is_word
        for match in _LINE_END_HYPHEN.finditer(self.text):
            first, second = match[1], match[4]
            is_restart = second.lower().startswith(first.lower())
            may_go_on = self._notation.convention == PLAIN and second[0].islower() and not is_restart
            if is_word(first + second) and (may_go_on or not (is_restart or (is_word(first) and is_word(second)))):
                yield match.start(2), match.end(3), ""
            elif may_go_on:
                is_compound = is_word(first) and is_word(second) and min(len(first), len(second)) > 2
                yield match.start(3 if is_compound else 2), match.end(3), ""


def _number_of_span(spans: list[tuple[int, int]], start: int, stop: int) -> int:
    number = bisect_right(spans, (stop, 0))
    return number if number and spans[number - 1][1] > start else 0

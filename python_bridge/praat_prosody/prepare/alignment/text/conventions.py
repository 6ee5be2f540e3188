"""The marks of each transcription convention, and telling from them which one a text follows.

The conventions are Jefferson's, GAT 2, Du Bois's and CHAT. Any other text is `PLAIN`. Each mark has an example, which
the tests hold against its pattern. `marks` takes them out of a text.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

PLAIN, JEFFERSON, GAT, DU_BOIS, CHAT = "plain", "jefferson", "gat2", "dubois", "chat"
CONVENTION_NAMES = {JEFFERSON: "Jefferson's marks", GAT: "GAT 2 marks", DU_BOIS: "Du Bois's marks", CHAT: "CHAT codes"}
# Stands for a sound without words, such as a laugh, a breath or speech that nobody understood.
REMARK = "\ue000"
# What a mark may become: such a sound, a space between words, or nothing, which may be inside a word.
SOUND, SPACE, NOTHING = f" {REMARK} ", " ", ""
LETTER = r"[^\W\d_]"
# At the start and at the end of a word.
_FIRST, _LAST = r"(?<!\S)", r"(?!\S)"


class Notation(NamedTuple):
    """How a transcript is written.

    Where the language `has_colons` inside words, as Finnish has, one alone is no sign of a convention. `is_word` tells
    whether a dictionary has a word; it settles whether two pieces are one word, and may know none.
    """

    convention: str = PLAIN
    is_ipa: bool = False
    has_colons: bool = False
    is_word: Callable[[str], bool] = lambda word: False


class TranscriptionMark(NamedTuple):
    """A mark: an example, its pattern, and what it `becomes` in the text that is aligned."""

    example: str
    pattern: str
    becomes: str = NOTHING


# Marks are taken out in the order of these tables.
IN_ANY_TEXT = (
    TranscriptionMark("a soft hy\u00ad\nphen at a line's end", r"\u00ad[^\S\n]{0,9}\n\s{0,80}"),
    TranscriptionMark("a soft\u00adhyphen", f"[\u00ad{REMARK}]"),
    TranscriptionMark("(   )", r"\( +\)", SOUND),
    TranscriptionMark("((1,2s))", r"\(\([\W\d_]{0,20}s?\)\)", SPACE),
    TranscriptionMark("(0.5) (.) (--) [00:12]", r"[([{<（][\d\s.,:;+-]{0,24}[)\]}>）]", SPACE),
    TranscriptionMark("((coughs))", r"\(\((?s:.){1,300}?\)\)|【.{0,300}?】", SOUND),
)
IN_IPA = (
    TranscriptionMark("[ə] /ə/ |", r"[][/|‖]", SPACE),
    TranscriptionMark("<laughs> {cough}", r"<[^<>]{0,300}>|\{[^{}]{0,300}\}", SOUND),
)
IN_ANY_SPELLING = (
    TranscriptionMark("<soft> yes </soft>", r"<(\w{1,12}|@)>(?=.{0,300}</\1>)|</(?:\w{1,12}|@)>", SPACE),
    TranscriptionMark("xxx ggg &=laughs", r"(?<![^\s(\[])(?:xx+|XXX+|ggg|&=[^\s\]>]+)(?!\w)", SOUND),
    TranscriptionMark(".hh °h hhh", r"(?<![^\s(\[=°])(?:[.·∙°]h+|hh+)°?(?![^\s)\]=.,])", SOUND),
    TranscriptionMark("h° @@ ???", rf"{_FIRST}(?:h°|(?:@+|\?\?+){_LAST})", SOUND),
    TranscriptionMark("cold + and, but not 2 + 2", rf"{_FIRST}(?<!\d )(?:\++|=+){_LAST}", SPACE),
    TranscriptionMark("the pauses :p and •", rf"{_FIRST}:\w{_LAST}|[•|‖]", SPACE),
    TranscriptionMark("the Spoken Dutch Corpus's ok*v, but not its broken wo*a", rf"(?<={LETTER})\*[b-z](?!\w)"),
    TranscriptionMark("Switchboard's {F uh}", r"(?<=\{)[ACDEF] "),
)
_OF_THE_VOICE = (
    TranscriptionMark("re(h)al", rf"\(h+\)|\((?:Hx?|%)\)(?={LETTER})|(?<={LETTER})\((?:Hx?|%)\)"),
    TranscriptionMark(".tch", r"(?<![^\s(\[=])\.(?:tch|pt|tsk|mt|tlk|snff?)h*\b", SOUND),
    TranscriptionMark("un↑less", "[↑↓↗↘→⇗⇘⇑⇓∆∇⁎⁇◉▁▔☺♋∮∾↻≈≋∙\u0332]"),
    TranscriptionMark("°soft°, but not 20°", r"(?<!\d)[°º§]"),
    TranscriptionMark("£smiling£, but not £5", r"[£$](?!\d)"),
    TranscriptionMark("#creaky# ^accent", r"[#*^~`ˆˇˉ\\]"),
    TranscriptionMark("lo::ng, but not 10:30", r"(?<!\d):|:(?!\d)"),
)
_VOICE_QUALITY = "(?:[A-Z][A-Z0-9]{0,7}|[@%])"
IN_CONVENTION = {
    PLAIN: (TranscriptionMark("*sighs*", rf"{_FIRST}\*[^*\s][^*]{{0,40}}\*(?!\w)", SOUND),),
    JEFFERSON: (*_OF_THE_VOICE, TranscriptionMark("_stress_", "_")),
    GAT: (
        TranscriptionMark("<<laughing> yes>", r"<<[^<>]{0,60}>"),
        TranscriptionMark("the second hearing of (solche/welche)", r"(?<=\w)/[^()\n]{1,60}(?=\))"),
        *_OF_THE_VOICE,
        TranscriptionMark("´ak!ZENT! ʔa", r"[´ʔ]|!(?=\w)|(?<=[A-ZÄÖÜ])!"),
        TranscriptionMark("level-", r"[-–](?![^\s=\]>)])", SPACE),
    ),
    DU_BOIS: (
        TranscriptionMark("<VOX yes VOX>", rf"<{_VOICE_QUALITY}(?:\s|(?=[^\w>]))|(?<![^\W_]){_VOICE_QUALITY}>"),
        TranscriptionMark("[2yes2]", r"(?<=\[)\d|\d(?=\])"),
        TranscriptionMark("(H) (TSK)", r"(?<![^\s.\[])\((?:Hx?|[A-Z_]{2,20}|%)\)=*", SOUND),
        TranscriptionMark("X, @,", r"(?<![^\s\[])X+(?![\w-])|(?<![\w@])@+(?![\w@])", SOUND),
        *_OF_THE_VOICE,
        TranscriptionMark("%a @yes !big /", rf"(?<!\d)%|[@/]|[!;](?={LETTER})|{_FIRST}(?:&{_LAST}|_+)"),
    ),
    CHAT: (
        TranscriptionMark("↫b-b↫boy, and a bullet", r"\x15[^\x15]{0,200}\x15|↫[^↫]{0,60}↫"),
        TranscriptionMark("[=! cries] www", r"\[(?:=!|\^) [^][]{0,300}\]|(?<![\w@])(?:yyy|www)\b", SOUND),
        TranscriptionMark("&*MOT:mhm &{l=laughs", r"&(?:\*|[{}][ln]=)\S+", SOUND),
        TranscriptionMark("+< in overlap", rf"{_FIRST}\+<", SPACE),
        TranscriptionMark("<I want> [/], but not [x 3]", r"\[(?!x \d)[^][]{0,300}\]|[<>‹›‡„]", SPACE),
        TranscriptionMark("+... and the unsaid 0the", rf"{_FIRST}(?:\+[^\w\s]{{1,4}}|0\S*)", SPACE),
        TranscriptionMark("gaga@c", r"[@$][a-z][\w:$&+]*"),
        TranscriptionMark("&-um ⌈yes⌉", r"(?<![^\s⌈⌊])&[-~]?(?=\w)|[⌈⌊]\d?|\d?[⌉⌋]"),
        *_OF_THE_VOICE,
    ),
}

# The marks by which each convention is told, each under an example. GAT 2 and Du Bois use many of Jefferson's too.
SIGNS = {
    CHAT: {
        "&-um": rf"{_FIRST}&[-+=~*]{LETTER}",
        "[//]": r"\[(?:/+[-?]?|[<>]\d?|[?!*])\]",
        "[: went]": r"\[(?::|=[!?]?|[*+%]|x) [^][]{1,99}\]",
        "+...": rf"\+\.\.[.?]|\+/+[.?]|{_FIRST}\+<{_LAST}",
        "gaga@c": rf"{LETTER}@[a-z]{{1,2}}(?![\w.])",
        "⌈yes⌉": "[\x15⌈⌊]",
    },
    DU_BOIS: {
        "(H)": r"\((?:Hx?|TSK|THROAT|SWALLOW|GULP|SNIFF|YAWN)\)",
        "<VOX yes VOX>": r"<(?:@|[A-Z]{1,4}|L2)\s",
        "@@": rf"{_FIRST}@+{_LAST}",
        "^yes": rf"{_FIRST}[@^`][a-z]",
        "[2yes2]": rf"\[[2-9]{LETTER}|\[\[",
        "...(0.7)": rf"\.\.\.\(\d?\.\d|{_FIRST}\.\.(?=\s)",
        "yes, /": r"[.,?] ?[\\/_]{1,2}$",
    },
    GAT: {
        "<<p> yes>": r"<<[^<>]{1,40}>",
        "°h": r"°h+\b|\bh+°",
        "(-)": r"\(-{1,3}\)",
        "!JA!": "![A-ZÄÖÜ]{1,9}!|[`´ˆˇˉ][A-ZÄÖÜ]{2}",
    },
    JEFFERSON: {
        "(.)": r"\(\.\)|\(\d?\.\d\d?\)",
        "↑": "[↑↓]",
        "°soft°": rf"(?<![\d°])°+{LETTER}|£{LETTER}",
        "lo::ng": f"{LETTER}::",
        ".hh": r"(?<!\w)[.·∙]hh|\(h+\)",
        ">fast<": rf">{LETTER}[^<>\n]{{0,99}}<",
        "yes=": rf"{LETTER}=(?!\w)|(?<![\w=])={LETTER}",
        "ra[ther": rf"{LETTER}\[(?![^][]{{0,20}}\]-)|\]{LETTER}",
    },
}
# An equals sign between letters, with the letters before and after it.
INNER_EQUALS = re.compile(rf"(?<!{LETTER})({LETTER}{{1,40}})(=+)(?=({LETTER}{{1,40}}))")
# A pause with no space around it, and a run of letters that has some: "sel(.)fish". The letters may have marks.
PAUSE = re.compile(r"\((?:\.{1,3}|-{1,3}|\d{0,2}[.,]\d\d?)\)")
_PIECE = rf"(?:{LETTER}|[:↑↓_]){{1,40}}"
WITH_INNER_PAUSES = re.compile(rf"(?<![\w:↑↓'’]){_PIECE}(?:{PAUSE.pattern}{_PIECE}){{1,5}}")
_INNER_COLON = re.compile("[a-zäöüé]:[a-zäöüé]")
_ACCENT_CAPITALS = re.compile(r"\b(?:[a-zäöüß]{1,20}[A-ZÄÖÜ]{2,9}|[A-ZÄÖÜ]{2,9}[a-zäöüß]{2})[a-zäöüß]{0,20}\b")


def pieces_between_pauses(run: str) -> list[str]:
    """The bare letters of each piece of a match for `WITH_INNER_PAUSES`."""
    return [re.sub(r"[\W_]", "", piece) for piece in PAUSE.split(run)]


def recognised_convention(text: str, notation: Notation) -> str:
    """The convention whose marks the text has. One in a thousand words is chance."""
    if notation.is_ipa:
        return PLAIN
    counts = {name: len(re.findall("|".join(signs.values()), text, re.MULTILINE)) for name, signs in SIGNS.items()}
    # Brands have such capitals too, as "macOS" has.
    accents = [word for word in _ACCENT_CAPITALS.findall(text) if re.search("[AEIOUYÄÖÜ]", word)]
    if len(set(accents)) > 1 or any(counts.values()) or any(map(notation.is_word, accents[:1])):
        counts[GAT] += len(accents)
    if not notation.has_colons:
        counts[JEFFERSON] += len(_INNER_COLON.findall(text))
        # An equals sign between letters lengthens a sound for Du Bois, and joins two words for the others.
        for first, _, second in INNER_EQUALS.findall(text):
            is_joint = counts[JEFFERSON] + counts[GAT] > 0 or (notation.is_word(first) and notation.is_word(second))
            counts[JEFFERSON if is_joint and not notation.is_word(first + second) else DU_BOIS] += 1
    if sum(counts.values()) <= len(text.split()) / 1000:
        return PLAIN
    likeliest = max((CHAT, GAT, DU_BOIS), key=counts.__getitem__)
    return likeliest if counts[likeliest] > counts[JEFFERSON] / 10 else JEFFERSON

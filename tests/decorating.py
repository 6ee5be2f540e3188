"""A clean text, written at random in one transcription convention and one layout."""

import json
import re


def _after_vowel(word, mark):
    return re.sub("(?<=[aeiou])", mark, word, count=1)


def _split(word, mark):
    return word[: len(word) // 2] + mark + word[len(word) // 2 :]


def _accented(word):
    return word[: len(word) // 2] + word[len(word) // 2 :].upper() if len(word) > 3 else word.upper()


# For each convention: what is done to a word, what stands between two, and what encloses several.
MARKS = {
    "plain": (
        ("{},".format, '"{}"'.format, str.upper, "{}…".format),
        ("+", "#", "–", "[laughs]", "((phone rings))", "<noise>", "{cough}", "xxx"),
        (("(", ")"), ("[", "]"), ("<", ">"), ("“", "”")),
    ),
    "jefferson": (
        (
            lambda word: _after_vowel(word, "::"),
            lambda word: _split(word, "↑"),
            lambda word: _after_vowel(word, "(h)"),
            *("↓{}".format, "{}=".format, "={}".format, "{}¿".format, "{}:.".format, "_{}_".format, str.upper),
        ),
        ("(.)", "(0.4)", ".hh", "hhh", "·hhh", "((coughs))", ".tch"),
        (("[", "]"), ("<", ">"), (">", "<"), ("°", "°"), ("£", "£"), ("#", "#"), ("(", ")"), ("*", "*")),
    ),
    "gat2": (
        (
            _accented,
            lambda word: _after_vowel(word, ":"),
            lambda word: f"`{_accented(word)};",
            lambda word: f"!{word.upper()}!",
            *("↑{}".format, "{}-".format, "{}=".format, "ʔ{}".format, "{}?".format),
        ),
        ("(.)", "(-)", "(--)", "(1.23)", "°h", "°hh", "hh°", "((lacht))", "|"),
        (("[", "]"), ("<<p> ", ">"), ("<<laughing> ", " >"), ("<<all>", ">"), ("(", ")"), ("<<:-)> ", ">")),
    ),
    "dubois": (
        (
            lambda word: _after_vowel(word, "="),
            *("^{}".format, "`{}".format, "@{}".format, "!{}".format, "%{}".format, "{}, /".format, "{}. \\".format),
        ),
        ("..", "...", "...(0.7)", "(H)", "(Hx)", "(TSK)", "@@@", "--", "(0)", "%", "(COUGH)"),
        (("[", "]"), ("[2", "2]"), ("[[", "]]"), ("<X ", " X>"), ("<@ ", " @>"), ("<VOX ", " VOX>"), ("<P ", " P>")),
    ),
    "chat": (
        (lambda word: _after_vowel(word, ":"), "{}@c".format, "{} [: other]".format, "{} [!]".format, "{} [*]".format),
        ("(.)", "(..)", "&=laughs", "0the", "+...", "+/.", "[=! cries]", "[% aside]", "‡", "&*MOT:mhm"),
        (("<", "> [>]"), ("<", "> [/]"), ("⌈", "⌉"), ("<", "> [?]")),
    ),
}
# A transcript shows its convention by more than the marks that all have.
_TELLING = {"jefferson": "(.)", "gat2": "°h", "dubois": "(H)", "chat": "&=breathes"}


def marked(words, convention, random):
    """A line of these words with the convention's marks."""
    in_words, between, around = MARKS[convention]
    parts = [random.choice(in_words)(word) if random.random() < 0.35 else word for word in words]
    if len(parts) > 2 and random.random() < 0.6:
        first = random.randrange(len(parts) - 1)
        opening, closing = random.choice(around)
        parts[first : first + 2] = [f"{opening}{words[first]} {words[first + 1]}{closing}"]
    parts = [f"{part} {random.choice(between)}" if random.random() < 0.25 else part for part in parts]
    return " ".join([*parts[:1], *filter(None, [_TELLING.get(convention)]), *parts[1:]])


def _clock(seconds, separator="."):
    return f"00:{int(seconds // 60):02}:{seconds % 60:06.3f}".replace(".", separator)


def _lines(template, head=""):
    def write(turns):
        return head + "".join(
            template.format(
                n=number, who=who, text=text, a=a, b=b, A=_clock(a), B=_clock(b), s=int(a), ms=round(1000 * a),
                end_ms=round(1000 * b), cell=text.replace('"', '""'), comma=_clock(a, ","), end_comma=_clock(b, ","),
            )
            for number, (a, b, who, text) in enumerate(turns, 1)
        )  # fmt: skip

    return write


def _segments(turns):
    return json.dumps(
        {"segments": [dict(zip(("start", "end", "speaker", "text"), turn, strict=True)) for turn in turns]}
    )


# Each layout's suffix, whether it names the speakers, and how it writes turns of a start, an end, a name and a text.
LAYOUTS = {
    "lines": (".txt", False, _lines("{text}\n")),
    "names": (".txt", True, _lines("{who}: {text}\n")),
    "line numbers": (".txt", False, _lines("{n:02}  {text}\n")),
    "numbers and names": (".txt", True, _lines("{n:02}   {who}:    {text}\n")),
    "stamps": (".txt", True, _lines("[00:00:{s:02}] {who}: {text}\n")),
    "stamps after names": (".txt", True, _lines("{who} (00:{s:02}):\n{text}\n\n")),
    "headings": (".txt", True, _lines("{who}  0:{s:02}\n{text}\n\n")),
    "closing stamps": (".txt", True, _lines("{who}: {text} #00:00:{b:02.0f}-0#\n")),
    "ranges": (".txt", False, _lines("[{A} --> {B}]  {text}\n")),
    "table": (".txt", True, _lines("{ms}\t{end_ms}\t{who}\t{text}\n", "start\tend\tspeaker\ttext\n")),
    "spreadsheet": (".csv", True, _lines('{who};{A};{B};"{cell}"\n', "Speaker;Start time;End time;Transcript\n")),
    "labels": (".txt", True, _lines("{a:.2f} {b:.2f}\t{who}:\t{text}\n")),
    "subtitles": (".srt", True, _lines("{n}\n{comma} --> {end_comma}\n{who}: {text}\n\n")),
    "voices": (".vtt", True, _lines("{A} --> {B}\n<v {who}>{text}\n\n", "WEBVTT\n\n")),
    "json": (".json", True, _segments),
}


def decorated(turns, convention, layout, random):
    """A file's suffix and text. `turns` are each a start, an end, a speaker and the words."""
    suffix, _, write = LAYOUTS[layout]
    return suffix, write([(a, b, who, marked(words, convention, random)) for a, b, who, words in turns])

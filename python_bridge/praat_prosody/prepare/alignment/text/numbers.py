"""The ways in which a written number can be said, by the rules of the Unicode Common Locale Data Repository."""

import contextlib
import functools
import re
from collections.abc import Iterator

from unicode_rbnf import FormatPurpose, RbnfEngine
from unicode_rbnf.engine import RbnfError

# Digits, perhaps in groups of three, and an ending: "1,500", "21st", "2e", "5-го", "1990s".
_NUMBER = re.compile(r"(\d{1,3}(?:[,.'’]\d{3}){1,3}|\d{1,12})(?:\.?[-'’:]?([^\W\d]{1,5}))?")
_ROMAN = re.compile("(X{0,3})(IX|IV|V?I{0,3})(e|ème|er|th)?")
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_TIME_OF_DAY = re.compile(r"(\d\d?)[:.h]([0-5]\d)")
_CURRENCIES = {"$": "dollar", "€": "euro", "£": "pound"}
# The repository's codes, where they are not eSpeak's.
_LOCALES = {"cmn": "zh", "nb": "no", "fr-be": "fr_BE", "fr-ch": "fr_CH", "pt": "pt_PT", "pt-br": "pt"}
# Rules that give digits again, or the forms of bank cheques and of the lunar calendar.
_NOT_SPOKEN = re.compile("digits|financial|days")


def number_wordings(word: str, language_code: str) -> list[str]:
    """Texts for eSpeak that say this word as a number, the likeliest first; none if it is no number.

    They are the cardinal in each gender and case, the year, the single digits, and the ordinal in each form.
    """
    is_english = language_code.startswith("en")
    if time := _TIME_OF_DAY.fullmatch(word):
        hours, minutes = map(int, time.groups())
        early = {0: f"{hours} o'clock"}.get(minutes, f"{hours} oh {minutes}") if is_english and minutes < 10 else ""
        return [*filter(None, [early]), f"{hours} {minutes or ''}".strip(), word]
    if word[:1] in _CURRENCIES and word[1:2].isdecimal():
        unit = _CURRENCIES[word[0]] + "s" * (word[1:] != "1") if is_english else word[0]
        return [f"{amount} {unit}" for amount in number_wordings(word[1:], language_code)[:3] or [word[1:]]]
    if (roman := _ROMAN.fullmatch(word)) and len(word) > 1 and (roman[1] or roman[2]):
        value = 10 * len(roman[1]) + _ROMAN_UNITS.index(roman[2])
        ordinals = _spelled(value, FormatPurpose.ORDINAL, language_code)
        return [*([] if roman[3] else [str(value)]), *ordinals, *(f"the {text}" for text in ordinals if is_english)]
    if not (number := _NUMBER.fullmatch(word)):
        return []
    digits, ending = re.sub(r"\D", "", number[1]), (number[2] or "").lower()
    cardinals, years, ordinals = (
        _spelled(int(digits), purpose, language_code)
        for purpose in (FormatPurpose.CARDINAL, FormatPurpose.YEAR, FormatPurpose.ORDINAL)
    )
    if is_english and ending == "s":
        return [re.sub("y$", "ie", text) + "s" for text in years]
    if ending:
        # An ending tells the form by its last letters. The Spanish "2º" and "2ª" stand for -o and -a.
        last = ending.translate(str.maketrans("ºª", "oa"))
        forms = (text for length in (2, 1) for text in (*ordinals, *cardinals) if text.endswith(last[-length:]))
        return list(dict.fromkeys([*forms, word]))
    colloquial = _in_english(int(digits), digits) if is_english else ()
    one_by_one = [" ".join(digits)] if len(digits) > 1 else []
    in_pairs = [f"{digits[:2]} {digits[2:]}"] if len(digits) == 4 and digits[2] != "0" else []
    wordings = [word, *years[:1], *in_pairs, *colloquial, *one_by_one, *cardinals, *ordinals, *years]
    return list(dict.fromkeys(wordings))


def _in_english(value: int, digits: str) -> Iterator[str]:
    """English ways that the rules lack: "a hundred and five", "fifteen hundred", "one twenty", "oh" for zero."""
    for text in _spelled(value, FormatPurpose.CARDINAL, "en"):
        yield re.sub("^one (?=hundred|thousand|million)", "a ", text)
    if 1100 <= value < 10_000 and value % 1000 >= 100:
        yield f"{value // 100} hundred" + (f" and {value % 100}" if value % 100 else "")
    if 100 < value < 10_000 and value % 100:
        yield f"{value // 100} {'oh ' * (value % 100 < 10)}{value % 100}"
    if "0" in digits:
        yield " ".join(digits).replace("0", "oh")


def _spelled(value: int, purpose: FormatPurpose, language_code: str) -> list[str]:
    """A number in words, by each of the language's rule sets for this purpose."""
    if (engine := _engine(language_code)) is None:
        return []
    texts = []
    for name, rule_set in engine.rulesets.items():
        if FormatPurpose.from_ruleset_name(name) == purpose and not (rule_set.is_private or _NOT_SPOKEN.search(name)):
            with contextlib.suppress(RbnfError, RecursionError):  # a rule set need not cover every number
                texts.append(engine.format_number(value, purpose, [name]).text.replace(",", ""))
    return list(dict.fromkeys(filter(None, texts)))


@functools.cache
def _engine(language_code: str) -> RbnfEngine | None:
    base_code = language_code.partition("-")[0]
    locale = _LOCALES.get(language_code) or _LOCALES.get(base_code, base_code)
    return RbnfEngine.for_language(locale) if locale in RbnfEngine.get_supported_languages() else None

"""Which phones of a word are syllable nuclei, and which of those is stressed, where eSpeak has it wrong.

eSpeak writes many glides as vowels, and many syllabic consonants as plain ones. Either gives the wrong number of
syllables. It also passes over the stress marks that people write.
"""

import functools
import re
import unicodedata
from typing import NamedTuple

from .ipa import CONSONANTS, PRIMARY, SECONDARY, VOWELS, Phone, Pronunciation


class _Rule(NamedTuple):
    """A change to a word's phones, which are written with spaces between them and a stress mark before a nucleus.

    In the `pattern`, V is any vowel, C any consonant, and # an edge of the word. The rule applies only if the word's
    spelling, in lower case, has a match for `spelling`.
    """

    pattern: str
    replacement: str
    spelling: str = ""


_SYLLABIC = "\u0329"
_SOUTH_SLAVIC = (
    # The stress is on the first syllable, unless it is written elsewhere: srce, Hrvatska.
    _Rule("(# (?:C )*)[rɾ] (?=C)", rf"\1ˈr{_SYLLABIC} "),
    _Rule("(C) [rɾ] (?=C|#)", rf"\1 r{_SYLLABIC} "),
    _Rule("(ˈ.*)ˈ", r"\1"),
)
_NO_INITIAL_LIQUID = _Rule(f"# ˈ?([rl]){_SYLLABIC} ((?:C )+)[ˈˌ]?(?=V)", r"# \1 \2ˈ")  # rty, lhát
_WHOLE_WORD_NASAL = (_Rule("# [ˈˌ]?([mn]) #", rf"# \1{_SYLLABIC} #"), _Rule("# [ˈˌ]?ŋ #", "# ŋ\u030d #"))
# Rules for the accents of English that have r only before a vowel: for eSpeak's words, and for American ones.
NON_RHOTIC, FROM_AMERICAN = "non-rhotic", "from American"
_RULES = {
    NON_RHOTIC: (
        _Rule("([ˈˌ])i ə ", r"\1ɪə ", "^(?!.*e(um|an|on))"),  # beer, idea, but not museum
        _Rule(" i ə ", " ɪə ", "e'?re|eer|^[^aeiou]*ear"),  # atmosphere, but not area
    ),
    FROM_AMERICAN: (
        _Rule("([ɚɝ]) (?=[ˈˌ]?V)", r"\1 ɹ "),
        _Rule("ɚ", "ə"),
        _Rule("ɝ", "ɜː"),
        _Rule("( [ˈˌ]?)(?:ɪ|iː?) ɹ (?![ˈˌ]?V)", r"\1ɪə "),  # dear
        _Rule("( [ˈˌ]?)(?:ɛ|eɪ) ɹ (?![ˈˌ]?V)", r"\1eə "),  # hair
        _Rule("( [ˈˌ]?)(?:ʊ|uː) ɹ (?![ˈˌ]?V)", r"\1ʊə "),  # poor
        _Rule("(a[ɪʊ]) ɹ (?![ˈˌ]?V)", r"\1ə "),  # fire, as one syllable
        _Rule("ɹ (?![ˈˌ]?V)", ""),  # car
    ),
    "cs": (_NO_INITIAL_LIQUID, _Rule("([sd]) m #", rf"\1 m{_SYLLABIC} #")),  # osm, sedm
    "da": (_Rule("(V) u (?!V)", r"\1 w ", "[aeiouyæøå][vg]"),),  # hav
    "de": (
        _Rule("(ˈ\\S+ (?:C )+)(?:ɪ|iː?) ˌ?(?=V)", r"\1j ", "i(e|en|a|um|us|o|er)s?$"),  # Familie, Studium
        _Rule("(V (?:C )+)(?:ɪ|iː?) (?=ˈV)", r"\1j ", "i(on|ös|al|ell|ent|an)"),  # Region
        _Rule("uː? iː? ", "ʊɪ ", "^(pf|h)ui"),
    ),
    "el": (_Rule("(C) i (?=ˈV)", r"\1 j "), _Rule("(C) ˈi (?=V)", r"\1 j ˈ", "^[^άέήίόύώ]*$")),  # παιδιά, ποιος
    "et": (_Rule("(# (?:C )*ˈV) (V)", r"\1\2"), _Rule("([aeiouõɵæø]) ([iu]) ", r"\1\2 ")),  # laev, auto
    "fr": (
        _Rule(" y (?=[ˈˌ]?i )", " ɥ "),  # lui, bruit
        _Rule("(?<![pbtdkɡfv] [ʁl]) y (?=[ˈˌ]?V)", " ɥ "),  # nuage, but not cruel
    ),
    "it": (
        _Rule(" [ʊu] (?=[ˈˌ]?[ɔo] )", " w ", "uo"),  # buono
        _Rule("(C) [iɪ] (?=[ˈˌ]?V)", r"\1 j ", "^(?!ri|bio|tri)"),  # storia, but not riavere
        _Rule("(V) [iɪ] ", r"\1i "),  # poi, lui
        _Rule("([aeɛ]) [uʊ] ", r"\1u "),  # auto, Europa
        _Rule("a o ", "ao ", "^ciao$"),
    ),
    "lt": (_Rule(f"l{_SYLLABIC}", "ɫ"), _Rule("ˈ?aː j ˈ?ɪ ", "ˈaɪ ", "ai")),  # labas, vaikas
    "nb": (_Rule("ɛː ɪ ", "æɪ "),),  # jeg
    "pt": (
        _Rule("(\u0303) [yi] ", r"\1 j ", "[ãõ]e"),
        _Rule("ˈiʊ ", "ˈi ʊ ", "ios?$"),
        _Rule("ɾ ə (?=C)", "ɾ ", "r[^aeiouáéíóúãõâêô]"),
    ),  # mãe, rio, irmão
    "ro": (_Rule("(V) u ˌ?(?=[ˈˌ]?V)", r"\1 w "),),  # două
    "sk": (
        _NO_INITIAL_LIQUID,
        _Rule("(C) ˈ?i ([ˈˌ]?)([aeu]) ", r"\1 \2ɪ\3 ", "^(?!.*[áéíóú].*i[aeu]$)"),  # piatok, but not história
        _Rule("u o ", "ʊo ", "ô"),
    ),
    "sl": (_Rule("(r (?:C )+)ə #", r"\1#", "[^aeiou]$"),),  # črn
    "sv": (_Rule("eː? ʉ ", "eʊ ", "^eu|neu"),),  # Europa
    "sw": (_Rule("# m (?=[pftdkɡszʃɟlnɲrh])", f"# m{_SYLLABIC} "), _Rule("# ˈ?m\u0329 (?=w)", "# m ")),  # mpira
    **dict.fromkeys(("bs", "hr", "sr"), _SOUTH_SLAVIC),
    **dict.fromkeys(("cmn", "hak", "yue"), _WHOLE_WORD_NASAL),
    "spelling": (_Rule("(C) ([rl]) (?=C)", rf"\1 \2{_SYLLABIC} "), *_WHOLE_WORD_NASAL),
}


def with_right_nuclei(phones: Pronunciation, spelling: str, language_code: str) -> Pronunciation:
    """A word's phones after the rules of its language. `language_code` has no region, or names other rules."""
    if language_code not in _RULES:
        return phones
    text = " ".join(["#", *(phone.stress + phone.label for phone in phones), "#"])
    for rule in _RULES[language_code]:
        if re.search(rule.spelling, spelling.lower()):
            text = _compiled(rule.pattern).sub(rule.replacement, text)
    symbols = text.split()[1:-1]
    return tuple(Phone(symbol.lstrip(PRIMARY + SECONDARY), re.sub("[^ˈˌ]", "", symbol[0])) for symbol in symbols)


@functools.cache
def _compiled(pattern: str) -> re.Pattern[str]:
    consonant = f"[{CONSONANTS}][^ {_SYLLABIC}]*(?= )"
    return re.compile(pattern.replace("V", f"[{VOWELS}][^ ]*").replace("C", consonant))


# Accents that show stress in dictionaries and textbooks: acute, grave, tilde, double grave and inverted breve.
_STRESS_ACCENTS = "\u0301\u0300\u0303\u030f\u0311"
# In these languages, and in Cyrillic, they are no part of a vowel letter.
_WITH_DICTIONARY_ACCENTS = ("bs", "hr", "lt", "sl", "sr")
_CYRILLIC_VOWELS = dict(zip("аеёєиіїоуыэюяъ", "aeoeiiiouɨeuaɤ", strict=True))
# In Russian, what is left of a vowel that is not stressed.
_REDUCED = {"o": "ə", "ɵ": "i", "e": "i", "ɛ": "ɪ"}


def written_stress(word: str, language_code: str) -> tuple[str, int | None]:
    """The word without its stress mark, and the place in it of the letter that the mark was on or before, if any.

    A mark is an accent on a vowel, as in за́мок, or it stands before the syllable or vowel: ˈzamok, з+амок.
    """
    letters, stressed = "", None
    for letter in unicodedata.normalize("NFD", word):
        base = letters[-1:].lower()
        is_accented = base in _CYRILLIC_VOWELS or (
            base in tuple("aeiouyr") and language_code in _WITH_DICTIONARY_ACCENTS
        )
        if letter in _STRESS_ACCENTS and is_accented:
            stressed = len(letters) - 1
        elif letter == PRIMARY or (letter == "+" and re.search("[а-я]", word)):
            stressed = len(letters)
        elif letter != SECONDARY:
            letters = unicodedata.normalize("NFC", letters + letter)
    return letters, stressed


def stressed_at(phones: Pronunciation, word: str, place: int, language_code: str) -> Pronunciation:
    """The phones with their only stress on the first vowel from the letter at `place` in the `word` on."""
    nuclei = [index for index, phone in enumerate(phones) if phone.is_nucleus]
    bases = "".join(letter if letter == "й" else unicodedata.normalize("NFD", letter)[0] for letter in word.lower())
    vowels = "".join(_CYRILLIC_VOWELS).replace("ъ", "ъ" if language_code == "bg" else "")
    # Two vowel letters may spell one nucleus, and r may be one. The reading that agrees with the phones is taken.
    patterns = (
        f"[aeiouy{vowels}]",
        f"[aeiouy{vowels}]+",
        f"[aeiou{vowels}]|(?<![aeiou{vowels}])[rр](?![aeiou{vowels}])",
    )
    spelled = min((list(re.finditer(one, bases)) for one in patterns), key=lambda found: abs(len(found) - len(nuclei)))
    number = sum(match.end() <= place for match in spelled)
    if number >= min(len(nuclei), len(spelled)):
        return phones
    changed = [Phone(phone.label) for phone in phones]
    if language_code == "ru" and phones[nuclei[number]].stress != PRIMARY:
        for index in (index for index in nuclei if phones[index].stress == PRIMARY):
            changed[index] = Phone(_REDUCED.get(phones[index].label, phones[index].label))
        letter = word.lower()[spelled[number].start()]
        changed[nuclei[number]] = Phone(_CYRILLIC_VOWELS.get(letter, changed[nuclei[number]].label))
    changed[nuclei[number]] = changed[nuclei[number]]._replace(stress=PRIMARY)
    return tuple(changed)

"""Phones in IPA: cutting a transcription into them, and reading eSpeak's and ARPAbet's ways of writing them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

PRIMARY, SECONDARY = "ˈ", "ˌ"
VOWELS = "aeiouyæøœɶɑɒɐəɘɵɛɜɞɔɤɨʉɪʊʏɯʌɚɝᵻɿʅ"
CONSONANTS = "pbtdʈɖcɟkɡqɢʔʡmɱnɳɲŋɴʙrʀⱱɾɽɸβfvθðszʃʒʂʐçʝxɣχʁħʕʜʢhɦɬɮʋɹɻjɰlɭʎʟɫwʍɥɕʑɧɺɓɗʄɠʛʘǀǃǂǁ"
# The phone of a word whose pronunciation is unknown, as the Montreal Forced Aligner labels it.
UNKNOWN = "spn"
_SYLLABIC, _NON_SYLLABIC = "\u0329\u030d", "\u032f"
_MODIFIERS = "ːˑʰʱʲʷˠˤʼⁿˡ˞ᵝ\u0300-\u035b\u035d-\u0360\u0362-\u036f"
_AFFRICATE = "(?:t[sʃɕʂ]|d[zʒʑʐ]|ʈʂ|ɖʐ)"
_LETTER = f"[{VOWELS}{CONSONANTS}][{_MODIFIERS}]*"
# A vowel and a weaker one after it are a diphthong.
_DIPHTHONG = f"[aeoɑɔɛœʌɐæ][\u0300-\u036f]*[ɪʊʏ](?!ː)|[{VOWELS}][{_MODIFIERS}]*[{VOWELS}]{_NON_SYLLABIC}"
_PHONE = re.compile(
    f"(?:{_LETTER}[\u0361\u035c]{_LETTER}|{_AFFRICATE}|{_DIPHTHONG}|[{VOWELS}{CONSONANTS}])[{_MODIFIERS}]*|[ˈˌ]"
)
# Inside one of eSpeak's phonemes all vowels are one nucleus, and so are one phone.
_ESPEAK_PHONE = re.compile(f"(?:[{VOWELS.replace('ɚ', '')}][{_MODIFIERS}]*)+|pf|{_PHONE.pattern}")
# What people type in place of IPA symbols.
_TYPED = str.maketrans(
    {"g": "ɡ", ":": "ː", "'": PRIMARY, "ε": "ɛ", "γ": "ɣ", "φ": "ɸ", "ǝ": "ə", "ı": "ɯ", "ʦ": "ts", "ʣ": "dz"}
    | {"ʧ": "tʃ", "ʤ": "dʒ", "ʨ": "tɕ", "ʥ": "dʑ", "ł": "ɫ"}
)
# Where eSpeak knows no IPA for a phoneme, it gives its own name for it.
_ESPEAK_NAMES = str.maketrans(
    {"S": "ʃ", "Z": "ʒ", "N": "ŋ", "X": "χ", "A": "ɑ", "E": "ɛ", "O": "ɔ", "?": "ʔ", "@": "ə"}
)
# Tone letters, syllable dots and the like, which are no phones but are at home in a transcription.
_SILENT = re.compile(r"[\s\d.‿|‖/\[\]()˥˦˧˨˩↗↘ꜛꜜ’ʻ=-]")
_ARPABET_PAIRS = (
    "AA:ɑː AE:æ AH:ʌ AO:ɔː AW:aʊ AX:ə AY:aɪ B:b CH:tʃ D:d DH:ð EH:ɛ ER:ɝ EY:eɪ F:f G:ɡ HH:h IH:ɪ IY:iː JH:dʒ K:k L:l "
    "M:m N:n NG:ŋ OW:oʊ OY:ɔɪ P:p R:ɹ S:s SH:ʃ T:t TH:θ UH:ʊ UW:uː V:v W:w Y:j Z:z ZH:ʒ "
    "AXR:ɚ IX:ɨ UX:ʉ DX:ɾ EL:l̩ EM:m̩ EN:n̩ HV:ɦ NX:n Q:ʔ WH:ʍ"
)
ARPABET = dict(pair.split(":") for pair in _ARPABET_PAIRS.split())
_WEAK_ARPABET = {"AH0": "ə", "ER0": "ɚ", "IY0": "i"}


class Phone(NamedTuple):
    """A phone in IPA, with its diacritics. A nucleus may have a `stress` mark."""

    label: str
    stress: str = ""

    @property
    def letters(self) -> str:
        """The label without diacritics and length marks."""
        return "".join(letter for letter in _decomposed(self.label) if letter in VOWELS + CONSONANTS)

    @property
    def is_nucleus(self) -> bool:
        """Whether it is a syllabic vowel or consonant, or stands for a whole word that cannot be read."""
        if self.label == UNKNOWN or any(mark in self.label for mark in _SYLLABIC):
            return True
        return self.letters[0] in VOWELS and not (len(self.letters) == 1 and _NON_SYLLABIC in self.label)


Pronunciation = tuple[Phone, ...]


def read_ipa(text: str) -> Pronunciation:
    """The phones of a transcription, with or without spaces between them. What is not IPA is passed over."""
    return _with_stress(_PHONE.findall(_decomposed(text)))


def not_ipa(text: str) -> str:
    """The symbols that `read_ipa` would pass over, though they may stand for a sound."""
    return _SILENT.sub("", _PHONE.sub("", _decomposed(text)))


def read_espeak(phonemes: Iterable[str], corrections: Mapping[str, str]) -> Pronunciation:
    """The phones of eSpeak's phonemes for one word.

    `corrections` maps patterns in the language's phonemes to the IPA that is meant.
    """

    def symbols() -> Iterator[str]:
        for phoneme in phonemes:
            phoneme = re.sub(r"\(.*?\)", "", phoneme)  # a change of language
            for pattern, meant in corrections.items():
                phoneme = re.sub(pattern, meant, phoneme)
            yield from _ESPEAK_PHONE.findall(_decomposed(phoneme.translate(_ESPEAK_NAMES)))

    return _with_stress(symbols())


def read_arpabet(names: Iterable[str]) -> Pronunciation:
    """The phones of ARPAbet names such as "AH0" and "EY1", whose digits give the stress."""
    return tuple(
        Phone(_WEAK_ARPABET.get(name) or ARPABET[name.rstrip("012")], {"1": PRIMARY, "2": SECONDARY}.get(name[-1], ""))
        for name in names
    )


def _decomposed(text: str) -> str:
    """With each diacritic on its own, but for the cedilla of the one IPA letter that has it."""
    return unicodedata.normalize("NFD", text).replace("c\u0327", "ç").translate(_TYPED)


def _with_stress(symbols: Iterable[str]) -> Pronunciation:
    """Phones from symbols, with each stress mark moved to the next nucleus."""
    phones, stress = [], ""
    for symbol in symbols:
        if symbol in (PRIMARY, SECONDARY):
            stress = symbol
            continue
        phone = Phone(symbol)
        if phone.is_nucleus:
            phone, stress = Phone(symbol, stress), ""
        phones.append(phone)
    return tuple(phones)

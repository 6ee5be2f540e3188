"""What word and phone labels mean: pauses, and vowels in IPA, ARPAbet, SAMPA and romaji."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

_PAUSES = frozenset(
    {"", "sil", "silb", "sile", "sp", "pau", "<p:>", "<p>", "#", "_", "h#", "<sil>", "[sil]", "{sl}", "<eps>", "<s>"}
    | {"</s>", "<pause>", "[pause]", "<silence>", "[silence]", "{br}", "<breath>", "[breath]", "<usb>", "<nib>", "..."}
)
_IPA_VOWELS = "aeiouyæøœɶɑɒɐəɘɵɛɜɞɔɤɨʉɪʊʏɯʌɚɝᵻɿʅаеёиоуыэюя"
_SAMPA_VOWELS = "AEIOUYVQM@{}&236789"
_ARPABET_VOWELS = frozenset(
    {"AA", "AE", "AH", "AO", "AW", "AX", "AXR", "AY", "EH", "ER", "EY", "IH", "IX", "IY", "OW", "OY", "UH", "UW", "UX"}
    | {"EL", "EM", "EN"}
)
_SYLLABIC_MARKS = "\u0329\u030d="
_NON_SYLLABIC_MARKS = ("\u032f", "_^", "\\nv")
_SCHWAS = ("ə", "@", "\\sw", "ax", "AX")
_STRESS_MARKS = ("ˈ", "'", '"', "\\'1")
# Praat's backslash trigraphs for IPA vowels, which TextGrids often hold in place of Unicode.
_TRIGRAPH_VOWELS = re.compile(r"\\(sw|ef|ct|as|ab|at|ae|oe|Oe|o/|o-|e-|i-|u-|ic|yc|hs|vt|er|kb|rh|mt|sr)")


def is_pause(label: str) -> bool:
    """Whether a label is empty, or one that aligners and transcribers use for silence or breath."""
    return label.strip().lower() in _PAUSES


def looks_like_word(label: str) -> bool:
    """Whether a label has a letter or a digit, and does not stand in brackets or between marks, as remarks do."""
    text = label.strip()
    if re.fullmatch(r"[<\[({#*_+].*[>\])}#*_+]", text):
        # An utterance may begin with one remark and end with another.
        text = re.sub(r"[<\[({][^<>\[\](){}]*[>\])}]|[#*_+][^\s#*_+][^#*_+]*[#*_+]", "", text) if " " in text else ""
    return any(letter.isalnum() for letter in text)


def find_vowels(labels: Sequence[str]) -> list[bool]:
    """Which phone labels are syllable nuclei. The alphabet is told from the labels as a whole."""
    stripped = {label: label.strip() for label in labels}
    # Without ARPAbet's stress digit, and without the mark of the place in the word (_B, _I, _E, _S).
    plain = {label: re.sub(r"\d?(_[BIES])?$", "", text).upper() for label, text in stripped.items()}
    # Doubled letters are long vowels in romaji too, so it takes a typical name, or a stress digit, to tell ARPAbet.
    names = set(plain.values())
    has_arpabet_vowel = bool(names & (_ARPABET_VOWELS - {"AA", "AE", "EL", "EM", "EN"})) or any(
        re.fullmatch(r"A[AE][012](_[BIES])?", text) for text in stripped.values()
    )
    has_one_case = all(text.isupper() or text.islower() or not text for text in stripped.values() if not is_pause(text))
    if has_arpabet_vowel and has_one_case and not names & {"A", "E", "I", "O", "U"}:
        return [plain[label] in _ARPABET_VOWELS for label in labels]
    vowels = {label: _is_vowel(text) for label, text in stripped.items()}
    # In IPA and SAMPA y is a vowel. In romaji it is a glide, and then always stands before one.
    if "y" in vowels:
        vowels["y"] = not all(after[:1] in tuple("aueoAUEO") for y, after in pairwise([*labels, ""]) if y == "y")
    return [vowels[label] for label in labels]


def _is_vowel(label: str) -> bool:
    """Whether a label in IPA, SAMPA, romaji or Praat's trigraphs is a vowel or a syllabic consonant."""
    if is_pause(label) or any(mark in label for mark in _NON_SYLLABIC_MARKS):
        return False
    text = unicodedata.normalize("NFD", label.replace("й", "j")).removeprefix("\\'1").lstrip("ˈˌ'\"%?ʔ")
    if text.startswith("\\"):
        return _TRIGRAPH_VOWELS.match(text) is not None
    return bool(text) and (text[0] in _IPA_VOWELS + _SAMPA_VOWELS or any(mark in text for mark in _SYLLABIC_MARKS))


def stress_of(label: str) -> bool | None:
    """Whether a label marks lexical stress (ARPAbet's digit, a stress mark, a schwa); None where it does not say."""
    text = label.strip()
    if digit := re.fullmatch(r"[A-Z]{2,3}([012])(_[BIES])?", text):
        return digit[1] == "1"
    if text.startswith(_STRESS_MARKS):
        return True
    return False if text in _SCHWAS else None


def number_in(label: str) -> float | None:
    """The number that a label is, with a decimal point or comma; None for any other text."""
    text = label.strip()
    return float(text.replace(",", ".")) if re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", text) else None

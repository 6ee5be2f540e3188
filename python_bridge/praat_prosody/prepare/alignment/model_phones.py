"""Which phones of the English acoustic model stand in for a phone of any language."""

import functools

from .ipa import UNKNOWN, Phone

ANY_SPEECH = "+SPN+"
_NEAREST = {
    "AA": "a ɑ ɒ ɶ",
    "AE": "æ",
    "AH": "ʌ ə ɐ ɘ ɤ ɞ",
    "AO": "ɔ",
    "AW": "aʊ au ɑu ɑʊ ʌʊ ɔu æʊ ao",
    "AY": "aɪ ai ɑi ɑɪ ʌɪ ae",
    "EH": "ɛ",
    "ER": "ɚ ɝ ɜ ʅ",
    "EY": "e eɪ ei ɛɪ ɛi œy",
    "IH": "ɪ ɨ ᵻ ʏ ɿ",
    "IY": "i y",
    "OW": "o oʊ ou əʊ",
    "OY": "ɔɪ ɔi oi oɪ ɔʏ",
    "UH": "ʊ ø œ ɵ ɯ",
    "UW": "u ʉ",
    "B": "b ɓ ʙ",
    "CH": "tʃ tɕ ʈʂ tʂ",
    "D": "d ɖ ɗ ɾ ɽ ɺ",
    "DH": "ð",
    "F": "f ɸ",
    "G": "ɡ ɢ ɟ ɠ ʛ ʄ",
    "HH": "h ɦ x χ ħ ʜ ɣ ʁ ʕ ʢ",
    "JH": "dʒ dʑ ɖʐ dʐ",
    "K": "k q c ǃ ǂ ǁ",
    "L": "l ɫ ɭ ʎ ʟ",
    "M": "m ɱ",
    "N": "n ɳ ɲ ɴ",
    "NG": "ŋ",
    "P": "p ʘ",
    "R": "ɹ ɻ r ʀ",
    "S": "s",
    "SH": "ʃ ʂ ɕ ç ɧ ɬ",
    "T": "t ʈ ʔ ʡ ǀ",
    "TH": "θ",
    "V": "v β ʋ ⱱ",
    "W": "w ʍ ɰ",
    "Y": "j ʝ ɥ",
    "Z": "z",
    "ZH": "ʒ ʐ ʑ ɮ",
}
_BY_LETTERS = {letters: name for name, group in _NEAREST.items() for letters in group.split()}
_GLIDES = {"i": "Y", "y": "Y", "u": "W"}


@functools.cache
def model_phones(label: str) -> tuple[str, ...]:
    """One for most phones, and two for an affricate or a diphthong that English lacks."""
    if label == UNKNOWN:
        return (ANY_SPEECH,)
    letters = Phone(label).letters
    if letters in _BY_LETTERS:
        return (_BY_LETTERS[letters],)
    first, rest = _GLIDES.get(letters[0]) or _BY_LETTERS[letters[0]], letters[1:]
    return first, _BY_LETTERS.get(rest) or _BY_LETTERS[rest[-1]]

"""From a pronunciation in IPA to the phones and HMM states of the English acoustic model."""

import functools
from typing import NamedTuple

from ..text.ipa import UNKNOWN, Phone, Pronunciation
from .sphinx import ALONE, FIRST, INSIDE, LAST, SILENCE, acoustic_model

# The model's phone for speech of unknown content.
ANY_SPEECH = "+SPN+"
# Each phone of the English model, with the phones of any language that it stands in for.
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


# A phone that takes two of the model's has the start of the first and the end of the second.
_STATES_OF_PARTS = {1: ((0, 1, 2),), 2: ((0, 1), (1, 2))}


class State(NamedTuple):
    """One HMM state of a pronunciation.

    Whether there is a pause beside a word is not known beforehand, so a state has a senone for either case.
    """

    phone: int  # its place in the pronunciation
    sound: int
    senone: int
    senone_at_pause: int


@functools.lru_cache(maxsize=20_000)
def states_of(phones: Pronunciation, before: str = SILENCE, after: str = SILENCE) -> tuple[State, ...]:
    """The sequence of HMM states that a pronunciation passes through.

    `before` and `after` are the model's phones at the edges of the neighbouring words.
    """
    model = acoustic_model()
    parts = []  # for each of the model's phones: the IPA phone's place, the model phone's name, and its states in use
    for number, phone in enumerate(phones):
        names = model_phones(phone.label)
        parts += [(number, name, used) for name, used in zip(names, _STATES_OF_PARTS[len(names)], strict=True)]
    # In these two lists, the neighbours of part i are at i and i + 2.
    between_words = [before, *(name for _, name, _ in parts), after]
    between_pauses = [SILENCE, *between_words[1:-1], SILENCE]
    states = []
    for index, (number, name, used) in enumerate(parts):
        is_first, is_last = index == 0, index == len(parts) - 1
        place = ALONE if is_first and is_last else FIRST if is_first else LAST if is_last else INSIDE
        for state in used:
            senone = model.senone(name, state, place, between_words[index], between_words[index + 2])
            at_pause = model.senone(name, state, place, between_pauses[index], between_pauses[index + 2])
            states.append(State(number, model.sound(name, state), senone, at_pause))
    return tuple(states)


@functools.cache
def model_phones(label: str) -> tuple[str, ...]:
    """The names of the model's phones that stand in for a phone in IPA.

    Most phones take one. An affricate or a diphthong that English lacks takes two.
    """
    if label == UNKNOWN:
        return (ANY_SPEECH,)
    letters = Phone(label).letters
    if letters in _BY_LETTERS:
        return (_BY_LETTERS[letters],)
    first, rest = _GLIDES.get(letters[0]) or _BY_LETTERS[letters[0]], letters[1:]
    return first, _BY_LETTERS.get(rest) or _BY_LETTERS[rest[-1]]

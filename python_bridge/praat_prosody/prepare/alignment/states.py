"""The chain of states that a pronunciation passes through."""

import functools
from typing import NamedTuple

from .acoustics import SILENCE, acoustic_model
from .ipa import Pronunciation
from .model_phones import model_phones
from .sphinx_files import ALONE, FIRST, INSIDE, LAST

# A phone that takes two of the model's has the start of the first and the end of the second.
_STATES_OF_PARTS = {1: ((0, 1, 2),), 2: ((0, 1), (1, 2))}


class State(NamedTuple):
    """Whether there is a pause beside a word is not known beforehand, so a state has a senone for either case."""

    phone: int  # its place in the pronunciation
    sound: int
    senone: int
    senone_at_pause: int


@functools.lru_cache(maxsize=20_000)
def states_of(phones: Pronunciation, before: str = SILENCE, after: str = SILENCE) -> tuple[State, ...]:
    """`before` and `after` are the model's phones at the edges of the neighbouring words."""
    model, states = acoustic_model(), []
    parts = [
        (number, name, own)
        for number, phone in enumerate(phones)
        for names in [model_phones(phone.label)]
        for name, own in zip(names, _STATES_OF_PARTS[len(names)], strict=True)
    ]
    joined, apart = (
        [left, *(name for _, name, _ in parts), right] for left, right in ((before, after), (SILENCE,) * 2)
    )
    for index, (number, name, own) in enumerate(parts):
        is_first, is_last = index == 0, index == len(parts) - 1
        place = ALONE if is_first and is_last else FIRST if is_first else LAST if is_last else INSIDE
        for state in own:
            senone, at_pause = (model.senone(name, state, place, row[index], row[index + 2]) for row in (joined, apart))
            states.append(State(number, model.sound(name, state), senone, at_pause))
    return tuple(states)

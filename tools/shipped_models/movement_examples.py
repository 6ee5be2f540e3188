"""What the movement recognisers learn from: new melodies on measured speech, with a random choice of its tiers."""

from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.examples import Frames
from praat_prosody.analyses.ipo.features import paper_features, spoken_frames
from praat_prosody.analyses.ipo.inventory import Inventory, Movement
from praat_prosody.analyses.ipo.training import IpoExample
from praat_prosody.arrays import FloatArray
from praat_prosody.formats.tiers import Mark
from praat_prosody.speech.melody_features import MelodyFeatures
from praat_prosody.speech.units import Speech

from .composing import composed
from .resynthesis import Carrier
from .retimed_carriers import at_another_rate, less_exact, measured


def movement_examples(carrier: Carrier, inventory: Inventory, random: np.random.Generator) -> dict[str, IpoExample]:
    """One melody, as an example for each method."""
    speech, heard, movements = melodic_speech(carrier, inventory, random)
    marks = [Mark(movement.start, movement.end, movement.label) for movement in movements]
    features = {"network": MelodyFeatures(speech, heard).features(slice(None)), "polynomial": paper_features(speech)}
    spoken = spoken_frames(speech)
    return {
        method: IpoExample.of(Frames(speech.times, own.astype(np.float16), spoken), marks)
        for method, own in features.items()
    }


def melodic_speech(
    carrier: Carrier, inventory: Inventory, random: np.random.Generator
) -> tuple[Speech, FloatArray | None, list[Movement]]:
    """The speech as it would be measured, its heard landmarks if it comes without phones, and the true movements."""
    carrier = at_another_rate(carrier, random)
    speech = carrier.speech
    melody, movements = composed(speech, carrier.breaks, inventory, random)
    speech = measured(carrier, melody, random)
    speech = speech if random.random() < 0.5 else replace(speech, words=())
    has_phones = random.random() < 0.5
    if not has_phones or random.random() < 0.7:
        speech = replace(speech, syllables=tuple(replace(own, stressed=None) for own in speech.syllables))
    return speech, None if has_phones else less_exact(carrier.heard, random), movements

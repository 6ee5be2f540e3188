"""Reporting the pitch movements: the sentences of the methods paragraph, and the panels of a figure."""

from ...formats.tiers import Segment
from ...speech.pauses import SHORTEST_MELODY_PAUSE
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import ORANGE, Panel, contour_curves, pitch_panel, tier_panel
from ..references import BRINDOEPKE_ET_AL, T_HART_ET_AL
from .options import IpoOptions

_METHODS = {
    "network": "by a neural network and hidden Markov models",
    "polynomial": f"by a polynomial classifier and hidden Markov models, after {BRINDOEPKE_ET_AL}",
    "stylisation": "by matching the audible lines of a close-copy stylisation to the nearest standard movements",
}
_INVENTORIES = {
    "german inventory": f"the German inventory of {BRINDOEPKE_ET_AL}",
    "dutch inventory": "the program's approximation of the Dutch inventory",
}


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the pitch movements."""
    # Only the method of a model that the user has trained names no inventory.
    named = next((detail for detail in use.details if detail.endswith(" inventory")), None)
    inventory = "the labels that its model was trained on" if named is None else _INVENTORIES.get(named, f"the {named}")
    text = f"Pitch movements in the sense of {T_HART_ET_AL} were labelled {use.choose(_METHODS)}, with {inventory}."
    if named and use.method != "stylisation":
        text += " The recogniser had learned from resynthesised speech."
    # A trained model's movements can be checked only if it knows which of them rise and fall.
    if named and "unchecked" not in use.details:
        text += " Each movement was checked against the measured F0."
    return text


def panels(recording: Recording, options: IpoOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """Two panels: the close copy over F0, and the movements."""
    speech = recording.speech
    pauses = [pause.start + pause.duration / 2 for pause in speech.pauses if pause.duration >= SHORTEST_MELODY_PAUSE]
    curves = contour_curves(outcome.contours["close-copy"](), span, ORANGE, cuts=pauses)
    return [pitch_panel(speech, span, curves), tier_panel("IPO", outcome.tiers[0], span)]

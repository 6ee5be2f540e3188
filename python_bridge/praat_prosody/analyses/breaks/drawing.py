"""The break indices as a tier."""

from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import Outcome
from ..drawing import Panel, tier_panel
from .options import BreakOptions


def panels(recording: Recording, options: BreakOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    return [tier_panel("breaks", tier, span, stagger=False) for tier in outcome.tiers]

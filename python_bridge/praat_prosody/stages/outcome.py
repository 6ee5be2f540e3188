"""What a stage hands to the pipeline."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..formats.pitch import Contour
from ..formats.tables import Table
from ..formats.tiers import Tier
from ..fujisaki.model import Commands

SHIPPED_MODELS = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Outcome:
    """With `is_new` false the tiers are the user's own, and are not added again. Contours are made on demand."""

    method: str
    tiers: tuple[Tier, ...] = ()
    is_new: bool = True
    tables: Mapping[str, Table] = field(default_factory=dict)
    contours: Mapping[str, Callable[[], Contour]] = field(default_factory=dict)
    measures: Mapping[str, float] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()  # reasons to check this recording by eye
    commands: Commands | None = None

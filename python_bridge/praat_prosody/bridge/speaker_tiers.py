"""A copy of a dialogue's TextGrid that is easier to read: its tiers named by speaker, or only one speaker's."""

import re
from dataclasses import replace
from pathlib import Path

from ..annotations.speakers import is_same_speaker, speakers_of
from ..annotations.tier_finder import folded
from ..corrections.recorded_grid import RecordedGrid
from ..corrections.recorded_tier import RecordedTier
from ..errors import TierError
from ..formats.textgrid.files import read_textgrid, textgrid_bytes
from .messages import Reply, Request


def copy_by_speaker(request: Request, reply: Reply) -> None:
    """Add the copy of the request's TextGrid, for the speaker that it chooses or else for all."""
    name, chosen = request["name"][0], request["choice"][0].strip()
    label = f'The TextGrid "{name}"'
    recorded_grid = RecordedGrid.of(read_textgrid(Path(request["textgrid"][0]), name=label), label)
    voices = [tier.voice for tier in recorded_grid.tiers if tier.voice and tier.speaker_name != tier.kind]
    speakers = list(dict.fromkeys([*speakers_of(recorded_grid.source), *(voice.name for voice in voices)]))
    if not speakers:
        raise TierError(f'{label} names no speakers. A dialogue needs a tier for each, named like "Anna - words".')
    if chosen and not any(is_same_speaker(chosen, speaker, speakers) for speaker in speakers):
        raise TierError(f'{label} has no speaker "{chosen}". Give one of {", ".join(speakers)}.')
    others = [speaker for speaker in speakers if chosen and not is_same_speaker(chosen, speaker, speakers)]
    copy = replace(recorded_grid, tiers=(), snapshots=())
    for tier in recorded_grid.tiers:
        if any(_is_of(tier, speaker) for speaker in others):
            continue
        if tier.origins and not tier.is_renamed:
            copy = copy.with_added([tier.renamed(tier.speaker_name)])
        else:
            copy = replace(copy, tiers=(*copy.tiers, tier))
    reply.add_text_object(f"{name}_{chosen or 'speakers'}", textgrid_bytes(copy.grid(), Path(name)).decode())


def _is_of(tier: RecordedTier, speaker: str) -> bool:
    """Whether a tier is this speaker's: by its record, or else by having their name as a word at either end."""
    voice = tier.voice
    if voice:
        return voice.name == speaker
    name = re.escape(folded(speaker))
    return bool(re.fullmatch(rf"{name}([\W_].*)?|.*[\W_]{name}\W*", folded(tier.name)))

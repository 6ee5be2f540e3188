"""Reading an ELAN file's tiers, with the times that dependent tiers inherit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...errors import FormatError
from ..corpus import comparable
from ..text import decode, read_bytes
from ..textgrid.repair import with_usable_times
from ..tiers import Grid, Mark, Tier

# ELAN has no points. Ours are short annotations of this linguistic type, each starting at its point.
POINTS_TYPE = "praat-prosody-points"
_REMEDY = "Open it in ELAN and save it again, or restore a copy."


class _Place(NamedTuple):
    """An annotation's times in milliseconds. Those that share them are put in `order`."""

    start: int
    end: int
    order: tuple[int, ...] = ()


def read_document(path: Path, encoding: str | None = None) -> Element:
    """The root of an ELAN file, with its comments."""
    text = decode(read_bytes(path), str(path), encoding)[0].lstrip()
    if "<!ENTITY" in text:
        raise FormatError(f"{path} declares XML entities, which ELAN does not write. {_REMEDY}")
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True, insert_pis=True))
    try:
        root = ElementTree.fromstring(text, parser)
    except ElementTree.ParseError as cause:
        raise FormatError(f"{path} is not a whole ELAN file ({cause}). {_REMEDY}") from None
    if root.tag != "ANNOTATION_DOCUMENT" or root.find("TIME_ORDER") is None:
        raise FormatError(f"{path} is XML, but no ELAN annotation file. {_REMEDY}")
    return root


def read_elan(
    path: Path,
    encoding: str | None = None,
    notices: list[str] | None = None,
    *,
    repair: bool = False,
    sound: Path | None = None,
) -> Grid:
    """An ELAN file as a TextGrid, which ends with its last annotation. Its times are those of the `sound`."""
    root = read_document(path, encoding)
    tiers = tiers_of(root, str(path), sound)
    if not tiers:
        raise FormatError(f"{path} has no tiers. Add one in ELAN, or move the file away.")
    end = max((mark.end for tier in tiers for mark in tier.marks), default=0.0) or 0.001
    grid = Grid(0.0, end, tuple(replace(tier, end=end) for tier in tiers))
    checked = with_usable_times(grid, str(path), notices, repair=repair)
    return replace(checked, tiers=tuple(tier.fitted(0.0, end) for tier in checked.tiers))


def tiers_of(root: Element, name: str, sound: Path | None = None) -> list[Tier]:
    """The tiers with their annotations only. `name` is for messages.

    Annotations that have no times of their own, such as the words of a symbolic subdivision, are joined in the interval
    that they share. Their tier `is_untimed`.
    """
    try:
        places, origin = _Places(root), media_origin(root, sound)
        elements = {element.attrib["TIER_ID"]: element for element in root.findall("TIER")}
        participants = {name: _participant(element, elements) for name, element in elements.items()}
        if len(elements) < len(root.findall("TIER")):
            raise FormatError(
                f"{name} has two tiers of one name, which ELAN does not allow. Rename one in a text editor."
            )
        is_dialogue = len(set(participants.values()) - {""}) > 1
        return [
            _tier(element, participants[name] if is_dialogue else "", places, origin)
            for name, element in elements.items()
        ]
    except (KeyError, ValueError, RecursionError) as cause:
        raise FormatError(
            f"{name} is damaged: a time or an annotation is missing or wrong ({cause}). {_REMEDY}"
        ) from None


def media_origin(root: Element, sound: Path | None) -> int:
    """The millisecond of the sound at which the annotations' time 0 lies. ELAN sets it to synchronise media."""
    media = root.findall("HEADER/MEDIA_DESCRIPTOR")
    stem = comparable(sound.stem) if sound else None

    def rank(descriptor: Element) -> tuple[bool, bool]:
        file = Path(descriptor.get("MEDIA_URL", "").replace("\\", "/").replace("%20", " "))
        return comparable(file.stem) != stem, sound is None or file.suffix.lower() != sound.suffix.lower()

    return int(min(media, key=rank).get("TIME_ORIGIN") or 0) if media else 0


def _participant(tier: Element, by_name: Mapping[str, Element]) -> str:
    """The tier's participant, or else its parent's."""
    own, parent = tier.get("PARTICIPANT", "").strip(), by_name.get(tier.get("PARENT_REF", ""))
    return own if own or parent is None else _participant(parent, by_name)


def _tier(element: Element, participant: str, places: "_Places", origin: int) -> Tier:
    """A tier, whose name is to show the `participant` if one is given."""
    name = element.attrib["TIER_ID"]
    if participant and "@" not in name and not _has_name(name, participant):
        name = f"{name}@{participant}"
    placed = sorted((places.of(annotation), _text_of(annotation)) for annotation in _annotations(element))
    marks = [
        Mark((start + origin) / 1000, (end + origin) / 1000, " ".join(filter(None, (text for _, text in together))))
        for (start, end), together in groupby(placed, key=lambda pair: pair[0][:2])
    ]
    if element.get("LINGUISTIC_TYPE_REF") == POINTS_TYPE:
        return Tier.of_points(name, ((mark.start, mark.text) for mark in marks))
    return Tier(name, True, tuple(marks), is_untimed=len(marks) < len(placed))


def _has_name(tier_name: str, participant: str) -> bool:
    """Whether the participant is a part of the tier's name, as in "Anna - words" and "A_phrase"."""
    parts, own = (
        " ".join("".join(c if c.isalnum() else " " for c in text).split()) for text in (tier_name, participant)
    )
    return f" {comparable(own)} " in f" {comparable(parts)} "


def _annotations(parent: Element) -> Iterator[Element]:
    """The annotations of a tier, or of the whole document."""
    return (element for element in parent.iter() if element.tag in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION"))


def _text_of(annotation: Element) -> str:
    return annotation.findtext("ANNOTATION_VALUE") or ""


class _Places:
    """Finds where each annotation of a document lies."""

    def __init__(self, root: Element) -> None:
        slots = root.findall("TIME_ORDER/TIME_SLOT")
        self._times = {slot.attrib["TIME_SLOT_ID"]: slot.get("TIME_VALUE") for slot in slots}
        self._by_id = {annotation.attrib["ANNOTATION_ID"]: annotation for annotation in _annotations(root)}
        # A slot without a time lies between annotations of a subdivision, which lead to the slots with one.
        spans = [(a.attrib["TIME_SLOT_REF1"], a.attrib["TIME_SLOT_REF2"]) for a in root.iter("ALIGNABLE_ANNOTATION")]
        self._slot_after = dict(reversed(spans))
        self._slot_before = {end: start for start, end in reversed(spans)}

    def of(self, annotation: Element) -> _Place:
        """The annotation's own times, or else the nearest that it lies between."""
        if annotation.tag == "REF_ANNOTATION":
            parent = self.of(self._by_id[annotation.attrib["ANNOTATION_REF"]])
            return parent._replace(order=(*parent.order, self._count_before(annotation)))
        before = self._way_to_a_time(annotation.attrib["TIME_SLOT_REF1"], self._slot_before)
        after = self._way_to_a_time(annotation.attrib["TIME_SLOT_REF2"], self._slot_after)
        return _Place(self._time_at(before), self._time_at(after), (len(before),))

    def _way_to_a_time(self, slot: str, leads_to: dict[str, str]) -> list[str]:
        way = [slot]
        while self._times[way[-1]] is None and len(way) <= len(self._times):
            way.append(leads_to[way[-1]])
        return way

    def _time_at(self, way: Sequence[str]) -> int:
        return int(self._times[way[-1]] or "no time")

    def _count_before(self, annotation: Element) -> int:
        """How many annotations come before this one in its subdivision."""
        count = 0
        while (previous := annotation.get("PREVIOUS_ANNOTATION")) and count <= len(self._by_id):
            annotation, count = self._by_id[previous], count + 1
        return count

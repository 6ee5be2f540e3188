"""A copy of an ELAN file with a TextGrid's further tiers in it. Nothing that the file has is changed."""

import mimetypes
import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timezone
from itertools import count
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ...arrays import Seconds
from ..tiers import Tier
from .reading import POINTS_TYPE, media_origin, read_document, tiers_of

_INTERVALS_TYPE = "praat-prosody"
# A point's annotation lasts this many milliseconds, or until the next point.
_POINT_MS = 20
# The order of the document's first parts in ELAN's schema.
_PARTS = ("LICENSE", "HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE")
_INDENT = "    "
_SCHEMA = "http://www.mpi.nl/tools/elan/EAFv3.0.xsd"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# An annotation's start and end in milliseconds, and its text.
_Annotation = tuple[int, int, str]


def elan_bytes(
    tiers: Sequence[Tier], start: Seconds, sound: Path, original: Path | None, encoding: str | None = None
) -> bytes:
    """The `original` ELAN file, or else a new one for the `sound`, with those of the `tiers` that it lacks.

    A tier whose name is taken gets a number. In the tiers' times, the sound begins at `start`.
    """
    root = read_document(original, encoding) if original else _new_document(sound)
    present = {tier.name: _annotations(tier, 0) for tier in tiers_of(root, str(original), sound)}
    origin, taken = media_origin(root, sound), {tier.get("TIER_ID") for tier in root.findall("TIER")}
    participants = [tier.get("PARTICIPANT", "") for tier in root.findall("TIER")]
    slots, shift = list[Element](), round(1000 * start)
    ids = _free_ids(root)
    for tier in tiers:
        if present.get(tier.name) == _annotations(tier, shift):
            continue
        names = (tier.name + f"-{number}" * (number > 1) for number in count(1))
        name = next(name for name in names if name not in taken and name not in present)
        taken.add(name)
        kind = _INTERVALS_TYPE if tier.is_interval else POINTS_TYPE
        element = Element("TIER", LINGUISTIC_TYPE_REF=kind, TIER_ID=_NOT_IN_XML.sub("", name))
        if participant := _participant_of(tier.name, participants):
            element.set("PARTICIPANT", participant)
        for annotation in _annotations(tier, shift + origin):
            slots += _add_annotation(element, annotation, ids)
        _insert(root, element)
        if root.find(f"LINGUISTIC_TYPE[@LINGUISTIC_TYPE_ID='{kind}']") is None:
            settings = {"GRAPHIC_REFERENCES": "false", "LINGUISTIC_TYPE_ID": kind, "TIME_ALIGNABLE": "true"}
            _insert(root, Element("LINGUISTIC_TYPE", settings))
    _add_slots(next(root.iter("TIME_ORDER")), slots)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode").encode() + b"\n"


def _new_document(sound: Path) -> Element:
    """An ELAN document without tiers. Its date is the sound's, so that the same results give the same file."""
    date = datetime.fromtimestamp(int(sound.stat().st_mtime), timezone.utc).isoformat()
    schema = {"{http://www.w3.org/2001/XMLSchema-instance}noNamespaceSchemaLocation": _SCHEMA}
    root = Element("ANNOTATION_DOCUMENT", schema, AUTHOR="", DATE=date, FORMAT="3.0", VERSION="3.0")
    header = SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    kind = "audio/x-wav" if sound.suffix.lower() == ".wav" else mimetypes.guess_type(sound)[0] or "audio/*"
    SubElement(header, "MEDIA_DESCRIPTOR", MEDIA_URL=sound.absolute().as_uri(), MIME_TYPE=kind)
    SubElement(root, "TIME_ORDER")
    ElementTree.indent(root, _INDENT)
    return root


def _annotations(tier: Tier, origin: int) -> list[_Annotation]:
    """A tier's labels, counted from `origin`. Each lasts a millisecond or more, and none overlaps another."""
    marks = tier.labelled
    starts = [round(1000 * mark.start) - origin for mark in marks]
    annotations, reached = [], 0
    for place, (mark, start) in enumerate(zip(marks, starts, strict=True)):
        end = round(1000 * mark.end) - origin
        if not tier.is_interval:
            end = min([start + _POINT_MS, *starts[place + 1 : place + 2]])
        if end >= 0:
            start = max(start, reached)
            reached = max(end, start + 1)
            annotations.append((start, reached, _NOT_IN_XML.sub("", mark.text)))
    return annotations


def _participant_of(tier_name: str, participants: Sequence[str]) -> str:
    """The speaker in a name such as "Anna - words"; or the file's participant, if it has only one."""
    known = set(participants) - {""}
    speaker = tier_name.rpartition(" - ")[0]
    return known.pop() if len(known) == 1 and not speaker else speaker


def _free_ids(root: Element) -> Iterator[str]:
    """Identifiers that the document lacks. They are unlike ELAN's own, so that its counter need not change."""
    used = {value for element in root.iter() for key, value in element.attrib.items() if key.endswith("_ID")}
    return (name for number in count(1) if (name := f"prosody{number}") not in used)


def _add_annotation(tier: Element, annotation: _Annotation, ids: Iterator[str]) -> list[Element]:
    """Add an annotation to a tier, and give its two time slots."""
    slots = [Element("TIME_SLOT", TIME_SLOT_ID=next(ids), TIME_VALUE=str(time)) for time in annotation[:2]]
    first, second = (slot.attrib["TIME_SLOT_ID"] for slot in slots)
    links = {"ANNOTATION_ID": next(ids), "TIME_SLOT_REF1": first, "TIME_SLOT_REF2": second}
    alignable = SubElement(SubElement(tier, "ANNOTATION"), "ALIGNABLE_ANNOTATION", links)
    SubElement(alignable, "ANNOTATION_VALUE").text = annotation[2]
    return slots


def _insert(root: Element, element: Element) -> None:
    """Put a tier or a linguistic type after those that there are, where the schema wants it."""
    earlier = _PARTS[: _PARTS.index(element.tag) + 1]
    place = max(index for index, part in enumerate(root) if part.tag in earlier)
    ElementTree.indent(element, _INDENT, level=1)
    element.tail, root[place].tail = root[place].tail, "\n" + _INDENT
    root.insert(place + 1, element)


def _add_slots(time_order: Element, slots: Sequence[Element]) -> None:
    """Put new slots among the document's in order of time. Those keep their order, also where they have no time."""
    waiting = sorted(slots, key=lambda slot: -int(slot.attrib["TIME_VALUE"]))
    merged = []
    for slot in time_order:
        while waiting and int(waiting[-1].attrib["TIME_VALUE"]) < int(slot.get("TIME_VALUE", -1)):
            merged.append(waiting.pop())
        merged.append(slot)
    time_order[:] = [*merged, *reversed(waiting)]
    ElementTree.indent(time_order, _INDENT, level=1)

"""The tier `prosody-record`: how the origins and labels of the result tiers are stored in a TextGrid.

Each of its intervals is a page that stands alone, so a part that is cut out of the TextGrid, shifted in time or joined
to another still has its record.

A page is a line of ASCII with no double quote and no backslash, which Praat's text conversions and other programs'
TextGrid writers leave alone: a heading for people, a checksum, and JSON with single quotes and percent-encoded strings.
docs/development.md lists its keys.
"""

import json
import re
import zlib
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from ..annotations.speakers import VoiceIdentity
from ..arrays import Seconds
from ..errors import FormatError
from ..formats.tiers import Grid, Mark, Segment, Tier
from .recorded_tier import SAME_TIME, Origin, RecordedLabel, RecordedTier, labels_checksum, middle

RECORD_TIER = "prosody-record"
RECORD_FORMAT = 1
# Praat's binary files cut a label off at 65,535 letters. This many entries stay far below that.
_ENTRIES_PER_PAGE = 150
_HEADING = re.compile(r"\s*praat-prosody record (\d+)\b")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_PLAIN = re.compile(r'"[\w .,=*+-]*"', re.ASCII)


def format_of(text: str) -> int | None:
    """The format number of a record's text; None for any other label."""
    heading = _HEADING.match(text)
    return int(heading[1]) if heading else None


def encode(content: Any, summary: str) -> str:
    """The text of a page that holds `content`, which is JSON data. `summary` is for people who see it in the editor."""
    body = _STRING.sub(_encoded_string, json.dumps(content, separators=(",", ":")))
    readable = re.sub(r'[|"\\\s]+', " ", summary)
    return f"praat-prosody record {RECORD_FORMAT}, do not edit. {readable} | {_checksum(body)} {body}"


def decode(text: str) -> Any:
    """The content of a page. Raises ValueError if its text is not as it was written."""
    checksum, _, body = text.partition(" | ")[2].strip().partition(" ")
    if checksum != _checksum(body):
        raise ValueError("its text was changed or cut off")
    return json.loads(re.sub("'([^']*)'", _decoded_string, body))


def _encoded_string(string: re.Match[str]) -> str:
    text = string[0][1:-1] if _PLAIN.fullmatch(string[0]) else quote(json.loads(string[0]), " ,=*+", errors="replace")
    return f"'{text}'"


def _decoded_string(string: re.Match[str]) -> str:
    return json.dumps(unquote(string[1])) if "%" in string[1] else f'"{string[1]}"'


def _checksum(body: str) -> str:
    return f"{zlib.crc32(body.encode(errors='replace')):08x}"


class Snapshot(NamedTuple):
    """What a tier had in `window` before our last change. `after` is a checksum of what the change left there."""

    before: RecordedTier
    window: Segment
    existed: bool
    after: int


class RecordContent(NamedTuple):
    """What a record tier holds. Its `tiers` have the names that they had then, and no marks."""

    tiers: list[RecordedTier]
    snapshots: list[Snapshot]
    users_tiers: dict[str, int] | None  # each one's `labels_checksum` by its name; early records do not list them


def is_record_tier(tier: Tier) -> bool:
    """Whether a tier holds records. It is known by its labels, so it may be renamed."""
    return tier.is_interval and any(format_of(mark.text) for mark in tier.marks)


def record_tier(
    tiers: Sequence[RecordedTier], snapshots: Sequence[Snapshot], whole: Segment, users_tiers: Sequence[Tier]
) -> Tier:
    """The record of these tiers, in pages that cover the time domain `whole`. It also lists the `users_tiers`."""
    recorded = [tier for tier in tiers if tier.origins]
    marks = [entry.mark for tier in (*recorded, *(s.before for s in snapshots)) for entry in tier.entries]
    marks += [mark for snapshot in snapshots for mark in snapshot.before.tier.marks]
    cuts = sorted({round(time, 2) for time in sorted(map(middle, marks))[_ENTRIES_PER_PAGE::_ENTRIES_PER_PAGE]})
    edges = [whole.start, *(cut for cut in cuts if whole.start + 0.01 < cut < whole.end - 0.01), whole.end]
    others = {tier.name: labels_checksum([tier]) for tier in users_tiers}
    pages: list[dict[str, Any]] = [{"span": span, "tiers": [], "others": others} for span in pairwise(edges)]
    for tier in recorded:
        for page, part in zip(pages, _parts(tier, edges), strict=True):
            page["tiers"].append(part)
    for before, window, existed, after in snapshots:
        marks_by_page = _by_page(before.tier.marks, before.tier.marks, edges)
        doubts = _by_page(before.doubts, before.doubts, edges)
        for number, part in enumerate(_parts(before, edges)):
            part |= {"window": (window.start, window.end), "existed": existed, "after": after}
            part |= {"marks": marks_by_page[number], "doubts": doubts[number]}
            pages[number].setdefault("before", []).append(part)
    summary = _summary(recorded)
    return Tier.of_intervals(RECORD_TIER, ((page["span"][0], page["span"][1], encode(page, summary)) for page in pages))


def _summary(tiers: Sequence[RecordedTier]) -> str:
    """Whose tiers are which, where the editor shows it."""
    names: dict[str, list[str]] = defaultdict(list)
    for tier in tiers:
        voice = tier.origins[-1].voice
        names[voice.name if voice.speaker or voice.is_channel_chosen else "Tiers"].append(tier.name)
    return " ".join(f"{name}: {', '.join(tier_names)}." for name, tier_names in names.items())


def _by_page(items: Sequence[Any], marks: Sequence[Mark], edges: Sequence[Seconds]) -> list[list[Any]]:
    """`items` sorted into the pages between `edges`, each by the middle of its mark."""
    pages: list[list[Any]] = [[] for _ in edges[1:]]
    for item, mark in zip(items, marks, strict=True):
        pages[bisect_right(edges, middle(mark), 1, len(edges) - 1) - 1].append(item)
    return pages


def _parts(tier: RecordedTier, edges: Sequence[Seconds]) -> Iterator[dict[str, Any]]:
    """What each page says of a tier."""
    by_page = _by_page(tier.entries, [entry.mark for entry in tier.entries], edges)
    for (start, end), entries in zip(pairwise(edges), by_page, strict=True):
        serials = {entry.serial for entry in entries}
        runs = [o for o in tier.origins if o.serial in serials or (o.span.start < end and o.span.end > start)]
        yield {
            "name": tier.name,
            **({"kind": tier.kind} if tier.recorded_kind else {}),
            "intervals": tier.tier.is_interval,
            "runs": [_origin_fields(origin) for origin in runs],
            "labels": [(*e.mark, e.values, e.times, e.serial, int(e.is_borrowed)) for e in entries],
        }


# The settings of a run name its F0 tracker, unless it is the one of the first releases.
_FIRST_TRACKER = ("pitch_method", "autocorrelation")


def _origin_fields(origin: Origin) -> dict[str, Any]:
    """An origin under the keys of the format."""
    return {
        "serial": origin.serial,
        "analysis": origin.analysis,
        "voice": origin.voice,
        "method": origin.method,
        "span": (origin.span.start, origin.span.end),
        "heard": (origin.measured_span.start, origin.measured_span.end),
        "settings": {name: value for name, value in origin.settings.items() if (name, value) != _FIRST_TRACKER},
        "constants": origin.constants,
    }


def _stored_origin(run: dict[str, Any], serial: int, shift: Seconds) -> Origin:
    """The origin that `_origin_fields` stored, with a new serial number and with its times moved by `shift`."""
    span, measured_span = (Segment(run[key][0] + shift, run[key][1] + shift) for key in ("span", "heard"))
    voice = VoiceIdentity(*run["voice"])
    settings = dict([_FIRST_TRACKER]) | run["settings"]
    return Origin(serial, run["analysis"], voice, run["method"], span, measured_span, settings, run["constants"])


@dataclass(eq=False, repr=False)
class _Gathered:
    """A tier's record, while its pages are being read."""

    is_interval: bool
    recorded_kind: str
    origins: dict[tuple[int, float, str], Origin] = field(default_factory=dict)
    entries: list[RecordedLabel] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    doubts: list[Mark] = field(default_factory=list)

    @classmethod
    def for_part(cls, part: dict[str, Any]) -> "_Gathered":
        return cls(part["intervals"], str(part.get("kind", "")))

    def add(self, part: dict[str, Any], shift: Seconds) -> None:
        """Pages from different TextGrids may use one serial number for different runs, so runs are counted anew."""
        serials = {}
        for run in part["runs"]:
            key = (int(run["serial"]), round(shift, 5), repr(run))
            taken = {origin.serial for origin in self.origins.values()}
            serial = max(taken) + 1 if key[0] in taken else key[0]
            origin = _stored_origin(run, serial, shift)
            serials[key[0]] = self.origins.setdefault(key, origin).serial
        for start, end, text, values, times, serial, is_borrowed in part["labels"]:
            mark, moved = Mark(start + shift, end + shift, text), tuple(time + shift for time in times)
            self.entries.append(RecordedLabel(mark, tuple(values), moved, serials[serial], bool(is_borrowed)))
        for marks, name in ((self.marks, "marks"), (self.doubts, "doubts")):
            marks += [Mark(start + shift, end + shift, text) for start, end, text in part.get(name, ())]

    def recorded(self, name: str, grid: Grid) -> RecordedTier:
        """The record as a tier, without the entries that lie outside the TextGrid."""
        inside = (
            e for e in self.entries if e.mark.end > grid.start - SAME_TIME and e.mark.start < grid.end + SAME_TIME
        )
        return RecordedTier(
            Tier(name, self.is_interval, tuple(self.marks), grid.start, grid.end),
            tuple(sorted(self.origins.values(), key=lambda origin: origin.serial)),
            tuple(sorted(inside, key=lambda entry: entry.mark.start)),
            tuple(self.doubts),
            self.recorded_kind,
        )


def read_record(tier: Tier, grid: Grid, file_name: str) -> RecordContent:
    """Read a record tier of `grid`. Raises FormatError if it is damaged, or of a later format."""
    gathered: dict[tuple[str, int], _Gathered] = {}
    earlier: dict[str, tuple[_Gathered, Segment, bool, int]] = {}
    users_tiers: dict[str, int] | None = None
    for page in _pages(tier):
        if (version := format_of(page.text)) and version > RECORD_FORMAT:
            raise FormatError(
                f'{file_name}: tier "{tier.name}" has record format {version}; this release reads format '
                f"{RECORD_FORMAT}. Upgrade praat-prosody."
            )
        try:
            content, seen = decode(page.text), Counter[str]()
            shift = _shift(page, content, grid)
            if "others" in content:
                users_tiers = {**(users_tiers or {}), **content["others"]}
            for part in content["tiers"]:
                seen[part["name"]] += 1  # Praat lets two tiers have one name
                gathered.setdefault((part["name"], seen[part["name"]]), _Gathered.for_part(part)).add(part, shift)
            for part in content.get("before", ()):
                window = Segment(part["window"][0] + shift, part["window"][1] + shift)
                first = (_Gathered.for_part(part), window, part["existed"], part["after"])
                earlier.setdefault(part["name"], first)[0].add(part, shift)
        except (ValueError, KeyError, TypeError, IndexError, RecursionError) as cause:
            raise FormatError(
                f'{file_name}: tier "{tier.name}" is damaged from {page.start:.2f} to {page.end:.2f} s ({cause}). '
                "It tells whose the result tiers are and how they were made. Undo the change or restore a copy; or "
                "remove that tier, and the speakers and constants will be estimated."
            ) from None
    snapshots = [Snapshot(kept[0].recorded(name, grid), *kept[1:]) for name, kept in earlier.items()]
    tiers = [record.recorded(name, grid) for (name, _), record in gathered.items() if record.origins]
    return RecordContent(tiers, snapshots, users_tiers)


def _pages(tier: Tier) -> list[Mark]:
    """A boundary that the user adds to the tier may split a page's text. The pieces are joined again."""
    pages: list[Mark] = []
    for mark in tier.marks:
        if format_of(mark.text) or (mark.text.strip() and not pages):
            pages.append(mark)
        elif mark.text.strip():
            pages[-1] = pages[-1]._replace(end=mark.end, text=pages[-1].text + mark.text)
    return pages


def _shift(page: Mark, content: dict[str, Any], grid: Grid) -> Seconds:
    """How far the times have moved since a page was written. If it was cut or stretched, the labels tell."""
    start, end = content["span"]
    if abs((page.end - page.start) - (end - start)) < SAME_TIME:
        return page.start - start
    written = defaultdict(list)
    for part in content["tiers"]:
        for time, _, text, *_ in part["labels"]:
            written[part["intervals"], text].append(time)
    shifts = defaultdict(list)
    for tier in (tier for tier in grid.tiers if tier.name not in content.get("others", ())):
        for mark in (mark for mark in tier.marks if page.start <= mark.start <= page.end):
            for time in written.get((tier.is_interval, mark.text), ()):
                shifts[round(mark.start - time, 5)].append(mark.start - time)
    likeliest = max(shifts.values(), key=len, default=[])
    return likeliest[0] if len(likeliest) > max(len(shifts.get(0.0, ())), 1) else 0.0

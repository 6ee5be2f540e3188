"""Tone labels in the ToBI family, read through one table per dialect."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..arrays import Seconds
from ..formats.tables import Row, read_rows
from ..formats.tiers import Tier
from .tier_finder import TierKind

DIALECTS = ("tobi", "gtobi", "verbmobil", "todi", "j-tobi", "k-tobi", "sp-tobi")
_DIALECT_TITLES = {
    "tobi": "American ToBI",
    "gtobi": "GToBI",
    "verbmobil": "Verbmobil ToBI",
    "todi": "ToDI",
    "j-tobi": "J-ToBI",
    "k-tobi": "K-ToBI",
    "sp-tobi": "Sp_ToBI",
}
_TABLES = Path(__file__).parent / "data" / "tones"
_LONGEST_LABEL = 60
# Praat's ways to write letters that mean something else in its text styles, or that keyboards lack.
_TRIGRAPHS = {"\\% ": "%", "\\%": "%", "\\^ ": "^", "\\!d": "¡"}


@dataclass(frozen=True)
class Switch:
    """A tone switch, `delay` seconds after its label.

    "rise" starts an accent command, even during another; "high" starts one unless one is on; "fall" ends it there;
    "low" says that it has ended by then, and leaves the moment to the contour; "stay" changes nothing.
    """

    action: str
    delay: Seconds


@dataclass(frozen=True)
class Tone:
    """A tone label and its meaning. `edge` is "start", "minor" or "major" at a phrase's edge, else empty."""

    time: Seconds
    label: str
    is_accent: bool
    switches: tuple[Switch, ...]
    edge: str = ""

    @property
    def ends_high(self) -> bool | None:
        """Whether the tone's last switch is "rise", "high" or "stay"; None if it has no switches."""
        return self.switches[-1].action in ("rise", "high", "stay") if self.switches else None


# Each tone by its label, without spaces.
ToneTable = dict[str, Tone]


def dialect_title(dialect: str) -> str:
    """A dialect's name as it is written in the literature. A user's table keeps its name."""
    return _DIALECT_TITLES.get(dialect, dialect)


@functools.cache
def dialect_table(dialect: str) -> ToneTable:
    """The shipped table of one of the `DIALECTS`."""
    return read_tone_table(_TABLES / f"{dialect}.tsv")


def read_tone_table(path: Path, encoding: str | None = None) -> ToneTable:
    """Read a table with the columns label, kind, switches and edge. The `time` of its tones is 0."""
    table = {}
    for row in read_rows(path, ("label", "kind", "switches", "edge"), encoding):
        if not row["label"]:
            raise row.refuse("label", "the label as it stands in the tier")
        is_accent = row.choice("kind", ("accent", "boundary", "other")) == "accent"
        edge = row.choice("edge", ("start", "minor", "major", ""))
        table["".join(row["label"].split())] = Tone(0.0, row["label"], is_accent, _switches(row), edge)
    return table


def _switches(row: Row) -> tuple[Switch, ...]:
    """The switches in a row's cell, such as "rise -0.13, fall 0.12"."""
    pattern = r"(rise|high|fall|low)\s+([-+]?[0-9](?:[.,][0-9]+)?|[-+]?\.[0-9]+)"
    text = _plain_characters(row["switches"]).lower()
    if re.sub(pattern, "", text).strip(", "):
        raise row.refuse("switches", 'rise, high, fall or low, each with a delay in seconds: "rise -0.13, fall 0.12"')
    return tuple(Switch(action, float(delay.replace(",", "."))) for action, delay in re.findall(pattern, text))


def plainly_typed(label: str) -> str:
    """A label without Praat's trigraphs, word processors' dashes and the wide letters of East Asian keyboards."""
    return _plain_characters(_without_trigraphs(label))


def _without_trigraphs(label: str) -> str:
    for trigraph, letter in _TRIGRAPHS.items():
        label = label.replace(trigraph, letter)
    return label


def parse_label(label: str, table: ToneTable) -> list[Tone] | None:
    """The table's entries that make up a label ("H* L-L%" has three), or None if it has an unknown part.

    Marks of downstep, upstep, timing and doubt, and remarks in brackets, are passed over unless the table lists them.
    Case counts only where the table has the label as it is written.
    """
    text = unicodedata.normalize("NFC", "".join(_without_trigraphs(label).split()))
    if len(text) > _LONGEST_LABEL:
        return None
    for spelling in _spellings(text):
        if (parts := _split_into_tones(spelling, table)) is not None:
            return parts
    upper_table = {entry.upper(): tone for entry, tone in table.items()}
    for spelling in _spellings(text.upper()):
        if (parts := _split_into_tones(spelling, upper_table)) is not None:
            return parts
    return None


def _spellings(text: str) -> list[str]:
    """A label as it is written, and then with ever fewer of its marks."""
    typed = _plain_characters(text)
    unremarked = re.sub(r"\([^)]*\)", "", typed) or typed
    plain = re.sub(r"[?^¡<>\[\]]|(?<!H\+)!", "", unremarked.replace("!H+", "H+").replace("L+!", "L+"))
    return [spelling for spelling in (text, typed, unremarked, plain, plain.replace("!", "")) if spelling]


def _plain_characters(text: str) -> str:
    """The text with ordinary letters for wide ones, and a hyphen for every kind of dash."""
    return re.sub("[‐–—−]", "-", unicodedata.normalize("NFKC", text))


def _split_into_tones(text: str, table: ToneTable) -> list[Tone] | None:
    """The fewest entries of the table that spell `text`; None if there is no way."""
    best: dict[int, list[Tone]] = {0: []}  # best[n] spells the first n characters
    for end in range(1, len(text) + 1):
        ways = [[*parts, table[text[start:end]]] for start, parts in best.items() if text[start:end] in table]
        if ways:
            best[end] = min(ways, key=len)
    return best.get(len(text))


def _holds_tones(tier: Tier) -> bool:
    """Whether a tier's labels look like tones. Landmarks (L1, H2) do not, and bare H and L alone are no ToBI."""
    return _are_tones([mark.text for mark in tier.labelled])


def _holds_tones_in_any_case(tier: Tier) -> bool:
    """The same in upper or lower case. A star or percent sign is needed, since "hello-" or "l+h" could be anything."""
    labels = [_plain_characters(mark.text).upper() for mark in tier.labelled]
    return _are_tones(labels) and any(re.search("[HL][*%]", text) for text in labels)


def _are_tones(labels: Sequence[str]) -> bool:
    """Whether at least 30% of the labels have the marks of ToBI, and one of those an H or L."""
    tonal = [text for text in labels if re.search(r"[*%]|[HL][-+a]|\+H", text)]
    return any(re.search("[HL]", text) for text in tonal) and len(tonal) >= 0.3 * len(labels)


TONES = TierKind(
    "tone",
    "--tones-tier",
    (
        ("tones", "tone", "ton", "töne", "toene", "tobi", "gtobi", "todi", "j-tobi", "k-tobi", "tonal", "tons"),
        ("phono", "phonology", "phonological", "accents", "accent", "intonation"),
    ),
    _holds_tones,
    fits_loosely=_holds_tones_in_any_case,
)

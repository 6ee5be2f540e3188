"""Finding the tier of a kind (words, phones, tones, ...) by its name, checked by its content."""

import re
import statistics
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

from ..errors import TierError
from .labels import is_pause
from .tiers import Grid, Mark, Tier

_SEPARATORS = "-_:/@. "


@dataclass(frozen=True)
class TierKind:
    """`names` are groups of usual tier names in lower case, the likeliest group first."""

    noun: str
    flag: str
    names: tuple[tuple[str, ...], ...]
    fits: Callable[[Tier], bool]
    needs_intervals: bool = False


def _spoken(tier: Tier) -> list[Mark]:
    return [mark for mark in tier.labelled if not is_pause(mark.text)]


def _units_within(seconds: float) -> Callable[[Tier], bool]:
    def fits(tier: Tier) -> bool:
        marks = _spoken(tier)
        return bool(marks) and statistics.median(mark.end - mark.start for mark in marks) <= seconds

    return fits


def _holds_words(tier: Tier) -> bool:
    labels = [mark.text for mark in _spoken(tier)]
    word_classes = len(labels) > 2 and len(set(labels)) <= 3 and all(re.fullmatch("[A-Z*]", text) for text in labels)
    sentences = sum(len(text.split()) > 2 for text in labels) > len(labels) / 2
    return _units_within(4.0)(tier) and not word_classes and not sentences


WORDS = TierKind(
    "word",
    "--words-tier",
    (
        ("words", "word", "wort", "wörter", "woerter", "ort-mau", "mot", "mots", "woord", "woorden", "palabras"),
        ("ortho", "ort", "orthography", "orthographic", "tokens", "tokensalign", "slovo", "palabra", "parole"),
        ("text",),
    ),
    _holds_words,
    needs_intervals=True,
)
SYLLABLES = TierKind(
    "syllable",
    "--syllables-tier",
    (("syllables", "syllable", "syll", "sylls", "syl", "silbe", "silben", "mas", "syllabes", "syllalign"),),
    _units_within(1.0),
    needs_intervals=True,
)
PHONES = TierKind(
    "phone",
    "--phones-tier",
    (
        ("phones", "phone", "phons", "phon", "mau", "phonalign", "laute"),
        ("phonemes", "phoneme", "segments", "segment", "seg"),
        ("phonetic",),
    ),
    _units_within(0.5),
    needs_intervals=True,
)


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().strip('"').casefold()


@dataclass
class Annotation:
    """A user's TextGrid, with a record of which tiers were used for what."""

    grid: Grid
    name: str
    speaker: str | None = None
    used: dict[str, str] = field(default_factory=dict)

    def find(self, kind: TierKind, choice: str | None = None) -> Tier | None:
        """The tier that the user chose by name or number ("none" for no tier), else the one that is of this kind."""
        if choice is not None and folded(choice) == "none" and not self._named(choice):
            return None
        number = self._detect(kind) if choice is None else self._chosen(kind, choice)
        if number is None:
            return None
        tier = self.grid.tiers[number - 1]
        self.used[kind.noun] = tier.name
        return tier

    def require(self, kind: TierKind, choice: str | None = None, *, otherwise: str = "") -> Tier:
        """As `find`, but no tier is an error. `otherwise` is a second remedy."""
        tier = self.find(kind, choice)
        if tier is None:
            raise self.missing(kind, otherwise)
        return tier

    def missing(self, kind: TierKind, otherwise: str = "") -> TierError:
        second = f", or {otherwise}" if otherwise else ""
        if not self.grid.tiers:
            return TierError(f"{self.name} has no TextGrid, and so no {kind.noun} tier. Supply one{second}.")
        return TierError(
            f"{self.name} has no {kind.noun} tier (tiers: {self.grid.listing()}). Name one with {kind.flag}{second}."
        )

    def _named(self, name: str) -> list[int]:
        exact = [n for n, tier in enumerate(self.grid.tiers, 1) if tier.name == name]
        return exact or [n for n, tier in enumerate(self.grid.tiers, 1) if folded(tier.name) == folded(name)]

    def _chosen(self, kind: TierKind, choice: str) -> int:
        numbers = self._named(choice)
        if not numbers and re.fullmatch("[0-9]{1,4}", choice.strip()) and 1 <= int(choice) <= len(self.grid.tiers):
            numbers = [int(choice)]
        if len(numbers) != 1:
            cause = f'{len(numbers)} tiers named "{choice}"' if numbers else f'no tier "{choice}"'
            raise TierError(
                f"{self.name} has {cause} (tiers: {self.grid.listing()}). Give {kind.flag} one of these numbers."
            )
        if kind.needs_intervals and not self.grid.tiers[numbers[0] - 1].is_interval:
            raise TierError(f'{self.name}: tier "{choice}" holds points. Give {kind.flag} an interval tier.')
        return numbers[0]

    def _detect(self, kind: TierKind) -> int | None:
        ranked = [
            (rank, number)
            for number, tier in enumerate(self.grid.tiers, 1)
            if (rank := self._rank(kind, tier.name)) is not None
            and (tier.is_interval or not kind.needs_intervals)
            and kind.fits(tier)
        ]
        best = [number for rank, number in ranked if rank == min(ranked)[0]]
        if len({self.grid.tiers[number - 1].marks for number in best}) > 1:
            listing = ", ".join(f'{number} "{self.grid.tiers[number - 1].name}"' for number in best)
            raise TierError(
                f"{self.name} has {len(best)} {kind.noun} tiers: {listing}. "
                f"Choose one with {kind.flag}, or a speaker's tiers with --speaker."
            )
        return best[0] if best else None

    def _rank(self, kind: TierKind, tier_name: str) -> tuple[bool, int] | None:
        """Lower is better. A name may carry a speaker's name at either end: "Anna - words", "words@Anna"."""
        name = folded(tier_name)
        for group, aliases in enumerate(kind.names):
            for alias in aliases:
                if name == alias:
                    return self.speaker is not None, group
                speaker = _speaker_beside(alias, name)
                if speaker and (self.speaker is None or speaker == folded(self.speaker)):
                    return self.speaker is None, group
        return None


def _speaker_beside(alias: str, name: str) -> str:
    """What stands before or after `alias` in a tier's name, if a separator parts them."""
    if name.endswith(alias) and name[-len(alias) - 1] in _SEPARATORS:
        return name[: -len(alias)].rstrip(_SEPARATORS)
    if name.startswith(alias) and name[len(alias)] in _SEPARATORS:
        return name[len(alias) :].lstrip(_SEPARATORS)
    return ""


# Made by a step in `prepare`, and read by an analysis.
ACCENT_PHRASE_TIER = "accent-phrases"

"""Finding the tier of a kind (words, phones, tones, ...) by its name, checked by its content."""

import functools
import re
import statistics
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import TierError
from ..formats.limits import MAX_TIERS
from ..formats.tiers import Grid, Mark, Tier
from .labels import is_pause

# Tiers that the analyses estimate, which serve as input only if the user names them.
AUTO_TONE_TIER, AUTO_SYLLABLE_TIER = "auto-tones", "auto-syllables"
_AUTO_TIERS = re.compile(f"({AUTO_TONE_TIER}|{AUTO_SYLLABLE_TIER})(-[0-9]+)?")
# This tier of ours holds commands, although its name ends like that of a tier of tones.
_ACCENT_COMMANDS = re.compile("(.* - )?fujisaki-accent(-[0-9]+)?")
# Made by `prepare.japanese`, and read by an analysis.
ACCENT_PHRASE_TIER = "accent-phrases"

# What may stand between a speaker's name and the rest of a tier's name.
_SEPARATORS = "-_:/@. "
# FLEx names a tier by speaker, unit, kind of content and language: "A_word-txt-en" has the words as they were said.
_FLEX_TEXT = re.compile(r"-txt(-[^@]*)?(?=@|$)")
# Praat's Transcribe names a speaker's sentences "Mary/sp1", and their words "Mary/sp1/w".
_PRAAT_SPEAKERS_WORDS = re.compile(r"([^/]*/sp\d+)/w")
# Beside a usual name these say that the tier is about the units: "word-gls", "words_translation".
_COMMENTARY = re.compile(r"(^|[-_:/@. ])(gls|gloss(es|en?)?|translations?|lemmas?|pos)($|[-_:/@. ])")

# What is added to the name of a tier that is no corrected copy of another.
_NO_CORRECTED_COPY = re.compile(r"\d*|auto|old|orig(inal)?|raw|backup|bak")

# The longest median duration of a word tier's intervals, in seconds.
_LONGEST_WORD = 4.0
# Scripts that put no space between words, each with roughly how many syllables one of its letters stands for.
_UNSPACED_SCRIPTS = (
    (re.compile("[\u3400-\u9fff\uf900-\ufaff]"), 1.0),  # Chinese characters
    (re.compile("[\u3040-\u30ff]"), 0.5),  # kana
    (re.compile("[\u0e00-\u109f\u1780-\u17ff]"), 0.3),  # Thai, Lao, Tibetan, Burmese, Khmer
)
# In those scripts a label with more syllables than this, which also lasts longer than this, is a clause.
_MOST_WORD_SYLLABLES, _SHORTEST_CLAUSE = 5, 1.0
# What tiers about words hold in place of words.
_NOT_WORDS = {
    "numbers": re.compile(
        r"[-+−]\d+|[-+−]?\d*[.,]\d+(e[-+]?\d+)? ?(%|m?s|Hz|dB|st)?|\d+ ?(%|ms|Hz|dB)|NaN?|--undefined--"
    ),
    "tones": re.compile(r"[!^%]?[HL][HL*+!^%-]*[*%-][HL*+!^%-]*"),
    "word classes": re.compile(
        r"NOUN|VERB|ADJ[AD]?|ADV|ADP|AUX|DET|PRON|PROPN|PART|NUM|[CS]CONJ|INTJ|NNP?S?|VB[DGNPZ]?|JJ[RS]?|RB|DT|IN|TO|CC|"
        r"PRP\$?|MD|ART|APPR|KON|PPER|V[AV]FIN|content|function"
    ),
}


@dataclass(frozen=True)
class TierKind:
    """A kind of tier, such as words or tones, and how to recognise it.

    `noun` and `flag` name the kind and its option in messages. `names` are groups of usual tier names in lower case,
    the likeliest group first. `fits` tests a tier's labels and durations, and `misfit` says why a tier does not fit.

    A tier with one of the `rarer_names`, or that only `fits_loosely`, is a second choice. It is used where there is no
    first choice, and never makes one ambiguous.
    """

    noun: str
    flag: str
    names: tuple[tuple[str, ...], ...]
    fits: Callable[[Tier], bool]
    needs_intervals: bool = False
    rarer_names: tuple[str, ...] = ()
    fits_loosely: Callable[[Tier], bool] | None = None
    misfit: Callable[[Tier], str] | None = None


def _units_within(seconds: float) -> Callable[[Tier], bool]:
    """A test of whether a tier has spoken intervals, and their median lasts no longer than this."""

    def fits(tier: Tier) -> bool:
        marks = _spoken_marks(tier)
        return bool(marks) and statistics.median(mark.end - mark.start for mark in marks) <= seconds

    return fits


def _why_not_words(tier: Tier) -> str:
    """The reason why a tier's intervals are not words; empty if they may be."""
    marks = _spoken_marks(tier)
    labels = [mark.text for mark in marks]
    if not marks:
        return "it has no labels"
    if holds_clauses(tier):
        return "it holds sentences or clauses, not an interval per word"
    if len(labels) > 2 and len(set(labels)) <= 3 and all(re.fullmatch("[A-Z*]", text) for text in labels):
        return "it holds word classes"
    for content, pattern in _NOT_WORDS.items():
        if sum(pattern.fullmatch(text[:40]) is not None for text in labels) > 0.7 * len(labels):
            return f"it holds {content}"
    # Digits may have been read aloud. So whole numbers count as words, unless the tier's name says more than that.
    if all(text.isdecimal() for text in labels) and _says_more(tier.name):
        return "it holds numbers"
    if len(labels) > 4 and len(set(labels)) <= 3 and max(map(len, labels)) == 1 and _says_more(tier.name):
        return "it holds tags"
    if not _units_within(_LONGEST_WORD)(tier):
        return "its intervals are too long for words"
    return ""


def _holds_numbered_names(tier: Tier) -> bool:
    """Whether the labels are like w1, w2 and so on, and too many to be the tones of one syllable."""
    labels = [mark.text for mark in _spoken_marks(tier)]
    return len(labels) == len(set(labels)) > 6 and len({text.rstrip("0123456789") for text in labels}) == 1


def _says_more(tier_name: str) -> bool:
    """Whether a name has more in it than "words" and a speaker, as "word stress" has."""
    return bool(speaker_in(_without_speaker(tier_name), WORDS))


def holds_clauses(tier: Tier) -> bool:
    """Whether most of a tier's spoken intervals hold a clause or sentence rather than a word."""
    marks = _spoken_marks(tier)
    return sum(map(_is_clause, marks)) > len(marks) / 2


def _spoken_marks(tier: Tier) -> list[Mark]:
    return [mark for mark in tier.labelled if not is_pause(mark.text)]


def _is_clause(mark: Mark) -> bool:
    """Whether a label has more than two words or, in a script without spaces, is too long for one word."""
    if len(mark.text.split()) > 2:
        return True
    syllables = sum(share * len(script.findall(mark.text)) for script, share in _UNSPACED_SCRIPTS)
    return syllables > _MOST_WORD_SYLLABLES and mark.end - mark.start > _SHORTEST_CLAUSE


WORDS = TierKind(
    "word",
    "--words-tier",
    (
        ("words", "word", "wort", "wörter", "woerter", "ort-mau", "mot", "mots", "woord", "woorden", "palabras"),
        ("ortho", "ort", "orthography", "orthographic", "tokens", "tokensalign", "slovo", "palabra", "parole"),
        ("text",),
    ),
    lambda tier: not _why_not_words(tier),
    needs_intervals=True,
    rarer_names=("wrd", "wrds", "wd", "palavras", "слова", "слово", "词", "詞", "単語", "단어"),
    misfit=_why_not_words,
)
SYLLABLES = TierKind(
    "syllable",
    "--syllables-tier",
    (("syllables", "syllable", "syll", "sylls", "syl", "silbe", "silben", "mas", "syllabes", "syllalign"),),
    _units_within(1.0),
    needs_intervals=True,
    misfit=lambda _: "its intervals are too long for syllables",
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
    rarer_names=("phn", "ph"),
    misfit=lambda _: "its intervals are too long for phones",
)


def folded(name: str) -> str:
    """A tier's or speaker's name for comparing: in lower case, composed, and without spaces or quotes around it."""
    return unicodedata.normalize("NFC", name).strip().strip('"').casefold()


class _Rank(NamedTuple):
    """How well a tier's name fits. Lower is better."""

    is_second_choice: bool
    is_less_specific: bool  # it has a speaker's name though none was asked for, or the reverse
    group: int


@dataclass(eq=False, repr=False)
class Annotation:
    """A user's TextGrid, in which tiers are looked up by their kind.

    `name` stands for it in messages. With a `speaker`, other speakers' tiers are passed over. By the noun of each kind,
    `used` notes the name of the tier that was taken, and `not_found` why a candidate was not.
    """

    grid: Grid
    name: str
    speaker: str | None = None
    used: dict[str, str] = field(default_factory=dict)
    not_found: dict[str, str] = field(default_factory=dict)

    def find(self, kind: TierKind, choice: str | None = None) -> Tier | None:
        """The tier that the user chose by name or number ("none" for no tier), else the one that is of this kind."""
        if choice is not None and folded(choice) == "none" and not self._named(choice):
            return None
        number = self._detect(kind) if choice is None else self._chosen(kind, choice)
        if number is None:
            return None
        tier = self.grid.tiers[number - 1]
        self.used[kind.noun] = tier.name
        if choice is None and (copy := self._changed_copy_of(tier)):
            self.not_found[kind.noun] = (
                f'Tier "{copy.name}" looks like a changed copy of "{tier.name}", but was not read. To use it, give it '
                f'the name "{tier.name}", and remove or rename the other.'
            )
        return tier

    def require(self, kind: TierKind, choice: str | None = None, *, otherwise: str = "") -> Tier:
        """As `find`, but no tier is an error. `otherwise` is a second remedy."""
        tier = self.find(kind, choice)
        if tier is None:
            raise self.missing(kind, otherwise)
        return tier

    def could_use(self, kind: TierKind, tier: Tier) -> bool:
        """Whether the tier's name makes it a candidate."""
        return self._rank(kind, tier.name) is not None

    def missing(self, kind: TierKind, otherwise: str = "") -> TierError:
        """The error that says that there is no tier of this kind. `otherwise` is a second remedy."""
        second = f", or {otherwise}" if otherwise else ""
        if not self.grid.tiers:
            return TierError(f"{self.name} has no TextGrid, and so no {kind.noun} tier. Add its TextGrid{second}.")
        if kind.noun in self.not_found:
            return TierError(f"{self.name}: {self.not_found[kind.noun].removesuffix('.')}{second}.")
        return TierError(
            f"{self.name} has no {kind.noun} tier (tiers: {self.grid.listing()}). Name one with {kind.flag}{second}."
        )

    def _changed_copy_of(self, tier: Tier) -> Tier | None:
        """A tier such as "words-checked" beside "words". An aligned "words-2" is no copy, nor is a backup."""
        for other in self.grid.tiers:
            rest = folded(other.name).replace(folded(tier.name), "", 1).strip(_SEPARATORS)
            is_named_after = folded(tier.name) in folded(other.name) and not _NO_CORRECTED_COPY.fullmatch(rest)
            if is_named_after and other.marks != tier.marks and other.is_like(tier):
                return other
        return None

    def _named(self, name: str) -> list[int]:
        """The numbers of the tiers with this name: exactly, else in any case, else with any kind of space."""
        exact = [n for n, tier in enumerate(self.grid.tiers, 1) if tier.name == name]
        alike = [n for n, tier in enumerate(self.grid.tiers, 1) if folded(tier.name) == folded(name)]
        words = folded(name).split()  # a no-break space looks like any other
        return exact or alike or [n for n, tier in enumerate(self.grid.tiers, 1) if folded(tier.name).split() == words]

    def _chosen(self, kind: TierKind, choice: str) -> int:
        """The number of the tier that the user chose by name or number."""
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
        """The number of the tier that is most likely of this kind, if any. Equal first choices are an error."""
        fitting: dict[int, _Rank] = {}
        refused: dict[int, _Rank] = {}
        for number, tier in enumerate(self.grid.tiers, 1):
            if (rank := self._rank(kind, tier.name)) is None or tier.is_untimed:
                continue
            if self._objection(kind, tier):
                refused[number] = rank
            else:
                fitting[number] = rank if kind.fits(tier) else rank._replace(is_second_choice=True)
        if not fitting:
            if kind is WORDS and (twin := self._twin_of(list(refused))):
                return twin
            if refused:
                self.not_found[kind.noun] = self._refusal(kind, list(refused))
            return None
        best_rank = min(fitting.values())
        best = [number for number, rank in fitting.items() if rank == best_rank]
        # Second choices that cannot be told apart do not stop a run that can do without them.
        are_second_choices = best_rank.is_second_choice or any(rank < best_rank for rank in refused.values())
        if len({self.grid.tiers[number - 1].marks for number in best}) == 1:
            # Numbered names stand for the words only where no tier spells them out.
            is_numbered = kind is WORDS and _holds_numbered_names(self.grid.tiers[best[0] - 1])
            return (self._twin_of(best[:1]) if is_numbered else None) or best[0]
        listing = ", ".join(map(self._title, best))
        remedy = f"Choose one with {kind.flag}, or a speaker's tiers with --speaker."
        if not are_second_choices:
            if all(speaker_in(self.grid.tiers[number - 1].name, kind) for number in best):
                remedy += " To analyse every speaker, give --all-speakers."
            raise TierError(f"{self.name} has {len(best)} {kind.noun} tiers: {listing}. {remedy}")
        self.not_found[kind.noun] = f"Each of {listing} could be the {kind.noun} tier, so none was used. {remedy}"
        return None

    def _twin_of(self, refused: list[int]) -> int | None:
        """The number of the one tier of any name that has words in the very intervals of a refused tier of words.

        Scores or tags of words are kept in such intervals, and under a name such as "word score".
        """

        def spans(tier: Tier) -> set[tuple[float, float]]:
            return {mark[:2] for mark in _spoken_marks(tier)}

        def has_words(tier: Tier) -> bool:
            has_letters = any(len(mark.text) > 1 and mark.text.isalpha() for mark in tier.labelled)
            return has_letters and not tier.is_untimed and not self._objection(WORDS, tier)

        tiers = self.grid.tiers
        wanted = [spans(tiers[number - 1]) for number in refused]
        twins = [number for number, tier in enumerate(tiers, 1) if spans(tier) in wanted and has_words(tier)]
        return twins[0] if len(twins) == 1 and self.speaker is None else None

    def _title(self, number: int) -> str:
        return f'{number} "{self.grid.tiers[number - 1].name}"'

    def _refusal(self, kind: TierKind, numbers: list[int]) -> str:
        """The notice that says why these tiers were not taken in spite of their names."""
        reasons = [
            f"Tier {self._title(number)} was not taken for the {kind.noun} tier, because "
            f"{self._objection(kind, self.grid.tiers[number - 1])}."
            for number in numbers
        ]
        return f"{' '.join(reasons)} Name the right tier with {kind.flag}."

    def _objection(self, kind: TierKind, tier: Tier) -> str:
        """Why a tier is not of this kind in spite of its name; empty if it is."""
        if kind.needs_intervals and not tier.is_interval:
            return "it holds points, not intervals"
        if self.speaker is None and _COMMENTARY.search(_without_speaker(folded(tier.name))):
            return "its name says that it holds glosses, translations or tags"
        if kind.fits(tier) or (kind.fits_loosely and kind.fits_loosely(tier)):
            return ""
        if all(is_pause(mark.text) for mark in tier.marks):
            return "it has no labels" + (" but pauses" if tier.labelled else "")
        return kind.misfit(tier) if kind.misfit else f"its labels do not look like {kind.noun} labels"

    def _is_namesakes(self, written: str) -> bool:
        """Whether this spelling of the speaker's name has a word tier of its own, as the speaker's spelling has."""
        if not written or written == self.speaker:
            return False
        return {written, self.speaker} <= {speaker_in(tier.name, WORDS) for tier in self.grid.tiers}

    def _rank(self, kind: TierKind, tier_name: str) -> _Rank | None:
        """How well a tier's name fits a kind; None if not at all."""
        for is_second_choice, group, speaker in _name_matches(tier_name, kind.names, kind.rarer_names):
            is_speakers = speaker == folded(self.speaker or "") and not self._is_namesakes(speaker_in(tier_name, kind))
            if not speaker or self.speaker is None or is_speakers:
                return _Rank(is_second_choice, bool(speaker) == (self.speaker is None), group)
        return None


@functools.lru_cache(maxsize=8 * MAX_TIERS)  # each speaker of a dialogue asks about every tier
def _name_matches(
    tier_name: str, names: tuple[tuple[str, ...], ...], rarer_names: tuple[str, ...]
) -> tuple[tuple[bool, int, str], ...]:
    """Each way in which a tier has one of a kind's names, best first: `is_second_choice`, `group` and the speaker.

    The speaker's name, if there is one, may stand at either end: "Anna - words", "words@Anna".
    """
    name = folded(tier_name)
    if _AUTO_TIERS.fullmatch(name) or _ACCENT_COMMANDS.fullmatch(name):
        return ()
    if of_praat := _PRAAT_SPEAKERS_WORDS.fullmatch(name):
        return ((False, 0, of_praat[1]),) if names == WORDS.names else ()
    # Short names could be a speaker's initials ("PH - words"), so they count only in the place of the role.
    rarer = tuple(alias for alias in rarer_names if alias == _without_speaker(name))
    matches = []
    for is_second_choice, text, groups in ((False, name, names), (True, _FLEX_TEXT.sub("", name), (*names, rarer))):
        for group, aliases in enumerate(groups):
            for alias in aliases:
                if text == alias:
                    matches.append((is_second_choice, group, ""))
                elif speaker := _speaker_beside(alias, text):
                    matches.append((is_second_choice, group, speaker))
    return tuple(matches)


def speaker_in(tier_name: str, kind: TierKind) -> str:
    """The speaker in the name of a tier of this kind, as it is written there; empty if there is none."""
    if of_praat := _PRAAT_SPEAKERS_WORDS.fullmatch(tier_name):
        return of_praat[1] if kind.noun == WORDS.noun else ""
    name = _FLEX_TEXT.sub("", folded(tier_name))
    if _COMMENTARY.search(_without_speaker(name)) or _AUTO_TIERS.fullmatch(name):
        return ""
    rarer_names = (alias for alias in kind.rarer_names if alias == _without_speaker(name))
    aliases = [*(alias for group in kind.names for alias in group), *rarer_names]
    if name in aliases:
        return ""
    speaker = next(filter(None, (_speaker_beside(alias, name) for alias in aliases)), "")
    # `speaker` is in lower case. Find it again, as a whole word, in the name as it was written.
    pattern = f"(?<![^\\W_]){re.escape(speaker)}(?![^\\W_])"
    written = re.search(pattern, unicodedata.normalize("NFC", tier_name), re.IGNORECASE)
    return written[0] if speaker and written else speaker


def _without_speaker(name: str) -> str:
    """A tier's name without what aligners and ELAN mark as a speaker: "Anna - words", "words@Anna"."""
    return name.partition("@")[0].rpartition(" - ")[2]


def _speaker_beside(alias: str, name: str) -> str:
    """What stands before or after `alias` in a tier's name, if a separator parts them."""
    if name.endswith(alias) and name[-len(alias) - 1] in _SEPARATORS:
        return name[: -len(alias)].rstrip(_SEPARATORS)
    if name.startswith(alias) and name[len(alias)] in _SEPARATORS:
        return name[len(alias) :].lstrip(_SEPARATORS)
    return ""

"""Correcting commands with accent types and boundary depths: Hirose et al., sections 5 and 6."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ....arrays import Seconds
from ....formats.tiers import Segment
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand, SeedLabel

# Table 1: (magnitude, time relative to the phrase's start) by pause and boundary depth.
SENTENCE_START = (0.616, -0.251)
PHRASE_TABLE = {
    False: ((0.293, -0.106), (0.303, -0.081), (0.363, -0.039), (0.389, -0.076)),
    True: ((0.425, -0.200), (0.434, -0.170), (0.522, -0.192), (0.582, -0.193)),
}
# Table 2: (onset from its mora's start, reset from its mora's end) by accent type.
ACCENT_TABLE = {1: (-0.0158, 0.0558), 2: (-0.0783, 0.0191), 0: (-0.0758, -0.0302)}
OTHER_ACCENTS = (-0.0745, 0.0067)
# The paper leaves these thresholds open.
COINCIDENCE = 0.1  # seconds
SMALL_AMPLITUDE = 0.2
LARGE_AMPLITUDE = 0.45
LONG_ACCENT = 0.5  # seconds
PHRASE_REACH = 0.25  # seconds


@dataclass(frozen=True)
class AccentPhrase:
    """`accent_type` is the mora after which F0 falls, 0 for none. `depth` is that of the boundary before the phrase."""

    morae: tuple[Segment, ...]
    accent_type: int
    depth: int
    after_pause: bool
    starts_sentence: bool
    label: str = ""

    @property
    def start(self) -> Seconds:
        return self.morae[0].start

    @property
    def end(self) -> Seconds:
        return self.morae[-1].end

    @property
    def needs_phrase_command(self) -> bool:
        """Whether the boundary before the phrase is one that rule 4 gives a phrase command."""
        return self.starts_sentence or self.after_pause or self.depth >= 2


def expected_phrase(phrase: AccentPhrase, *, alpha: float = ALPHA) -> PhraseCommand:
    """Table 1: the phrase command that is expected at the boundary before this phrase."""
    row = PHRASE_TABLE[phrase.after_pause][min(max(phrase.depth, 1), 4) - 1]
    magnitude, delay = SENTENCE_START if phrase.starts_sentence else row
    return PhraseCommand(phrase.start + delay, magnitude, alpha, SeedLabel(phrase.label, phrase.start))


def expected_accent(phrase: AccentPhrase, *, amplitude: float = 0.3, beta: float = BETA) -> AccentCommand:
    """Table 2: the accent command that is expected in this phrase.

    F0 is high from the second mora (the first in type 1) to the accented one (the last in type 0).
    """
    onset, reset = ACCENT_TABLE.get(phrase.accent_type, OTHER_ACCENTS)
    first = phrase.morae[0 if phrase.accent_type == 1 else min(1, len(phrase.morae) - 1)]
    last = phrase.morae[min(phrase.accent_type, len(phrase.morae)) - 1]
    return AccentCommand(first.start + onset, last.end + reset, amplitude, beta, SeedLabel(phrase.label, phrase.start))


def expected_commands(phrases: Sequence[AccentPhrase], base_frequency: float) -> CommandSet:
    """The commands that Tables 1 and 2 predict from the linguistic information alone."""
    impulses = tuple(expected_phrase(phrase) for phrase in phrases if phrase.needs_phrase_command)
    return CommandSet(base_frequency, impulses, tuple(expected_accent(phrase) for phrase in phrases))


def correct_commands(
    commands: CommandSet, phrases: Sequence[AccentPhrase], *, alpha: float, beta: float, deletes_swallowed: bool = True
) -> CommandSet:
    """Hirose et al., section 6: the commands after the six rules, in the paper's order.

    Times are seconds, and amplitudes ln Hz. Added commands get `alpha` and `beta`, in 1/s.
    """
    commands = align_accents(commands, phrases, deletes_swallowed=deletes_swallowed)
    commands = add_missing_accents(commands, phrases, beta=beta)
    commands = delete_unexpected_accents(commands, phrases)
    commands = add_phrases_at_deep_boundaries(commands, phrases, alpha=alpha)
    commands = add_phrases_under_long_accents(commands, phrases, alpha=alpha)
    return delete_medial_phrases(commands, phrases)


def align_accents(
    commands: CommandSet, phrases: Sequence[AccentPhrase], *, deletes_swallowed: bool = True
) -> CommandSet:
    """Rule 1: where one edge of a command is as expected and the other is not, the other moves to its place.

    Beyond the paper, a command that the moved edge swallows is taken for a piece of this one, and deleted.
    """
    accents = list(commands.accents)
    for expected in map(expected_accent, phrases):
        for i, accent in enumerate(accents):
            onset_fits = abs(accent.onset - expected.onset) <= COINCIDENCE
            offset_fits = abs(accent.offset - expected.offset) <= COINCIDENCE
            if (onset_fits or offset_fits) and _overlap(accent, expected):
                onset = accent.onset if onset_fits else expected.onset
                offset = accent.offset if offset_fits else expected.offset
                accents[i] = replace(accent, onset=onset, offset=offset, seed=expected.seed)
                if deletes_swallowed:
                    accents = [a for a in accents if a is accents[i] or not onset < (a.onset + a.offset) / 2 < offset]
                break
    return replace(commands, accents=tuple(accents))


def add_missing_accents(commands: CommandSet, phrases: Sequence[AccentPhrase], *, beta: float = BETA) -> CommandSet:
    """Rule 2: an expected command that is missing is added, with the mean amplitude less one standard deviation."""
    amplitudes = [accent.amplitude for accent in commands.accents] or [SMALL_AMPLITUDE]
    amplitude = max(float(np.mean(amplitudes) - np.std(amplitudes)), 0.05)
    expected = [expected_accent(phrase, amplitude=amplitude, beta=beta) for phrase in phrases]
    missing = [e for e in expected if not any(_overlap(e, accent) for accent in commands.accents)]
    return replace(commands, accents=tuple(sorted([*commands.accents, *missing], key=lambda accent: accent.onset)))


def delete_unexpected_accents(commands: CommandSet, phrases: Sequence[AccentPhrase]) -> CommandSet:
    """Rule 3: a small command where none is expected is deleted."""
    expected = [expected_accent(phrase) for phrase in phrases]
    kept = (a for a in commands.accents if a.amplitude >= SMALL_AMPLITUDE or any(_overlap(a, e) for e in expected))
    return replace(commands, accents=tuple(kept))


def add_phrases_at_deep_boundaries(
    commands: CommandSet, phrases: Sequence[AccentPhrase], *, alpha: float = ALPHA
) -> CommandSet:
    """Rule 4: a boundary with a pause, or of depth 2 or more, gets a phrase command."""
    for phrase in phrases:
        if phrase.needs_phrase_command:
            commands = _add_phrase(commands, phrase, alpha)
    return commands


def add_phrases_under_long_accents(
    commands: CommandSet, phrases: Sequence[AccentPhrase], *, alpha: float = ALPHA
) -> CommandSet:
    """Rule 5: a large, long accent command just after a boundary hides a phrase command."""
    for phrase in phrases:
        if any(
            abs(a.onset - phrase.start) <= PHRASE_REACH
            and a.amplitude >= LARGE_AMPLITUDE
            and a.offset - a.onset >= LONG_ACCENT
            for a in commands.accents
        ):
            commands = _add_phrase(commands, phrase, alpha)
    return commands


def delete_medial_phrases(commands: CommandSet, phrases: Sequence[AccentPhrase]) -> CommandSet:
    """Rule 6: a phrase command around the middle of a phrase, and not leading the next one, is deleted."""
    # A command after its phrase's limit may be the one that leads the next phrase.
    limits = [expected_phrase(following).onset - PHRASE_REACH for following in phrases[1:]]
    middles = []
    for phrase, limit in zip(phrases, [*limits, np.inf], strict=False):
        quarter = (phrase.end - phrase.start) / 4
        middles.append((phrase.start + quarter, min(phrase.end - quarter, limit)))
    kept = (p for p in commands.phrases if not any(start < p.onset < end for start, end in middles))
    return replace(commands, phrases=tuple(kept))


def _add_phrase(commands: CommandSet, phrase: AccentPhrase, alpha: float) -> CommandSet:
    """Add Table 1's command unless there is one, and halve the first accent command after the boundary."""
    expected = expected_phrase(phrase, alpha=alpha)
    if any(abs(command.onset - expected.onset) <= PHRASE_REACH for command in commands.phrases):
        return commands
    first = next((a for a in commands.accents if (a.onset + a.offset) / 2 > phrase.start), None)
    return replace(
        commands,
        phrases=tuple(sorted([*commands.phrases, expected], key=lambda command: command.onset)),
        accents=tuple(replace(a, amplitude=a.amplitude / 2) if a is first else a for a in commands.accents),
    )


def _overlap(a: AccentCommand, b: AccentCommand) -> bool:
    return min(a.offset, b.offset) - max(a.onset, b.onset) > 0.02


def split_morae(span: Segment, phones: Sequence[Segment], nuclei: Sequence[bool], count: int | None) -> list[Segment]:
    """The morae of an accent phrase, from its phones. `nuclei` says which of those are vowels.

    A mora ends with each vowel, moraic nasal (N) or geminate (cl, Q, ʔ). Without phones, the morae are `count` equal
    parts, or parts of about 0.13 s.
    """
    ends = [
        phone.end
        for phone, is_vowel in zip(phones, nuclei, strict=True)
        if is_vowel or phone.label in ("N", "ɴ", "cl", "Q", "q", "ʔ")
    ]
    if not ends:
        ends = np.linspace(span.start, span.end, (count or max(round(span.duration / 0.13), 1)) + 1)[1:].tolist()
    return [Segment(a, b) for a, b in pairwise([span.start, *ends[:-1], span.end])]

"""The user's labels that guide a Fujisaki fit: tones with break indices, or accent phrases."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ....annotations.break_labels import BREAKS, BreakScale
from ....annotations.labels import find_vowels, is_pause
from ....annotations.tier_finder import ACCENT_PHRASE_TIER, AUTO_TONE_TIER, TierKind
from ....annotations.tones import DIALECTS, TONES, Tone, ToneTable, dialect_table, parse_label, read_tone_table
from ....arrays import Seconds
from ....corrections.recorded_tier import kind_of
from ....errors import TierError
from ....formats.tiers import Mark, Segment, Tier
from ....prepare.japanese import japanese_accent_phrases
from ....speech.recording import Recording
from ....speech.units import Syllable
from ..model import CommandSet
from ..options import FujisakiOptions
from ..paper_methods.linguistic import AccentPhrase, split_morae
from ..paper_methods.tobi import find_intonemes, without_plateau

# A notice lists at most this many unknown labels.
_LISTED_LABELS = 20

# In seconds: the shortest gap between accent phrases that is a pause, and that which starts a sentence.
SHORTEST_PHRASE_PAUSE = 0.03
SENTENCE_PAUSE = 0.7
_FIELD = re.compile(r"\b(type|depth|morae)\s*=\s*([0-9]{1,2}|F)\b")

# The accent phrase tier: intervals labelled like "type=2 depth=3 morae=5".
ACCENT_PHRASES = TierKind(
    "accent phrase",
    "--accent-phrases-tier",
    ((ACCENT_PHRASE_TIER, "accent-phrase", "accent phrases", "accent_phrases", "accent_phrase", "ap"),),
    lambda tier: any("type" in dict(_FIELD.findall(mark.text)) for mark in tier.labelled),
    needs_intervals=True,
)


@dataclass(frozen=True)
class Labels:
    """The tones or the accent phrases that guide a fit; neither if there are none, or if the method uses none."""

    tones: tuple[Tone, ...] = ()
    accent_phrases: tuple[AccentPhrase, ...] = ()
    description: str = ""  # follows the method's name in the record and the results
    notices: tuple[str, ...] = ()
    built_tiers: tuple[Tier, ...] = ()  # made on the way: the intonemes, or the accent phrases of --japanese

    @property
    def are_seeds(self) -> bool:
        """Whether there are tones or accent phrases to guide the fit."""
        return bool(self.tones or self.accent_phrases)


@dataclass(frozen=True)
class ToneReading:
    """A tier's tones in order of time, the labels that could not be read, and the dialect whose table was used."""

    tones: tuple[Tone, ...]
    unknown: tuple[Mark, ...]
    dialect: str


def read_labels(recording: Recording, options: FujisakiOptions, automatic: Tier | None = None) -> Labels:
    """The labels that the method uses. The search takes tones if there are some, else accent phrases.

    `automatic` tones take the place of all the user's labels.
    """
    if automatic is not None:
        return _labels_from_tones(recording, replace(options, breaks_tier="none"), automatic)
    if options.fujisaki_method == "derivative":
        return Labels()
    if options.fujisaki_method == "linguistic" or options.japanese or options.accent_phrases_tier not in (None, "none"):
        if options.fujisaki_method == "tobi":
            return _tone_labels(recording, options)
        return _accent_phrase_labels(recording, options)
    labels = _tone_labels(recording, options)
    return labels if labels.tones else replace(_accent_phrase_labels(recording, options), notices=labels.notices)


def accents_without_command(labels: Labels, commands: CommandSet, recording: Recording) -> list[str]:
    """A notice for each kind of high accent label of which one in the time range has no command."""
    seeded = {command.seed.time for command in commands.accents if command.seed}
    high = (tone for tone in labels.tones if tone.is_accent and any(one.action == "rise" for one in tone.switches))
    missed = {tone.label for tone in high if recording.selection.scope.holds(tone.time) and tone.time not in seeded}
    return [
        f'A label "{label}" got no accent command, so the table of commands has no row for it. Compare the tiers, and '
        "add the command if you hear the accent."
        for label in sorted(missed)
    ]


def _tone_labels(recording: Recording, options: FujisakiOptions) -> Labels:
    """The labels from the user's tone tier. Only method tobi fails without one."""
    annotation = recording.annotation
    tier = annotation.find(TONES, options.tones_tier)
    if tier is None and options.fujisaki_method == "tobi":
        raise annotation.missing(TONES, "choose another --fujisaki-method")
    labels = _labels_from_tones(recording, options, tier) if tier else Labels()
    refusal = annotation.not_found.get(TONES.noun)
    return replace(labels, notices=(refusal, *labels.notices)) if refusal else labels


def _labels_from_tones(recording: Recording, options: FujisakiOptions, tier: Tier) -> Labels:
    """The tones of this tier with any major breaks, and the tier of their intonemes."""
    annotation = recording.annotation
    is_automatic = kind_of(tier.name) == AUTO_TONE_TIER
    extra = read_tone_table(options.tones_table, recording.options.encoding) if options.tones_table else None
    whole = read_tones(tier, recording.speech.syllables, options.tones_dialect, extra)
    if options.high_phrase_tone == "none":
        whole = replace(whole, tones=tuple(map(without_plateau, whole.tones)))
    reading = replace(
        whole,
        tones=tuple(t for t in whole.tones if recording.has_measured(t.time)),
        unknown=tuple(m for m in whole.unknown if recording.has_measured(m.start)),
    )
    notices = []
    if reading.unknown:
        listing = ", ".join(f'"{mark.text}" at {mark.start:.3f} s' for mark in reading.unknown[:_LISTED_LABELS])
        more = f" and {len(reading.unknown) - _LISTED_LABELS} more" if len(reading.unknown) > _LISTED_LABELS else ""
        notices.append(
            f'Tier "{tier.name}" has labels that the {reading.dialect} table lacks, and that were passed over: '
            f"{listing}{more}. Correct them, or define them with --tones-table."
        )
    if not reading.tones:
        if options.fujisaki_method == "tobi":
            raise TierError(f'{annotation.name}: tier "{tier.name}" has no known tones. Check --tones-dialect.')
        return Labels(notices=tuple(notices))
    breaks, phrase_ends = _major_breaks(recording, options)
    tones = tuple(sorted([*reading.tones, *breaks], key=lambda tone: tone.time))
    # A tone's function depends on what follows it, also beyond the part that is analysed.
    intonemes = [
        point
        for point in find_intonemes(whole.tones, recording.speech.pauses, phrase_ends)
        if recording.has_measured(point[0])
    ]
    built = (Tier.of_points("intoneme", intonemes),)
    if is_automatic:
        notices.append(
            "The Fujisaki commands and intonemes follow automatic tones. Check those, or their errors carry over."
        )
    source = f"automatic {reading.dialect}" if is_automatic else reading.dialect
    return Labels(tones, description=f", seeded from {source} labels", notices=tuple(notices), built_tiers=built)


def read_tones(
    tier: Tier, syllables: Sequence[Syllable] = (), dialect: str = "auto", extra: ToneTable | None = None
) -> ToneReading:
    """A tier's tones. With dialect "auto", the table that knows most of its labels is used."""
    marks = tier.labelled
    readings = []
    for name in DIALECTS if dialect == "auto" else (dialect,):
        table = dialect_table(name) | (extra or {})
        parsed = {text: parse_label(text, table) for text in {mark.text for mark in marks}}
        known = [parts for mark in marks if (parts := parsed[mark.text]) is not None]
        # The best table knows the most labels, and of those the one that splits them into the fewest parts.
        rank = (-len(known), sum(map(len, known)))
        readings.append((rank, name, parsed))
    _, dialect, parsed = min(readings, key=lambda reading: reading[0])

    onsets = [syllable.vowel_onset for syllable in syllables]
    tones = []
    for mark in marks:
        parts = parsed[mark.text] or []
        for part in parts:
            time = _time_of(mark, part, syllables, onsets) if tier.is_interval else mark.start
            if part.is_accent or part.switches or part.edge:
                tones.append(replace(part, time=time, label=" ".join(mark.text.split())))
    unknown = tuple(mark for mark in marks if parsed[mark.text] is None)
    return ToneReading(tuple(sorted(tones, key=lambda tone: tone.time)), unknown, dialect)


def _time_of(mark: Mark, tone: Tone, syllables: Sequence[Syllable], onsets: Sequence[float]) -> float:
    """In an interval, an accent sits in the (stressed, else first) vowel, and an edge tone at its edge."""
    if not tone.is_accent:
        return mark.start if tone.edge == "start" else mark.end
    inside = syllables[bisect_left(onsets, mark.start) : bisect_left(onsets, mark.end)]
    if not inside:
        return (mark.start + mark.end) / 2
    syllable = next((syllable for syllable in inside if syllable.stressed), inside[0])
    return (syllable.vowel_onset + syllable.vowel_end) / 2


def _major_breaks(recording: Recording, options: FujisakiOptions) -> tuple[list[Tone], list[Seconds]]:
    """The breaks at the phrase levels as tones with no switch, and the ends of all intonational phrases.

    The phrase levels are 3 and 4 in ToBI, those above B2 in Verbmobil, and 3 on the scale 0 to 3. The phrase ends
    include those beyond the part that is analysed.
    """
    tier = recording.annotation.find(BREAKS, options.breaks_tier)
    if tier is None:
        return [], []
    scale = BreakScale.of(mark.text for mark in tier.labelled)
    lowest = 2 if scale.name == "tobi" else 3
    marks = [mark for mark in recording.marks_of_voice(tier).labelled if (scale.level(mark.text) or 0) >= lowest]
    phrase_ends = [mark.end for mark in tier.labelled if scale.level(mark.text) == 3]
    return [Tone(mark.end, mark.text, False, (), "minor") for mark in marks], phrase_ends


def _accent_phrase_labels(recording: Recording, options: FujisakiOptions) -> Labels:
    """The labels from the user's accent phrase tier, or from one built by --japanese. Method linguistic needs them."""
    annotation = recording.annotation
    tier = (
        japanese_accent_phrases(recording)
        if options.japanese
        else annotation.find(ACCENT_PHRASES, options.accent_phrases_tier)
    )
    if tier is None:
        if options.fujisaki_method == "linguistic":
            raise annotation.missing(ACCENT_PHRASES, "build one with --japanese")
        return Labels()
    phrases = read_accent_phrases(recording.marks_of_voice(tier), recording.speech.phones, annotation.name)
    built = (tier,) if options.japanese else ()
    return Labels(accent_phrases=tuple(phrases), description=", with accent phrases", built_tiers=built)


def read_accent_phrases(tier: Tier, phones: Sequence[Segment], name: str) -> list[AccentPhrase]:
    """The accent phrases of a tier, with morae from the `phones`. `name` is the file's, for errors.

    Depth is 1 unless given, and F at the start of a sentence. A type equal to the mora count means unaccented.
    """
    nuclei = find_vowels([phone.label for phone in phones])
    middles = [(phone.start + phone.end) / 2 for phone in phones]
    phrases: list[AccentPhrase] = []
    for mark in tier.labelled:
        if is_pause(mark.text):
            continue
        fields = dict(_FIELD.findall(mark.text))
        if not (fields.get("type", "").isdigit() and fields.get("morae", "1").isdigit()):
            raise TierError(
                f'{name}, tier "{tier.name}": the label "{mark.text[:40]}" at {mark.start:.3f} s has no accent type. '
                'Write it like "type=2 depth=1".'
            )
        inside = slice(bisect_left(middles, mark.start), bisect_left(middles, mark.end))
        count = int(fields["morae"]) if "morae" in fields else None
        morae = split_morae(Segment(mark.start, mark.end), phones[inside], nuclei[inside], count)
        accent_type, depth = int(fields["type"]), fields.get("depth", "1")
        mora_count = count or len(morae)
        is_unaccented = mora_count > 1 and accent_type >= mora_count
        gap = mark.start - phrases[-1].end if phrases else SENTENCE_PAUSE
        phrases.append(
            AccentPhrase(
                morae=tuple(morae),
                accent_type=0 if is_unaccented else accent_type,
                depth=1 if depth == "F" else int(depth),
                after_pause=gap >= SHORTEST_PHRASE_PAUSE,
                starts_sentence=depth == "F" or gap >= SENTENCE_PAUSE,
                label=f"type={accent_type}",
            )
        )
    return phrases

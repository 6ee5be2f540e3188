"""First estimates from ToBI labels, and the intoneme of each tone: Mixdorff & Fujisaki, sections 4.1 and 2.2."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....annotations.tones import Switch, Tone
from ....arrays import Seconds
from ....formats.tiers import Segment
from ....speech.units import Speech
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand, SeedLabel
from ..target import Target

# Table 1 of Hirose et al.: how far a phrase command leads its phrase, after a pause and without one.
LEAD_AFTER_PAUSE = 0.2
LEAD_WITHOUT_PAUSE = 0.08
SEED_MAGNITUDE = 0.35
SEED_AMPLITUDE = 0.3
# A label belongs to a command that lies no further away than this.
TONE_LABEL_REACH = 0.2


def seed_commands(speech: Speech, target: Target, tones: Sequence[Tone]) -> CommandSet:
    """Mixdorff & Fujisaki, section 4.1: the commands that the labels imply, at times in seconds and of a usual size.

    Accent commands come from the L-H and H-L sequences, and phrase commands stand at the start and at each break.
    """
    alpha, beta = target.options.alpha or ALPHA, target.options.beta or BETA
    phrases = [PhraseCommand(t, SEED_MAGNITUDE, alpha, seed) for t, seed in _phrase_seeds(speech, target, tones)]
    accents = [AccentCommand(a, b, SEED_AMPLITUDE, beta, seed) for a, b, seed in _accent_seeds(speech, tones)]
    return CommandSet(target.expected_base, tuple(phrases), tuple(accents))


def without_plateau(tone: Tone) -> Tone:
    """The tone as in Table 1, which gives H- no tone switch: it keeps the pitch high, but starts no command."""
    switches = (Switch("stay", switch.delay) if switch.action == "high" else switch for switch in tone.switches)
    return tone if tone.is_accent or tone.edge == "start" else replace(tone, switches=tuple(switches))


def _phrase_seeds(speech: Speech, target: Target, tones: Sequence[Tone]) -> list[tuple[Seconds, SeedLabel | None]]:
    """The onset and label of each expected phrase command: one with no label at the start, and one per boundary."""
    pauses = [pause for pause in speech.pauses if pause.end < target.times[-1]]
    ends = [pause.end for pause in pauses]
    first = max([speech.start, *(end for end in ends if end <= target.times[0] + 0.05)])
    seeds: list[tuple[Seconds, SeedLabel | None]] = [(first - LEAD_AFTER_PAUSE, None)]
    for tone in tones:
        if not tone.edge or tone.time > target.times[-1] - 0.15:
            continue
        index = bisect_right(ends, tone.time - 0.1)
        paused = index < len(pauses) and pauses[index].start < tone.time + 0.15
        onset = ends[index] - LEAD_AFTER_PAUSE if paused else tone.time - LEAD_WITHOUT_PAUSE
        if onset < seeds[-1][0] + 0.4:
            # The labels of one boundary (L- then H%, L% then %L) share one command.
            earlier, seed = seeds.pop()
            keep = seed is not None and tone.edge != "major"
            seeds.append((onset if paused else earlier, seed if keep else SeedLabel(tone.label, tone.time)))
        else:
            seeds.append((onset, SeedLabel(tone.label, tone.time)))
    return seeds


def _accent_seeds(speech: Speech, tones: Sequence[Tone]) -> list[tuple[Seconds, Seconds, SeedLabel]]:
    """The onset, offset and label of each accent command that the tone switches imply."""
    seeds: list[tuple[Seconds, Seconds, SeedLabel]] = []
    current: tuple[Seconds, SeedLabel] | None = None  # the onset and label of the command that is on

    def close(time: Seconds) -> None:
        nonlocal current
        if current is not None:
            onset, label = current
            seeds.append((onset, max(time, onset + 0.08), label))
        current = None

    for tone in tones:
        for switch in tone.switches:
            time = tone.time + switch.delay
            if switch.action == "low" and current is not None:
                close(_steepest_fall(speech, min(current[0] + 0.12, time), time))
            elif switch.action == "fall":
                close(time)
            elif switch.action == "rise" or (switch.action == "high" and current is None):
                close(time)
                current = (max(time, seeds[-1][1]) if seeds else time, SeedLabel(tone.label, tone.time))
        if tone.edge == "major":
            close(tone.time)
    if current is not None:
        close(_steepest_fall(speech, current[0] + 0.12, current[0] + 0.6))
    return seeds


def _steepest_fall(speech: Speech, start: Seconds, end: Seconds) -> Seconds:
    """The offset that the steepest fall between two times suggests; `end` if F0 does not fall there."""
    frames = speech.frames(start, end + 0.1)
    # The change of ln F0 over six frames, which belongs to the middle of them.
    change = speech.log_f0[frames][6:] - speech.log_f0[frames][:-6]
    if len(change) == 0 or change.min() > -0.03:
        return end
    return min(float(speech.times[frames][np.argmin(change) + 3]) - 1 / BETA, end)


def attribute(commands: CommandSet, seeds: CommandSet) -> CommandSet:
    """Give each seed's label to the found command that lies nearest to it, one label per command."""
    phrases, accents = list(commands.phrases), list(commands.accents)
    pairs = _pair([(s.onset, s.onset) for s in seeds.phrases], [(p.onset, p.onset) for p in phrases])
    for expected, found in pairs:
        phrases[found] = replace(phrases[found], seed=seeds.phrases[expected].seed)
    pairs = _pair([(s.onset, s.offset) for s in seeds.accents], [(a.onset, a.offset) for a in accents])
    for expected, found in pairs:
        accents[found] = replace(accents[found], seed=seeds.accents[expected].seed)
    return replace(commands, phrases=tuple(phrases), accents=tuple(accents))


def _pair(seeds: list[tuple[Seconds, Seconds]], found: list[tuple[Seconds, Seconds]]) -> list[tuple[int, int]]:
    """Match the (onset, offset) spans one to one, nearest first, as (index in `seeds`, index in `found`)."""
    onsets = [onset for onset, _ in found]
    candidates = []
    for i, (start, end) in enumerate(seeds):
        for j in range(max(bisect_right(onsets, start) - 2, 0), bisect_right(onsets, end + TONE_LABEL_REACH)):
            if found[j][1] > start - TONE_LABEL_REACH:
                candidates.append((abs(found[j][0] - start) + 0.5 * abs(found[j][1] - end), i, j))
    pairs: dict[int, int] = {}
    taken = set()
    for _, i, j in sorted(candidates):
        if i not in pairs and j not in taken:
            pairs[i] = j
            taken.add(j)
    return list(pairs.items())


# A boundary with a pause this long after it ends an utterance.
UTTERANCE_PAUSE = 0.5
# A tone this shortly after a break is still that of the phrase before it.
BREAK_REACH = 0.03


def find_intonemes(
    tones: Sequence[Tone], pauses: Sequence[Segment], phrase_ends: Sequence[Seconds] = ()
) -> list[tuple[Seconds, str]]:
    """Mixdorff & Fujisaki, section 2.2: (seconds, label), with N, I or C at accents and Bcat or Bnocat at final rises.

    Accents before a phrase's last are N. The last is I if the phrase then falls, and N if the utterance goes on from
    a high or level pitch. In a question it is C if the rise starts at it (then Bcat), and I if it falls first (Bnocat).
    A phrase ends at a boundary tone, and at the `phrase_ends` of a break tier.
    """
    utterance_ends = [pause.start for pause in pauses if pause.duration >= UTTERANCE_PAUSE]
    # Labels such as B9 and %L carry no tone, and would hide the boundary tone before them.
    tones = [tone for tone in tones if tone.switches or tone.is_accent or tone.edge == "major"]
    times = [tone.time for tone in tones]
    # The end of each phrase of the break tier, by the index of its last tone.
    last_in_phrase = {bisect_right(times, end + BREAK_REACH) - 1: end for end in phrase_ends}
    intonemes, first = [], 0
    for i, tone in enumerate(tones):
        if tone.edge == "major" or i in last_in_phrase or i == len(tones) - 1:
            goes_on = any(later.is_accent for later in tones[i + 1 : i + 6])
            final = not goes_on or any(abs(end - last_in_phrase.get(i, tone.time)) < 0.2 for end in utterance_ends)
            intonemes += _intonemes_of_phrase(tones[first : i + 1], final)
            first = i + 1
    return intonemes


def _intonemes_of_phrase(tones: Sequence[Tone], final: bool) -> list[tuple[Seconds, str]]:
    """The (time, intoneme) points of one phrase's tones. `final` says that it ends an utterance."""
    accents = [i for i, tone in enumerate(tones) if tone.is_accent]
    last = tones[-1]
    rises = not last.is_accent and bool(last.ends_high)
    if not accents:
        return [(last.time, "Bnocat")] if final and rises else []
    intonemes = [(tones[i].time, "N") for i in accents[:-1]]
    nucleus, tail = tones[accents[-1]], tones[accents[-1] + 1 :]
    actions = [switch.action for tone in tail for switch in tone.switches]
    # After H* the tail's first tone decides; H*L and H+L* fall by themselves; L* before a high tail starts the rise.
    accent_falls = nucleus.ends_high is False and "L" in nucleus.label and "H" in nucleus.label
    falls_first = accent_falls or (actions[0] in ("low", "fall") if actions else nucleus.ends_high is False)
    if not rises:
        return [*intonemes, (nucleus.time, "I" if falls_first or last.ends_high is False else "N")]
    if not final:
        return [*intonemes, (nucleus.time, "N")]
    accent, boundary = ("I", "Bnocat") if falls_first else ("C", "Bcat")
    return [*intonemes, (nucleus.time, accent), (last.time, boundary)]

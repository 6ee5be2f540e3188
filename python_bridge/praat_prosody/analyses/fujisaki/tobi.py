"""First estimates from ToBI labels: Mixdorff & Fujisaki, section 4.1."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Seconds
from ...speech.units import Speech
from .model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand, SeedLabel
from .target import Target

# Table 1 of Hirose et al.: how far a phrase command leads its phrase, after a pause and without one.
LEAD_AFTER_PAUSE = 0.2
LEAD_WITHOUT_PAUSE = 0.08
SEED_MAGNITUDE = 0.35
SEED_AMPLITUDE = 0.3
# A label belongs to a command that lies no further away than this.
TONE_LABEL_REACH = 0.2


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
        return self.switches[-1].action in ("rise", "high", "stay") if self.switches else None


def without_plateau(tone: Tone) -> Tone:
    """Table 1 gives H- no tone switch. It still says that the pitch is high, but starts no accent command."""
    switches = (Switch("stay", own.delay) if own.action == "high" else own for own in tone.switches)
    return tone if tone.is_accent or tone.edge == "start" else replace(tone, switches=tuple(switches))


def seed_commands(speech: Speech, target: Target, tones: Sequence[Tone]) -> CommandSet:
    """Mixdorff & Fujisaki, section 4.1: the commands that the labels imply, at times in seconds and of a usual size.

    Accent commands come from the L-H and H-L sequences, and phrase commands stand at the start and at each break.
    """
    alpha, beta = target.options.alpha or ALPHA, target.options.beta or BETA
    phrases = [PhraseCommand(t, SEED_MAGNITUDE, alpha, seed) for t, seed in _phrase_seeds(speech, target, tones)]
    accents = [AccentCommand(a, b, SEED_AMPLITUDE, beta, seed) for a, b, seed in _accent_seeds(speech, tones)]
    return CommandSet(target.expected_base, tuple(phrases), tuple(accents))


def _phrase_seeds(speech: Speech, target: Target, tones: Sequence[Tone]) -> list[tuple[Seconds, SeedLabel | None]]:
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
    seeds: list[tuple[Seconds, Seconds, SeedLabel]] = []
    current: tuple[Seconds, SeedLabel] | None = None

    def close(time: Seconds) -> None:
        nonlocal current
        if current is not None:
            seeds.append((current[0], max(time, current[0] + 0.08), current[1]))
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
    onsets, candidates = [onset for onset, _ in found], []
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

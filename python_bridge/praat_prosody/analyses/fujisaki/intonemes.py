"""The linguistic function of each tone: Mixdorff & Fujisaki, section 2.2."""

from bisect import bisect_right
from collections.abc import Sequence

from ...arrays import Seconds
from ...formats.tiers import Segment
from .tobi import Tone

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
    last_in_phrase = {bisect_right(times, end + BREAK_REACH) - 1: end for end in phrase_ends}
    intonemes, first = [], 0
    for i, tone in enumerate(tones):
        if tone.edge == "major" or i in last_in_phrase or i == len(tones) - 1:
            goes_on = any(later.is_accent for later in tones[i + 1 : i + 6])
            final = not goes_on or any(abs(end - last_in_phrase.get(i, tone.time)) < 0.2 for end in utterance_ends)
            intonemes += _of_phrase(tones[first : i + 1], final)
            first = i + 1
    return intonemes


def _of_phrase(tones: Sequence[Tone], final: bool) -> list[tuple[Seconds, str]]:
    accents = [i for i, tone in enumerate(tones) if tone.is_accent]
    last = tones[-1]
    rises = not last.is_accent and bool(last.ends_high)
    if not accents:
        return [(last.time, "Bnocat")] if final and rises else []
    intonemes = [(tones[i].time, "N") for i in accents[:-1]]
    nucleus, tail = tones[accents[-1]], tones[accents[-1] + 1 :]
    actions = [switch.action for tone in tail for switch in tone.switches]
    # After H* the tail's first tone decides; H*L and H+L* fall by themselves; L* before a high tail starts the rise.
    own_fall = nucleus.ends_high is False and "L" in nucleus.label and "H" in nucleus.label
    falls_first = own_fall or (actions[0] in ("low", "fall") if actions else nucleus.ends_high is False)
    if not rises:
        return [*intonemes, (nucleus.time, "I" if falls_first or last.ends_high is False else "N")]
    if not final:
        return [*intonemes, (nucleus.time, "N")]
    accent, boundary = ("I", "Bnocat") if falls_first else ("C", "Bcat")
    return [*intonemes, (nucleus.time, accent), (last.time, boundary)]

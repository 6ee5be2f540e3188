"""Trivial rules to set beside each figure. They stand in for the command, and are scored in the same way.

python -m benchmarks.baselines analyse FOLDER -o RESULTS --only TASK [--rule RULE]

They use our F0 track and pause detector, and nothing else of ours.
"""

import argparse
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.pac import pac_text
from praat_prosody.analyses.ipo.matching import audible_glides
from praat_prosody.analyses.ipo.stylisation import close_copy
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Grid, Mark, Segment, Tier
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import Speech

# All in seconds.
GAP = 0.05  # between two words, for a break
LONG_WORD = 0.25
LONG_SYLLABLE = 0.2
LEAD = 0.2  # of a phrase command before its speech
ENDING = 0.3  # the last voice, whose slope is taken
Rule = Callable[[Speech, list[Mark]], Tier | CommandSet]


def _inner_pauses(speech: Speech) -> list[Segment]:
    return [pause for pause in speech.pauses if speech.start < pause.start and pause.end < speech.end]


def pauses_as_boundaries(speech: Speech, words: list[Mark]) -> Tier:
    """A boundary at the start of each pause inside the recording."""
    return Tier.of_points("phrase-boundary", [(pause.start, "1") for pause in _inner_pauses(speech)])


def pauses_as_breaks(speech: Speech, words: list[Mark]) -> Tier:
    """A break at the word end nearest to each detected pause."""
    ends = np.array([word.end for word in words])
    paused = {int(np.argmin(np.abs(ends - pause.start))) for pause in _inner_pauses(speech)}
    return Tier.of_points("pbi", [(end, "3" if i in paused else "0") for i, end in enumerate(ends.tolist())])


def gaps_as_breaks(speech: Speech, words: list[Mark]) -> Tier:
    """A break after the last word, and wherever the word tier has a gap of `GAP` or more."""
    levels = ["3" if after.start - word.end >= GAP else "0" for word, after in pairwise(words)]
    return Tier.of_points("pbi", [(word.end, level) for word, level in zip(words, [*levels, "3"], strict=True)])


def commands_by_rule(speech: Speech, words: list[Mark]) -> CommandSet:
    """A phrase command before each stretch of speech, and an accent command on each long syllable. F0 is level."""
    phrases = tuple(PhraseCommand(span.start - LEAD, 0.0) for span in speech_stretches(speech))
    accents = tuple(AccentCommand(s.start, s.end, 0.0) for s in speech.syllables if s.duration > LONG_SYLLABLE)
    return CommandSet(float(np.exp(np.average(speech.log_f0, weights=speech.weights))), phrases, accents)


def glides_as_movements(speech: Speech, words: list[Mark]) -> Tier:
    """Every audible rise is b, and every fall 1."""
    glides = [glide for lines in close_copy(speech) for glide in audible_glides(lines)]
    return Tier.of_intervals("ipo", [(glide.start, glide.end, "b" if glide.size > 0 else "1") for glide in glides])


def long_words_as_accents(speech: Speech, words: list[Mark]) -> Tier:
    """A fall on each word longer than `LONG_WORD`."""
    return Tier.of_intervals(
        "ipo", [(word.start, word.end, "1") for word in words if word.end - word.start > LONG_WORD]
    )


def last_slope(speech: Speech, words: list[Mark]) -> Tier:
    """The direction of a straight line through the last voice."""
    end = float(speech.times[speech.weights > 0][-1])
    frames = speech.trusted_frames(end - ENDING, end + 0.005)
    slope = (
        np.polyfit(speech.times[frames], speech.log_f0[frames], 1, w=speech.weights[frames])[0]
        if len(frames) > 1
        else 0
    )
    return Tier.of_intervals("ipo", [(max(end - ENDING, 0), end, "e" if slope > 0 else "5")])


RULES: dict[str, dict[str, Rule]] = {
    "boundaries": {"pauses": pauses_as_boundaries},
    "breaks": {"pauses": pauses_as_breaks, "gaps": gaps_as_breaks},
    "fujisaki": {"pauses-and-long-syllables": commands_by_rule},
    "ipo": {"glides": glides_as_movements, "long-words": long_words_as_accents, "last-slope": last_slope},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("verb", choices=["analyse"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("-o", dest="results", type=Path, required=True)
    parser.add_argument("--only", choices=RULES, required=True)
    parser.add_argument("--rule", help="default: the task's first")
    given = parser.parse_args()
    rule = RULES[given.only][given.rule or next(iter(RULES[given.only]))]
    for path in sorted(given.folder.glob("*.flac")):
        samples = soundfile.read(path, dtype="float32")[0]
        speech, grid = analyse_speech(Signal(samples / np.abs(samples).max())), path.with_suffix(".TextGrid")
        tiers = read_textgrid(grid).tiers if grid.exists() else ()
        found = rule(speech, [mark for tier in tiers if tier.name == "words" for mark in tier.labelled])
        given.results.mkdir(exist_ok=True)
        if isinstance(found, CommandSet):
            (given.results / f"{path.stem}.PAC").write_text(pac_text(found, path.stem, 0, speech.end))
        else:
            end = max([speech.end, *(mark.end for mark in found.marks)])
            write_textgrid(Grid(0, end, (found.fitted(0, end),)), given.results / grid.name)


if __name__ == "__main__":
    main()

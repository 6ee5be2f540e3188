"""What `evaluate` does not measure: F0 errors, word edges, edge tones by tune, and where phrase commands stand.

Each function takes a corpus and a results folder.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

from benchmarks.corpora import labels, recordings
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.analyses.tones.labelling import without_downstep
from praat_prosody.arrays import FloatArray, Seconds
from praat_prosody.formats.tiers import Mark
from praat_prosody.learning.measures import Detections, Figures, match

# An F0 that is off by a greater share is a gross error.
GROSS_ERROR = 0.2
# A phrase command leads into a phrase if it comes from this long before its first word to this long after that begins.
LONGEST_LEAD, LONGEST_LAG = 0.5, 0.1
# A word that the result lacks counts as being this far off.
LOST_WORD: Seconds = 1.0
# The tunes of english-tunes that do not end in L-L%.
RISING_TUNES = {"Yes/No Rise": "H-H%", "RFR": "L-H%", "Contradiction Contour": "L-H%"}


def f0_errors(corpus: Path, results: Path) -> Figures:
    """The share of frames with a gross error or the wrong voicing, of those where the laryngograph is certain."""
    wrong = []
    for path in recordings(corpus):
        true = np.loadtxt(path.with_suffix(".laryngograph"))
        f0, is_voiced = np.loadtxt(results / f"{path.stem}.f0_ascii", usecols=(0, 1))[: len(true)].T
        true = true[: len(f0)]
        is_wrong = np.where(is_voiced > 0, np.abs(f0 - true) > GROSS_ERROR * true, true > 0)
        wrong.append(is_wrong[true >= 0])
    return {"frame_errors": float(np.concatenate(wrong).mean())}


def phrase_commands(corpus: Path, results: Path) -> Figures:
    """How well the phrase commands inside an utterance agree with its major breaks.

    In a corpus without breaks: the share of final rises that are explained by a phrase command in the last word.
    """

    def leads_into(start: Mark, command: Mark) -> bool:
        return start.start - LONGEST_LEAD <= command.start <= start.start + LONGEST_LAG

    detections, in_last_word = Detections(), []
    for path in recordings(corpus):
        words, breaks = labels(path, "words"), labels(path, "breaks")
        onsets = [command.onset for command in read_pac(results / f"{path.stem}.PAC").phrases]
        inner = [Mark(onset, onset, "") for onset in onsets if onset > words[0].start + LONGEST_LAG]
        if breaks:
            starts = [word for level, word in zip(breaks, words[1:], strict=False) if level.text >= "2"]
            detections += Detections(len(match(starts, inner, leads_into, LONGEST_LEAD)), len(starts), len(inner))
        elif labels(path, "tones")[-1].text == "H%":
            in_last_word.append(any(command.start > words[-1].start - LONGEST_LAG for command in inner))
    return {"rises_as_phrase_commands": float(np.mean(in_last_word))} if in_last_word else detections.figures()


def edge_tones(corpus: Path, results: Path) -> Figures:
    """The mean recall of H-H%, L-H% and L-L% as the last tone, where the corpus has tunes that imply them."""
    is_right = defaultdict(list)
    for path in recordings(corpus):
        found = [without_downstep(tone.text) for tone in labels(results / path.name, "auto-tones")]
        for tune in labels(path, "tune"):
            true = RISING_TUNES.get(tune.text, "L-L%")
            is_right[true].append(found[-1:] == [true])
    return {"edge_tone_recall": float(np.mean([np.mean(one) for one in is_right.values()]))} if is_right else {}


def _letters(word: str) -> str:
    return "".join(character for character in word.casefold() if character.isalnum())


def _partners(spoken: Sequence[str], found: Sequence[str]) -> dict[int, int]:
    """The place of each spoken word among those that were found. Chinese words pair off if their numbers agree."""
    if len(spoken) == len(found) and not any(word.isascii() for word in spoken):
        return {place: place for place in range(len(spoken))}
    blocks = SequenceMatcher(a=spoken, b=found, autojunk=False).get_matching_blocks()
    return {block.a + step: block.b + step for block in blocks for step in range(block.size)}


def word_errors(reference: Sequence[Mark], found: Sequence[Mark]) -> FloatArray:
    """For each reference interval, how far its start and its end are off; NaN if its words were not found.

    An interval may hold several words. Then the first gives its start, and the last its end.
    """
    spoken = [_letters(word) for interval in reference for word in interval.text.split()]
    partners = _partners(spoken, [_letters(word.text) for word in found])
    errors, first = np.full((len(reference), 2), np.nan), 0
    for row, interval in enumerate(reference):
        last = first + len(interval.text.split()) - 1
        if first in partners and last in partners:
            errors[row] = found[partners[first]].start - interval.start, found[partners[last]].end - interval.end
        first = last + 1
    return np.abs(errors)


def _all_word_errors(paths: Sequence[Path], results: Path) -> Iterator[FloatArray]:
    return (word_errors(labels(path, "words"), labels(results / path.name, "words")) for path in paths)


def _within(errors: FloatArray, limit: Seconds) -> float:
    return float(np.mean(errors <= limit + 1e-6))


def aligned_words(corpus: Path, results: Path) -> Figures:
    """The errors of the words' starts and ends."""
    errors = np.nan_to_num(np.vstack([*_all_word_errors(recordings(corpus), results)]), nan=LOST_WORD)
    return {"mean_ms": float(1000 * errors.mean()), "within_50_ms": _within(errors, 0.05)}


def transcribed_words(corpus: Path, results: Path, paths: Sequence[Path] = ()) -> Figures:
    """The share of words that are recognised, and of those that also have both edges within 50 ms."""
    errors = np.vstack([*_all_word_errors(paths or recordings(corpus), results)]).max(axis=1)
    return {"recognised": float(np.isfinite(errors).mean()), "right_within_50_ms": _within(errors, 0.05)}

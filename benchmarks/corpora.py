"""Reading the test corpora, and copying them without the answers."""

import argparse
import shutil
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.degrading import Degradation
from praat_prosody.arrays import FloatArray, Seconds
from praat_prosody.formats.audio.signal import SAMPLE_RATE
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Grid, Mark, Tier

# Of the German IPO movements.
RISES, FALLS = frozenset("abcdefg"), frozenset("12345")
_DEGRADED_PEAK = 0.8


def arguments(description: str | None, parts: Collection[str] = ()) -> argparse.ArgumentParser:
    """A benchmark's command line: the data `folder`, and which of its `parts` to run."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=lambda name: Path(name).absolute(), help="the data folder; see docs/data.md")

    def part(name: str) -> str:
        if name not in parts:
            raise argparse.ArgumentTypeError(f"{name} is none of {', '.join(parts)}")
        return name

    if parts:
        parser.add_argument("parts", nargs="*", type=part, default=list(parts), help=f"any of {', '.join(parts)}")
    return parser


def recordings(corpus: Path) -> list[Path]:
    """The sound files, in the order of their names."""
    return sorted(corpus.glob("*.flac"))


def labels(path: Path, name: str) -> list[Mark]:
    """The labelled marks of a tier, in the TextGrid with the stem of `path`. A tier that is not there has none."""
    tiers = read_textgrid(path.with_suffix(".TextGrid")).tiers
    return next((tier.labelled for tier in tiers if tier.name == name), [])


def accent_in(word: Mark, tones: Iterable[Mark]) -> str | None:
    """The label of the word's first pitch accent, if it has one."""
    accents = (tone for tone in tones if "*" in tone.text)
    return next((accent.text for accent in accents if word.start <= accent.start < word.end), None)


def has_static(samples: FloatArray) -> bool:
    """Whether a recording has the bursts of static that are a fault of our copy of TIMIT."""
    return bool(np.mean(np.abs(samples) > 0.5 * np.abs(samples).max()) >= 0.02)


def gapless(words: Sequence[Mark]) -> list[Mark]:
    """The words with each pause made a part of the word after it, as in Whisper's times."""
    return [*words[:1], *(word._replace(start=before.end) for before, word in pairwise(words))]


def word_grid(end: Seconds, words: Iterable[Mark], tones: Sequence[Mark] = ()) -> Grid:
    """A TextGrid with a tier of words, and one of tones if there are any."""
    tiers = [Tier.of_intervals("words", words)]
    if tones:
        tiers.append(Tier.of_points("tones", [(tone.start, tone.text) for tone in tones]))
    return Grid(0, end, tuple(tier.fitted(0, end) for tier in tiers))


def copy_sounds(corpus: Path, folder: Path, degrade: Degradation | None) -> None:
    """Copy the recordings. Each is degraded with its place in the corpus as the seed."""
    for seed, path in enumerate(recordings(corpus)):
        if degrade is None:
            shutil.copyfile(path, folder / path.name)
        else:
            samples = degrade(soundfile.read(path)[0], np.random.default_rng(seed))
            soundfile.write(folder / path.name, _DEGRADED_PEAK * samples / np.abs(samples).max(), SAMPLE_RATE)


def copy_tiers(corpus: Path, folder: Path, names: Collection[str]) -> None:
    """Copy the TextGrids with only the tiers of these names."""
    for path in corpus.glob("*.TextGrid"):
        grid = read_textgrid(path)
        if tiers := tuple(tier for tier in grid.tiers if tier.name in names):
            write_textgrid(replace(grid, tiers=tiers), folder / path.name)


def copy_gapless_words(corpus: Path, folder: Path) -> None:
    """Copy the TextGrids with only their words, made `gapless`."""
    for path in corpus.glob("*.TextGrid"):
        write_textgrid(word_grid(read_textgrid(path).end, gapless(labels(path, "words"))), folder / path.name)


def write_transcripts(corpus: Path, folder: Path) -> None:
    """Write the words of each recording as a text file."""
    for path in recordings(corpus):
        text = " ".join(word.text for word in labels(path, "words"))
        (folder / path.name).with_suffix(".txt").write_text(text, encoding="utf-8")

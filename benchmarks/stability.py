"""How far the results stay the same after a change that nobody can hear: 5 ms more lead-in, and faint noise.

A command is stable if the second analysis has it too, with a size within 0.1. Any other label must keep its text, and
its times within 50 ms.
"""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from benchmarks.corpora import FALLS, RISES, arguments, labels, recordings, word_grid
from benchmarks.degrading import in_pink_noise
from benchmarks.scoring import shown
from praat_prosody import analyse_corpus
from praat_prosody.analyses.fujisaki.model import AccentCommand, Command, PhraseCommand
from praat_prosody.analyses.fujisaki.readings import SAME_SIZE, size_differences
from praat_prosody.arrays import Seconds
from praat_prosody.formats.textgrid.files import write_textgrid
from praat_prosody.formats.tiers import Mark
from praat_prosody.learning.measures import Detections, Figures, match
from tools.data_sets import present

CORPORA = ("dutch-todi", "russian-read", "english-tunes")
METHODS: dict[str, dict[str, Any]] = {
    "default": {"also": "tones"},
    "derivative": {"only": "fujisaki", "fujisaki_method": "derivative"},
}
SEEDED: dict[str, dict[str, Any]] = {
    "from tones": {"only": "fujisaki", "tones_tier": "tones"},
    "from tones, tobi": {"only": "fujisaki", "tones_tier": "tones", "fujisaki_method": "tobi"},
}
LEAD_IN: Seconds = 0.005
NOISE_BELOW_DB = 50
MOST_RECORDINGS = 120
SAME_TIME: Seconds = 0.05
BANDS = (0.0, 0.5, 0.7, 0.9, 1.001)
Row = dict[str, Any]


def delayed(marks: list[Mark], delay: Seconds) -> list[Mark]:
    """The marks, so much later."""
    return [Mark(mark.start + delay, mark.end + delay, mark.text) for mark in marks]


def write_copy(corpus: Path, folder: Path, *, is_changed: bool, with_tones: bool) -> None:
    """Copy up to `MOST_RECORDINGS`, with their words. The lead-in of a changed copy mirrors its first samples."""
    folder.mkdir()
    paths, lead_in = recordings(corpus), LEAD_IN * is_changed
    for seed, path in enumerate(paths[:: math.ceil(len(paths) / MOST_RECORDINGS)]):
        samples, rate = soundfile.read(path)
        if is_changed:
            longer = np.pad(samples, (round(lead_in * rate), 0), "reflect")
            samples = in_pink_noise(longer, np.random.default_rng(seed), below_db=NOISE_BELOW_DB)
        soundfile.write(folder / f"{path.stem}.wav", samples, rate, "FLOAT")
        if words := delayed(labels(path, "words"), lead_in):
            tones = delayed(labels(path, "tones"), lead_in) if with_tones else []
            grid = word_grid(max(len(samples) / rate, words[-1].end), words, tones)
            write_textgrid(grid, folder / f"{path.stem}.TextGrid")


def analysed_twice(corpus: Path, scratch: Path, options: dict[str, Any]) -> list[Any]:
    """The results before and after the change."""
    results = []
    for name in ("before", "after"):
        write_copy(corpus, scratch / name, is_changed=name == "after", with_tones="tones_tier" in options)
        results.append(analyse_corpus(scratch / name, scratch / f"{name}-results", **options))
    return results


def stable_labels(before: Path, after: Path, tier: str) -> float | None:
    """The F1 between the labels of a tier in two results folders. Of the movements, only rises and falls count."""

    def is_same(a: Mark, b: Mark) -> bool:
        is_near = max(abs(a.start - b.start), abs(a.end - b.end)) <= SAME_TIME
        # A boundary's label is its strength.
        return is_near and (a.text == b.text or tier == "phrase-boundary")

    def counted(path: Path) -> list[Mark]:
        return [mark for mark in labels(path, tier) if tier != "ipo" or mark.text in RISES | FALLS]

    detections = Detections()
    for path in before.glob("*.TextGrid"):
        first, second = delayed(counted(path), LEAD_IN), counted(after / path.name)
        detections += Detections(len(match(first, second, is_same, SAME_TIME)), len(first), len(second))
    return detections.figures()["f1"]


def stable_commands(before: list[Row], after: list[Row], kind: str) -> float | None:
    """The F1 between the phrase or accent commands of two tables."""
    first, second = ([row for row in rows if row["type"] == kind] for rows in (before, after))
    stable = sum(abs(change) <= SAME_SIZE for _, change in changes(first, second))
    return Detections(stable, len(first), len(second)).figures()["f1"]


def command_of(row: Row) -> Command:
    """The command in a row of commands.csv."""
    if row["type"] == "phrase":
        return PhraseCommand(row["onset"], row["amplitude"])
    return AccentCommand(row["onset"], row["offset"], row["amplitude"])


def changes(first: list[Row], second: list[Row]) -> Iterator[tuple[Row, float]]:
    """Each row of the first table of commands, with the change in its size; NaN if the second table lacks it."""
    groups: dict[tuple[str, str], tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((first, second)):
        for row in rows:
            groups[row["file"], row["type"]][side].append(row)
    for own, others in groups.values():
        yield from zip(own, size_differences([*map(command_of, own)], [*map(command_of, others)]), strict=True)


def print_certainty(name: str, first: Any, second: Any) -> None:
    """Print how many commands are stable at each confidence, and how far the sizes and Fb move."""
    rows, differences = zip(*changes(first["commands"], second["commands"]), strict=True)
    moves = np.abs(differences)
    is_stable, bands = moves <= SAME_SIZE, np.digitize([row["confidence"] for row in rows], BANDS)
    print(f"{name}: {len(rows)} commands, {is_stable.mean():.1%} stable")
    for band in np.unique(bands):
        print(f"  from {BANDS[band - 1]}: {np.mean(bands == band):.1%}, {is_stable[bands == band].mean():.1%} stable")
    errors, is_found = np.array([row["amplitude_se"] for row in rows]), np.isfinite(moves)
    print(
        f"  sizes: 9 in 10 move by {np.quantile(moves[is_found], 0.9):.3f} at most, "
        f"{np.mean((moves < errors)[is_found]):.1%} by under their standard error (median {np.median(errors):.3f})"
    )
    columns = ("base_frequency_hz", "base_frequency_se_hz")
    before, errors = np.array([[row[column] for column in columns] for row in first["recordings"]]).T
    after = np.array([row["base_frequency_hz"] for row in second["recordings"]])
    print(
        f"  Fb: 9 in 10 move by {np.quantile(np.abs(12 * np.log2(after / before)), 0.9):.2f} semitones at most, "
        f"{np.mean(np.abs(after - before) < errors):.1%} by under their standard error "
        f"(median {np.median(12 * np.log2(1 + errors / before)):.2f} semitones)"
    )


def measure(corpus: Path, method: str, options: dict[str, Any]) -> None:
    """Print the share of each tier's labels that is stable."""
    with tempfile.TemporaryDirectory() as scratch:
        before, after = analysed_twice(corpus, Path(scratch), options)
        tables = before.tables["commands"], after.tables["commands"]
        figures: Figures = {kind: stable_commands(*tables, kind) for kind in ("phrase", "accent")}
        for tier in ("phrase-boundary", "pbi", "ipo", "auto-tones"):
            figures[tier] = stable_labels(before.folder, after.folder, tier)
        print(f"{corpus.name}, {method}: {shown(figures)}", flush=True)
        if method == "default":
            print_certainty(corpus.name, before.tables, after.tables)


def main() -> None:
    given = arguments(__doc__, CORPORA).parse_args()
    for corpus in present(given.folder, given.parts):
        for method, options in (METHODS | (SEEDED if corpus.name == "dutch-todi" else {})).items():
            measure(corpus, method, options)


if __name__ == "__main__":
    main()

"""How far the results stay the same after a change that nobody can hear: 5 ms more lead-in, and faint noise.

python -m benchmarks.stability FOLDER

FOLDER holds stability.py and corpora/. A command is stable if the second analysis has it too, with a size within 0.1.
"""

import os
import shlex
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.accuracy import load_script
from praat_prosody import analyse_corpus
from praat_prosody.analyses.fujisaki.model import AccentCommand, Command, PhraseCommand
from praat_prosody.analyses.fujisaki.readings import SAME_SIZE, size_differences

CORPORA = ("dutch-todi", "russian-read", "english-tunes")
SEEDED = ("--tones-tier tones", "--tones-tier tones --fujisaki-method tobi")
BANDS = (0.0, 0.5, 0.7, 0.9, 1.001)
Row = dict[str, Any]


def analysed_twice(script: Any, corpus: Path) -> list[Any]:
    """The tables of the Fujisaki analysis before and after the change."""
    with tempfile.TemporaryDirectory() as scratch:
        tables = []
        for name, lead_in in (("a", 0.0), ("b", script.LEAD_IN)):
            script.write_inputs(corpus, Path(scratch, name), lead_in)
            tables.append(analyse_corpus(Path(scratch, name), Path(scratch, f"{name}-out"), only="fujisaki").tables)
    return tables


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


def main(folder: Path) -> None:
    script = load_script(folder / "stability.py")
    os.environ["PRAAT_PROSODY"] = shlex.join([sys.executable, "-m", "praat_prosody"])
    for name in CORPORA:
        corpus = folder / "corpora" / name
        for flags in ("", "--fujisaki-method derivative", *(SEEDED if name == "dutch-todi" else ())):
            print(name, flags or "default", script.stability(corpus, flags.split()), flush=True)
        print_certainty(name, *analysed_twice(script, corpus))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

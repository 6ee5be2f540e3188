"""Whether the confidences and standard errors of Fujisaki commands hold on the test sets with known commands.

python -m benchmarks.certainty FOLDER

FOLDER is as for `benchmarks.accuracy`. A command is right by the scorer's tolerances.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from praat_prosody import analyse_corpus
from praat_prosody.analyses.fujisaki.certainty import ACCENT_REACH, PHRASE_REACH
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.formats.tables import read_rows
from tools.shipped_models.certainty import accent_rows, phrase_rows, size_errors

BANDS = (0.0, 0.5, 0.7, 0.9, 1.001)
AUDIO_ONLY: dict[str, Any] = {f"{tier}_tier": "none" for tier in ("words", "phones", "tones")}


def command_figures(corpus: Path, **options: Any) -> Iterator[tuple[float, float, float]]:
    """Each command's confidence, standard error, and true error; NaN if it is wrong."""
    with tempfile.TemporaryDirectory() as folder:
        analyse_corpus(corpus, folder, only="fujisaki", tables=True, **AUDIO_ONLY, **options)
        table = read_rows(Path(folder, "commands.csv"), ("file", "type", "confidence"))
    for path in sorted(corpus.glob("*.PAC")):
        truth = read_pac(path)
        for kind, columns, true, reach in (
            ("phrase", ("amplitude", "onset"), phrase_rows(truth), PHRASE_REACH),
            ("accent", ("amplitude", "onset", "offset"), accent_rows(truth), ACCENT_REACH),
        ):
            rows = [row for row in table if (row["file"], row["type"]) == (path.stem, kind)]
            errors = size_errors([[float(row[column]) for column in columns] for row in rows], true, reach)
            for row, error in zip(rows, errors, strict=True):
                yield float(row["confidence"]), float(row["amplitude_se"]), error


def main(folder: Path) -> None:
    per_speaker = {"per_speaker": True, "speaker_from": "prefix"}
    for name, options in (("varied-commands", {}), ("varied-commands", per_speaker), ("known-commands", {})):
        confidence, standard_error, error = np.array(list(command_figures(folder / "corpora" / name, **options))).T
        is_right, bands = np.isfinite(error), np.digitize(confidence, BANDS)
        print(name, *options, f"{len(error)} commands, {is_right.mean():.1%} right")
        for band in np.unique(bands):
            in_band = bands == band
            print(f"  from {BANDS[band - 1]}: {in_band.mean():.1%} of all, {is_right[in_band].mean():.1%} right")
        misses = np.abs(error / standard_error)[is_right]
        print(f"  within one and two standard errors: {np.mean(misses < 1):.1%}, {np.mean(misses < 2):.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Whether the confidences and standard errors of Fujisaki commands hold on the test sets with known commands."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.corpora import arguments
from benchmarks.stability import BANDS, command_of
from praat_prosody import analyse_corpus
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.analyses.fujisaki.readings import size_differences
from tools.data_sets import find

AUDIO_ONLY: dict[str, Any] = {f"{tier}_tier": "none" for tier in ("words", "phones", "tones")}


def against_truth(corpus: Path, **options: Any) -> tuple[list[tuple[float, float, float]], list[float]]:
    """Each command's confidence, standard error and true error (NaN if wrong); and each Fb's error in SEs."""
    with tempfile.TemporaryDirectory() as folder:
        tables = analyse_corpus(corpus, folder, only="fujisaki", **AUDIO_ONLY, **options).tables
    commands, bases = [], []
    for recording in tables["recordings"]:
        truth = read_pac(corpus / f"{recording['file']}.PAC")
        for kind, true in (("phrase", truth.phrases), ("accent", truth.accents)):
            rows = [row for row in tables["commands"] if (row["file"], row["type"]) == (recording["file"], kind)]
            errors = size_differences([command_of(row) for row in rows], true)
            commands += [
                (row["confidence"], row["amplitude_se"], error) for row, error in zip(rows, errors, strict=True)
            ]
        if base_error := recording["base_frequency_se_hz"]:
            bases.append(abs(recording["base_frequency_hz"] - truth.base_frequency) / base_error)
    return commands, bases


def main(folder: Path) -> None:
    per_speaker = {"per_speaker": True, "speaker_from": "prefix"}
    for name, options in (("varied-commands", {}), ("varied-commands", per_speaker), ("known-commands", {})):
        if not (corpus := find(folder, name)):
            continue
        commands, bases = against_truth(corpus, **options)
        confidence, standard_error, error = np.array(commands).T
        is_right, bands = np.isfinite(error), np.digitize(confidence, BANDS)
        print(name, *options, f"{len(error)} commands, {is_right.mean():.1%} right")
        for band in np.unique(bands):
            in_band = bands == band
            print(f"  from {BANDS[band - 1]}: {in_band.mean():.1%} of all, {is_right[in_band].mean():.1%} right")
        misses = np.abs(error / standard_error)[is_right]
        print(f"  within one and two standard errors: {np.mean(misses < 1):.1%}, {np.mean(misses < 2):.1%}")
        if bases:
            print(f"  Fb likewise: {np.mean(np.less(bases, 1)):.1%}, {np.mean(np.less(bases, 2)):.1%}")


if __name__ == "__main__":
    main(arguments(__doc__).parse_args().folder)

"""The defaults on degraded copies of the test corpora, and how often a doubt is raised there."""

import functools
import json
import statistics
from pathlib import Path

import numpy as np

from benchmarks.corpora import arguments, recordings
from benchmarks.degrading import DEGRADATIONS, Degradation, over_sounds
from benchmarks.scoring import Run, figures_of, results_of, shown
from praat_prosody.learning.measures import Figures
from tools.data_sets import find

# Each run with its figure, and the analysis that a doubt must name.
RUNS = (
    (Run("boundaries", "mandarin-magicdata"), "f1", "boundaries"),
    (Run("boundaries", "mandarin-magicdata", "", "--rule pauses"), "f1", None),
    (Run("breaks", "mandarin-magicdata", "words,syllables"), "major_f1", "breaks"),
    (Run("fujisaki", "known-commands"), "accent_f1", "fujisaki"),
    (Run("ipo", "known-movements", "words,phones"), "movement_f1", "ipo"),
    (Run("pitch", "laryngograph"), "frame_errors", "fujisaki"),
)
# Recorded backgrounds: the data set, how many of its sounds are heard at once, and how many dB below the speech.
BACKGROUNDS = {"babble15": ("dutch-todi", 6, 15), "babble5": ("dutch-todi", 6, 5), "music15": ("music", 1, 15)}


def degradations(folder: Path) -> dict[str, Degradation | None]:
    """The conditions that the data folder allows, by name."""
    found: dict[str, Degradation | None] = {"clean": None, **DEGRADATIONS}
    for name, (data_set, count, below_db) in BACKGROUNDS.items():
        if sounds := find(folder, data_set):
            paths = recordings(sounds) or sorted(sounds.glob("*.wav"))
            found[name] = functools.partial(over_sounds, paths=paths, count=count, below_db=below_db)
    return found


def doubts(results: Path, analysis: str) -> Figures:
    """The share of recordings where the analysis is doubted, and the median SNR and C50 that were measured."""
    done = json.loads((results / "praat-prosody-run.json").read_text(encoding="utf-8"))["recordings"].values()
    doubted = np.mean([any(f'"{analysis}"' in doubt for doubt in one["doubts"]) for one in done])
    medians = {name: statistics.median(one["measures"][name] or 0 for one in done) for name in ("snr_db", "clarity_db")}
    return {"doubted": float(doubted), **medians}


def main() -> None:
    given = arguments(__doc__, ["clean", *DEGRADATIONS, *BACKGROUNDS]).parse_args()
    available = degradations(given.folder)
    for name in (name for name in given.parts if name in available):
        for run, figure, analysis in RUNS:
            if corpus := find(given.folder, run.corpus):
                with results_of(run._replace(condition=available[name]), corpus) as results:
                    figures = {figure: figures_of(run.task, corpus, results)[figure]}
                    figures |= doubts(results, analysis) if analysis else {}
                print(f"{run._replace(condition=name)}: {shown(figures)}", flush=True)


if __name__ == "__main__":
    main()

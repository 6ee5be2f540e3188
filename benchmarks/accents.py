"""Prominence, tones and counted syllables on the corpora that the scorer does not cover, by `evaluate` and `train`.

python -m benchmarks.accents FOLDER

FOLDER holds score.py and corpora/.
"""

import itertools
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import praat_prosody
from benchmarks.accuracy import load_scorer
from praat_prosody.analyses.tones.labelling import without_downstep

# Each corpus's tier of tones, and the dialect that is nearest to it.
LABELLED = {
    "dutch-todi": ("tones", "todi"),
    "english-derry": ("phono", "todi"),
    "english-emu": ("Tone", "tobi"),
    "german-gtobi": ("Ton", "gtobi"),
}
# The tiers that tell each corpus's true syllables.
COUNTED = ("english-timit", "russian-read", "mandarin-magicdata")
CONFIDENCE_BANDS = (0.0, 0.6, 0.8, 0.9, 1.01)


def shown(figures: dict[str, Any]) -> dict[str, Any]:
    """The figures that have a value, rounded for printing."""
    return {name: round(value, 3) for name, value in figures.items() if value is not None}


def calibration(scorer: Any, corpus: Path, rows: list[dict[str, Any]]) -> list[str]:
    """In each band of confidence, how many accents are in both tiers, and the share of those with the right type."""
    outcomes = []
    for row in (row for row in rows if row["kind"] == "accent"):
        grid = corpus / f"{row['file']}.TextGrid"
        word = next(word for word in scorer.tier(grid, "words") if word[0] <= row["time"] < word[1])
        if true := scorer.starred(word, scorer.tier(grid, "tones")):
            outcomes.append((row["confidence"], without_downstep(true) == without_downstep(row["likeliest"])))
    bands = {
        low: [ok for value, ok in outcomes if low <= value < high] for low, high in itertools.pairwise(CONFIDENCE_BANDS)
    }
    return [f"from {low}: {len(right)}, {np.mean(right):.2f}" for low, right in bands.items()]


def accented_syllables(scorer: Any, corpus: Path, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """In words of several syllables: how often ours is the one where the labeller's accent starts, or the first is."""
    ours, first = [], []
    for row in (row for row in rows if row["syllables"] > 1):
        for start, _, label in scorer.tier(corpus / f"{row['file']}.TextGrid", "phono"):
            if "*" in label.replace("(*)", "") and row["start"] <= start + 0.03 < row["end"]:
                ours.append(row["syllable_start"] <= start + 0.03 < row["syllable_end"])
                first.append(abs(row["start"] - start) < 0.03)
    return {"syllable": np.mean(ours), "first_syllable": np.mean(first), "n": len(ours)}


def syllable_counts(corpus: Path, scratch: Path) -> dict[str, Any]:
    """The syllables counted in the signal against those of the tiers: in number, articulation rate and nPVI."""
    bare = dict.fromkeys(("words_tier", "syllables_tier", "phones_tier"), "none")
    true, found = (
        praat_prosody.analyse_corpus(corpus, scratch / name, only="measures", **tiers).tables["speakers"]
        for name, tiers in (("true", {}), ("found", bare))
    )

    def column(rows: list[dict[str, Any]], name: str) -> Any:
        return np.array([row[name] for row in rows], float)

    return {
        "total": column(found, "syllables").sum() / column(true, "syllables").sum(),
        "error_per_recording": np.mean(np.abs(column(found, "syllables") / column(true, "syllables") - 1)),
        "rate_error": np.nanmean(np.abs(column(found, "articulation_rate") / column(true, "articulation_rate") - 1)),
        "npvi_true": np.nanmean(column(true, "npvi_syllables")),
        "npvi_found": np.nanmean(column(found, "npvi_syllables")),
    }


def main(folder: Path, scratch: Path) -> None:
    scorer = load_scorer(folder)
    for name, (tier, dialect) in LABELLED.items():
        corpus, results = folder / "corpora" / name, scratch / name
        tables = praat_prosody.analyse_corpus(corpus, results, only="prominence,tones", tones_dialect=dialect).tables
        for task in ("prominence", "tones"):
            print(name, task, shown(praat_prosody.evaluate(corpus, results, task=task, reference_tier=tier).figures))
        praat_prosody.analyse_corpus(corpus, results, only="prominence", prominence_cues="acoustic")
        acoustic = praat_prosody.evaluate(corpus, results, task="prominence", reference_tier=tier)
        print(name, "prominence, acoustic", shown(acoustic.figures))
        if name == "dutch-todi":
            print(name, "confidence", calibration(scorer, corpus, tables["tones"]))
        if name == "english-derry":
            print(name, shown(accented_syllables(scorer, corpus, tables["prominence"])))
    for name, rule in (("english-derry", "prefix"), ("dutch-todi", None)):
        for task in ("prominence", "tones"):
            corpus, model = folder / "corpora" / name, scratch / "model.json"
            trained = praat_prosody.train(task, corpus, model, tier=LABELLED[name][0], speaker_from=rule)
            print(name, "trained", task, {method: shown(figures) for method, figures in trained.figures.items()})
    for name in COUNTED:
        print(name, "syllables", shown(syllable_counts(folder / "corpora" / name, scratch / name)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))

"""Prominence and tones on the small corpora, models that are trained on them, and counted syllables."""

import itertools
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import praat_prosody
from benchmarks.corpora import accent_in, arguments, labels
from benchmarks.scoring import shown
from praat_prosody.analyses.tones.labelling import without_downstep
from tools.data_sets import present

# Each corpus's tier of tones, and the dialect that is nearest to it.
LABELLED = {
    "dutch-todi": ("tones", "todi"),
    "english-derry": ("phono", "todi"),
    "english-emu": ("Tone", "tobi"),
    "german-gtobi": ("Ton", "gtobi"),
}
# The corpora that models are trained on, with the rule that tells the speaker.
FOLDS_BY = {"english-derry": "prefix", "dutch-todi": None}
# The corpora whose tiers tell the true syllables.
COUNTED = ("english-timit", "russian-read", "mandarin-magicdata")
CONFIDENCE_BANDS = (0.0, 0.6, 0.8, 0.9, 1.01)


def calibration(corpus: Path, rows: list[dict[str, Any]]) -> list[str]:
    """In each band of confidence, how many accents are in both tiers, and the share of those with the right type."""
    outcomes = []
    for row in (row for row in rows if row["kind"] == "accent"):
        grid = corpus / f"{row['file']}.TextGrid"
        word = next(word for word in labels(grid, "words") if word.start <= row["time"] < word.end)
        if true := accent_in(word, labels(grid, "tones")):
            outcomes.append((row["confidence"], without_downstep(true) == without_downstep(row["likeliest"])))
    bands = {
        low: [ok for value, ok in outcomes if low <= value < high] for low, high in itertools.pairwise(CONFIDENCE_BANDS)
    }
    return [f"from {low}: {len(right)}, {np.mean(right):.2f}" for low, right in bands.items()]


def accented_syllables(corpus: Path, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """In words of several syllables: how often ours is the one where the labeller's accent starts, or the first is."""
    ours, first = [], []
    for row in (row for row in rows if row["syllables"] > 1):
        for start, _, label in labels(corpus / f"{row['file']}.TextGrid", "phono"):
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
    for corpus in present(folder, LABELLED):
        name, results, (tier, dialect) = corpus.name, scratch / corpus.name, LABELLED[corpus.name]
        tables = praat_prosody.analyse_corpus(corpus, results, only="prominence,tones", tones_dialect=dialect).tables
        for task in ("prominence", "tones"):
            print(name, task, shown(praat_prosody.evaluate(corpus, results, task=task, reference_tier=tier).figures))
        praat_prosody.analyse_corpus(corpus, results, only="prominence", prominence_cues="acoustic")
        acoustic = praat_prosody.evaluate(corpus, results, task="prominence", reference_tier=tier)
        print(name, "prominence, acoustic", shown(acoustic.figures))
        if name == "dutch-todi":
            print(name, "confidence", calibration(corpus, tables["tones"]))
        if name == "english-derry":
            print(name, shown(accented_syllables(corpus, tables["prominence"])))
    for corpus in present(folder, FOLDS_BY):
        name, model = corpus.name, scratch / "model.json"
        for task in ("prominence", "tones"):
            trained = praat_prosody.train(task, corpus, model, tier=LABELLED[name][0], speaker_from=FOLDS_BY[name])
            print(name, "trained", task, {method: shown(figures) for method, figures in trained.figures.items()})
    for corpus in present(folder, COUNTED):
        print(corpus.name, "syllables", shown(syllable_counts(corpus, scratch / corpus.name)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(arguments(__doc__).parse_args().folder, Path(temporary))

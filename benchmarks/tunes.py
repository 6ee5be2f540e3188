"""How well the tunes agree with the annotators of english-tunes, whose four kinds of fall count as one.

The cues and their weights were chosen without the `SET_ASIDE` speakers.
"""

import csv
import shutil
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from sklearn.metrics import adjusted_rand_score

import praat_prosody
from benchmarks.corpora import arguments
from benchmarks.measures import RISING_TUNES
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from tools.data_sets import find

SET_ASIDE = ("930", "1543", "1645", "1649")
_SPEAKERS = {"speaker_from": r"_(\d+)_"}


def merged(tune: str) -> str:
    return tune if tune in ("", *RISING_TUNES) else "Fall"


def copy_speakers(corpus: Path, folder: Path, *, are_set_aside: bool) -> dict[str, str]:
    """Copy those speakers' trials, with the falls merged. Gives each one's tune by its name."""
    folder.mkdir()
    with (corpus / "design.csv").open(encoding="utf-8", newline="") as design:
        rows = [row for row in csv.DictReader(design) if (row["participant"] in SET_ASIDE) == are_set_aside]
    tunes = {Path(row["recordedFile"]).stem: merged(row["Contour"]) for row in rows}
    for name in tunes:
        shutil.copy(corpus / f"{name}.flac", folder)
        grid = read_textgrid(corpus / f"{name}.TextGrid")
        tiers = [
            replace(tier, marks=tuple(mark._replace(text=merged(mark.text)) for mark in tier.marks))
            if tier.name == "tune"
            else tier
            for tier in grid.tiers
        ]
        write_textgrid(replace(grid, tiers=tuple(tiers)), folder / f"{name}.TextGrid")
    return tunes


def main(corpus: Path, scratch: Path) -> None:
    for part, are_set_aside in (("others", False), ("set-aside", True)):
        tunes = copy_speakers(corpus, scratch / part, are_set_aside=are_set_aside)
        rows = praat_prosody.analyse_corpus(
            scratch / part, scratch / f"{part}-kinds", only="tunes", tunes=4, **_SPEAKERS
        ).tables["tunes"]
        agreement = adjusted_rand_score([tunes[row["file"]] for row in rows], [row["tune"] for row in rows])
        print(f"{part}, {len(rows)} trials: four kinds agree at an adjusted Rand index of {agreement:.3f}")
    model = scratch / "model.json"
    praat_prosody.train("tunes", scratch / "others", model, tier="tune", **_SPEAKERS)
    rows = praat_prosody.analyse_corpus(
        scratch / part, scratch / "labelled", only="tunes", tunes_model=model, **_SPEAKERS
    ).tables["tunes"]
    print(f"the commonest tune is {Counter(tunes.values()).most_common(1)[0][1] / len(tunes):.3f} of the set-aside")
    for least in (0, 0.6, 0.9):
        right = [row["tune"] == tunes[row["file"]] for row in rows if row["confidence"] >= least]
        print(
            f"trained, confidence from {least}: {len(right) / len(rows):.0%}, and {sum(right) / len(right):.3f} right"
        )


if __name__ == "__main__":
    if trials := find(arguments(__doc__).parse_args().folder, "english-tunes"):
        with tempfile.TemporaryDirectory() as temporary:
            main(trials, Path(temporary))

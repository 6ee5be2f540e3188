"""How often each doubt is raised on clean speech, and how often it is right where people's labels can tell.

python -m benchmarks.doubts FOLDER

FOLDER holds score.py and corpora/.
"""

import re
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import praat_prosody
from benchmarks.accuracy import load_scorer
from praat_prosody.analyses.tones.labelling import without_downstep

# The clean corpora, with the options that they need. english-timit is left out, since a third of it holds static.
CORPORA: dict[str, dict[str, Any]] = {
    "english-tunes": {"per_speaker": True, "speaker_from": r"_(\d+)_"},
    "dutch-todi": {"tones_dialect": "todi"},
    **{name: {} for name in ("english-bestiary", "english-derry", "english-emu", "german-gtobi", "japanese-jsut")},
    **{name: {} for name in ("mandarin-magicdata", "russian-read", "laryngograph", "varied-movements")},
}
TIERS = ("phrase-boundary", "fujisaki-phrase", "fujisaki-accent", "pbi", "ipo", "prominence", "auto-tones")
Label = tuple[float, float, str]


def kind_of_doubt(text: str) -> str:
    """The first words of a doubt about a recording, without its numbers."""
    return " ".join(re.sub(r"[\d.%]+", "", text).split()[:5])


def labels_and_doubts(scorer: Any, result: Path) -> Iterator[tuple[str, Label, bool]]:
    """Each label of the result with the name of its tier, and whether it has a doubt."""
    doubts = scorer.tier(result, "prosody-doubts")
    for name in TIERS:
        for start, end, text in scorer.tier(result, name):
            if name != "ipo" or text in scorer.RISES | scorer.FALLS:
                near = (doubt for time, _, doubt in doubts if start - 0.01 <= time <= end + 0.01)
                yield name, (start, end, text), any(f"[{text}]" in doubt for doubt in near)


def is_wrong(scorer: Any, reference: Path, name: str, label: Label, *, is_last: bool) -> bool | None:
    """Whether a label disagrees with the corpus's own; None if those cannot tell."""
    start, end, text = label
    words, tones, breaks = (scorer.tier(reference, tier) for tier in ("words", "tones", "breaks"))
    word = next((word for word in words if word[0] <= (start + end) / 2 < word[1]), None)
    final = tones[-1][2] if tones and tones[-1][2] in ("H%", "L%") else None
    has_accents = any("*" in tone for _, _, tone in tones)
    if name == "phrase-boundary" and breaks:
        return not any(abs(time - start) <= 0.2 and level >= "2" for time, _, level in breaks)
    if name == "pbi" and breaks and not is_last:
        return next(((level >= "2") != (text >= "2") for time, _, level in breaks if abs(time - start) < 0.005), None)
    if name == "ipo" and (movements := scorer.tier(reference, "movements")):
        return not any(true == text and first < end and start < last for first, last, true in movements)
    if name == "ipo" and is_last and final:
        return (text in scorer.RISES) != (final == "H%")
    if name == "prominence" and word and has_accents:
        return (float(text) >= 0.5) != bool(scorer.starred(word, tones))
    if name == "auto-tones" and "*" in text and word and has_accents:
        return without_downstep(scorer.starred(word, tones) or "") != without_downstep(text)
    if name == "auto-tones" and is_last and final:
        return not text.endswith(final)
    return None


def final_tone_confidence(scorer: Any, corpus: Path, rows: list[dict[str, Any]]) -> str:
    """The share of the recordings whose last tone has a confidence of 0.9 or more, and how many of those are right."""
    finals = {row["file"]: row for row in rows}
    right = [
        row["label"].endswith(scorer.tier(corpus / f"{name}.TextGrid", "tones")[-1][2])
        for name, row in finals.items()
        if row["confidence"] >= 0.9
    ]
    return f"{len(right) / len(finals):.0%} of the final tones are sure, and {np.mean(right):.1%} of those are right"


def main(folder: Path, scratch: Path) -> None:
    scorer = load_scorer(folder)
    of_recordings, recordings = Counter[str](), 0
    of_labels: dict[str, list[tuple[bool, bool | None]]] = defaultdict(list)
    for name, options in CORPORA.items():
        corpus, results = folder / "corpora" / name, scratch / name
        unseeded = {"tones_tier": "none", "breaks_tier": "none"}
        tables = praat_prosody.analyse_corpus(
            corpus, results, also="prominence,tones", doubts_per_minute=1000, **unseeded, **options
        ).tables
        doubts = [row["doubts"] for row in tables["recordings"] if row["doubts"]]
        recordings += len(tables["recordings"])
        of_recordings.update(map(kind_of_doubt, doubts))
        print(f"{name}: {len(doubts)} of {len(tables['recordings'])}", dict(Counter(map(kind_of_doubt, doubts))))
        if name == "english-tunes":
            print(f"{name}: {final_tone_confidence(scorer, corpus, tables['tones'])}")
        for reference in sorted(corpus.glob("*.TextGrid")):
            labels = list(labels_and_doubts(scorer, results / reference.name))
            lasts = {tier: label for tier, label, _ in labels}
            for tier, label, is_doubted in labels:
                verdict = is_wrong(scorer, reference, tier, label, is_last=label is lasts[tier])
                of_labels[tier].append((is_doubted, verdict))
    for kind, count in of_recordings.most_common():
        print(f"{count / recordings:.1%} of {recordings} recordings have first: {kind}")
    for tier, labels_of_tier in of_labels.items():
        line = f"{tier}: {np.mean([doubted for doubted, _ in labels_of_tier]):.0%} of {len(labels_of_tier)} are doubted"
        for is_doubted, which in ((True, "doubted"), (False, "others")):
            if wrong := [wrong for doubted, wrong in labels_of_tier if doubted == is_doubted and wrong is not None]:
                line += f"; wrong are {np.mean(wrong):.0%} of {len(wrong)} {which}"
        print(line)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))

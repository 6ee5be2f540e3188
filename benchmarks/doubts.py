"""How often each doubt is raised on clean speech, and how often it is right where people's labels can tell."""

import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import praat_prosody
from benchmarks.corpora import FALLS, RISES, accent_in, arguments, labels
from praat_prosody.analyses.tones.labelling import without_downstep
from praat_prosody.formats.tiers import Mark
from tools.data_sets import present

# The clean corpora, with the options that they need. english-timit is left out, since a third of it holds static.
CORPORA: dict[str, dict[str, Any]] = {
    "english-tunes": {"per_speaker": True, "speaker_from": r"_(\d+)_"},
    "dutch-todi": {"tones_dialect": "todi"},
    **{name: {} for name in ("english-bestiary", "english-derry", "english-emu", "german-gtobi", "japanese-jsut")},
    **{name: {} for name in ("mandarin-magicdata", "russian-read", "laryngograph", "varied-movements")},
}
TIERS = ("phrase-boundary", "fujisaki-phrase", "fujisaki-accent", "pbi", "ipo", "prominence", "auto-tones")


def kind_of_doubt(text: str) -> str:
    """The first words of a doubt about a recording, without its numbers."""
    return " ".join(re.sub(r"[\d.%]+", "", text).split()[:5])


def labels_and_doubts(result: Path) -> Iterator[tuple[str, Mark, bool]]:
    """Each label of the result with the name of its tier, and whether it has a doubt."""
    doubts = labels(result, "prosody-doubts")
    for name in TIERS:
        for start, end, text in labels(result, name):
            if name != "ipo" or text in RISES | FALLS:
                near = (doubt for time, _, doubt in doubts if start - 0.01 <= time <= end + 0.01)
                yield name, Mark(start, end, text), any(f"[{text}]" in doubt for doubt in near)


def is_wrong(reference: Path, name: str, label: Mark, *, is_last: bool) -> bool | None:
    """Whether a label disagrees with the corpus's own; None if those cannot tell."""
    start, end, text = label
    words, tones, breaks = (labels(reference, tier) for tier in ("words", "tones", "breaks"))
    word = next((word for word in words if word.start <= (start + end) / 2 < word.end), None)
    final = tones[-1].text if tones and tones[-1].text in ("H%", "L%") else None
    has_accents = any("*" in tone for _, _, tone in tones)
    if name == "phrase-boundary" and breaks:
        return not any(abs(time - start) <= 0.2 and level >= "2" for time, _, level in breaks)
    if name == "pbi" and breaks and not is_last:
        return next(((level >= "2") != (text >= "2") for time, _, level in breaks if abs(time - start) < 0.005), None)
    if name == "ipo" and (movements := labels(reference, "movements")):
        return not any(true == text and first < end and start < last for first, last, true in movements)
    if name == "ipo" and is_last and final:
        return (text in RISES) != (final == "H%")
    if name == "prominence" and word and has_accents:
        return (float(text) >= 0.5) != bool(accent_in(word, tones))
    if name == "auto-tones" and "*" in text and word and has_accents:
        return without_downstep(accent_in(word, tones) or "") != without_downstep(text)
    if name == "auto-tones" and is_last and final:
        return not text.endswith(final)
    return None


def final_tone_confidence(corpus: Path, rows: list[dict[str, Any]]) -> str:
    """The share of the recordings whose last tone has a confidence of 0.9 or more, and how many of those are right."""
    finals = {row["file"]: row for row in rows}
    right = [
        row["label"].endswith(labels(corpus / f"{name}.TextGrid", "tones")[-1].text)
        for name, row in finals.items()
        if row["confidence"] >= 0.9
    ]
    return f"{len(right) / len(finals):.0%} of the final tones are sure, and {np.mean(right):.1%} of those are right"


def main(folder: Path, scratch: Path) -> None:
    of_recordings, recordings = Counter[str](), 0
    of_labels: dict[str, list[tuple[bool, bool | None]]] = defaultdict(list)
    for corpus in present(folder, CORPORA):
        name, results, options = corpus.name, scratch / corpus.name, CORPORA[corpus.name]
        unseeded = {"tones_tier": "none", "breaks_tier": "none"}
        tables = praat_prosody.analyse_corpus(
            corpus, results, also="prominence,tones", doubts_per_minute=1000, **unseeded, **options
        ).tables
        doubts = [row["doubts"] for row in tables["recordings"] if row["doubts"]]
        recordings += len(tables["recordings"])
        of_recordings.update(map(kind_of_doubt, doubts))
        print(f"{name}: {len(doubts)} of {len(tables['recordings'])}", dict(Counter(map(kind_of_doubt, doubts))))
        if name == "english-tunes":
            print(f"{name}: {final_tone_confidence(corpus, tables['tones'])}")
        for reference in sorted(corpus.glob("*.TextGrid")):
            found = list(labels_and_doubts(results / reference.name))
            lasts = {tier: label for tier, label, _ in found}
            for tier, label, is_doubted in found:
                verdict = is_wrong(reference, tier, label, is_last=label is lasts[tier])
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
        main(arguments(__doc__).parse_args().folder, Path(temporary))

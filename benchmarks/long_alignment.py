"""The aligner's speed and memory on Debian's festvox-ru, and what a long transcript's faults cost. Linux only.

python -m benchmarks.long_alignment [--minutes 60]

The reference times follow from festvox-ru's own phone labels, which were aligned automatically too.
"""

import argparse
import csv
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile

from praat_prosody import align
from praat_prosody.formats.tiers import Mark
from tools.shipped_models.voices import TrainingRecording, festvox_recordings, festvox_texts

from .alignment import edge_errors, summary
from .speed import cpu_time, run_process, write_joined


def measure_sentences(recordings: Sequence[TrainingRecording], texts: dict[str, str]) -> None:
    """Print the CPU time that aligning takes per second of speech, sentence by sentence."""

    def work(some: Sequence[TrainingRecording]) -> None:
        for recording in some:
            align(recording.path, text=texts[recording.path.stem], language="ru")

    work(recordings[:1])
    seconds = sum(soundfile.info(recording.path).duration for recording in recordings)
    print(f"Single sentences: {cpu_time(lambda: work(recordings)) / seconds:.4f} CPU s per s, on {seconds:.0f} s")


def rows_of(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file."""
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def _whole_words(recording: TrainingRecording, text: str) -> list[Mark]:
    """The reference cuts words at their hyphens, so those parts are left out."""
    parts = {part for word in re.findall(r"\w+(?:-\w+)+", text.lower()) for part in word.split("-")}
    words = (Mark(word.start, word.end, re.sub(r"\W.*", "", word.label)) for word in recording.words)
    return [word for word in words if word.text not in parts]


def measure_join(
    recordings: Sequence[TrainingRecording], texts: dict[str, str], minutes: float, faults: Sequence[str], folder: Path
) -> None:
    """Print the cost, errors and reports of aligning `minutes` of joined recordings, with each of the `faults`.

    A fault concerns the twentieth of the sentences that follows the first third, or for a wrong transcript all.
    """
    starts = np.cumsum([0, *(soundfile.info(recording.path).duration for recording in recordings)])
    count = int(np.searchsorted(starts, 60 * minutes))
    sound = write_joined(recordings, starts[count], folder / "long.wav", 44_100, 2)
    sound.with_suffix(".TextGrid").unlink()
    lines = [texts[recording.path.stem] for recording in recordings]
    first = count // 3
    stop = first + count // 20
    transcripts = {
        "none": lines[:count],
        "text left out": [*lines[:first], *lines[stop:count]],
        "text added": [*lines[:first], *lines[count:][: stop - first], *lines[first:count]],
        "wrong transcript": [" ".join(line.split()[::-1]) for line in lines[:count]],
    }
    for fault in faults:
        sound.with_suffix(".txt").write_text("\n".join(transcripts[fault]), encoding="utf-8")
        command = ("align", sound, "-o", folder, "--language", "ru", "--tables", "--in-place")
        _, cpu, megabytes = run_process("-m", "praat_prosody", *command)
        sound.with_suffix(".TextGrid").unlink()
        reference = [
            Mark(start + word.start, start + word.end, word.text)
            for number, (start, recording) in enumerate(zip(starts[:count], recordings, strict=False))
            for word in _whole_words(recording, lines[number])
            if not (fault == "text left out" and first <= number < stop)
        ]
        words = [row | {"word": row["word"].lower()} for row in rows_of(folder / "aligned-words.csv")]
        errors = edge_errors(reference, words)
        print(f"{minutes:g} min, fault: {fault}. {cpu / starts[count]:.4f} CPU s per s, {megabytes:.0f} MB")
        print(f"  Word edges: {summary(errors)}; {np.mean(np.greater(errors, 0.5)):.2%} over 0.5 s")
        problems = rows_of(folder / "alignment-problems.csv")
        problems.sort(key=lambda row: (float(row["start"]) - float(row["end"])) - len(row["text"]) / 15)
        longest = "; ".join("{problem} from {start} to {end} s".format(**row) for row in problems[:3])
        print(f"  The fault is at {starts[first]:.1f} to {starts[stop]:.1f} s. {len(problems)} reports: {longest}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60, help="the long recording's length, up to 80")
    minutes = parser.parse_args().minutes
    recordings, texts = festvox_recordings(), festvox_texts()
    measure_sentences(recordings[:30], texts)
    with tempfile.TemporaryDirectory() as folder:
        measure_join(
            recordings, texts, minutes / 10, ["none", "text left out", "text added", "wrong transcript"], Path(folder)
        )
        measure_join(recordings, texts, minutes, ["text left out", "text added", "wrong transcript"], Path(folder))


if __name__ == "__main__":
    main()

"""Whether cost follows the work: many speakers, awkward texts, and an hour with its report. Linux only.

python -m benchmarks.scaling [--minutes 2 10] [--no-text] [--report-minutes 60]

The sound is the sentence in `examples`, said over and over. Each figure is printed beside its limit.
"""

import argparse
import contextlib
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from benchmarks.speed import cpu_time, run_process
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.analyses.tones.rules import read_rules
from praat_prosody.annotations.labels import find_vowels, number_in
from praat_prosody.annotations.word_forms import disfluencies
from praat_prosody.batch.options import read_options_file
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.pitch import read_pitch
from praat_prosody.formats.textgrid.files import read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Grid, Tier
from praat_prosody.formats.transcripts.lab import read_lab
from praat_prosody.prepare.alignment.text.conventions import CONVENTION_NAMES, PLAIN, Notation, recognised_convention
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.prepare.alignment.text.transcript_files import from_file
from praat_prosody.prepare.alignment.text.word_lists import read_pronunciations

EXAMPLE = Path(__file__).parents[1] / "examples" / "austen.wav"
FEW, MANY = 2, 20  # speakers
SHORT_TURN_WORDS = 5
# The musts: many speakers over few, twice the text over once, and the peak of an hour with its report.
MOST_CPU_RATIO, MOST_MEMORY_RATIO, MOST_PER_DOUBLING, MOST_MEGABYTES = 2.5, 1.5, 2.5, 700


def write_sound(path: Path, minutes: float, rate: int = 16_000, channels: int = 1) -> Tier:
    """Write the example over and over for about `minutes`, and give its words."""
    samples = soxr.resample(*soundfile.read(EXAMPLE), rate)
    duration = len(samples) / rate
    repeats = math.ceil(60 * minutes / duration)
    with soundfile.SoundFile(path, "w", rate, channels, "PCM_16") as file:
        for _ in range(repeats):
            file.write(np.outer(samples, [0.9, 0.7][:channels]))
    sentence = read_textgrid(EXAMPLE.with_suffix(".TextGrid")).tiers[0].labelled
    words = [(n * duration + start, n * duration + end, text) for n in range(repeats) for start, end, text in sentence]
    return Tier.of_intervals("words", words).fitted(0, repeats * duration)


def write_turns(path: Path, words: Tier, speakers: int, words_per_turn: int) -> None:
    """Write a TextGrid with a word tier for each of the speakers, who take turns."""
    spoken = words.labelled
    tiers = []
    for speaker in range(speakers):
        speaker_words = [word for place, word in enumerate(spoken) if place // words_per_turn % speakers == speaker]
        tiers.append(Tier.of_intervals(f"S{speaker + 1} - words", speaker_words).fitted(words.start, words.end))
    write_textgrid(Grid(words.start, words.end, tuple(tiers)), path)


def beside_limit(value: float, most: float, unit: str = "x", digits: int = 2) -> str:
    """A figure beside its limit."""
    return f"{value:.{digits}f} {unit} (at most {most:g}{'' if value <= most else ': FAILS'})"


def analyse(*arguments: object) -> tuple[float, float]:
    """The CPU seconds and peak megabytes of `praat-prosody analyse` with these arguments."""
    return run_process("-m", "praat_prosody", "analyse", *arguments)[1:]


def measure_speakers(folder: Path, minutes: float) -> None:
    """Print the cost of `MANY` speakers over that of `FEW`, for analysing a dialogue and for reading its results."""
    sound = folder / "dialogue.wav"
    words = write_sound(sound, minutes)
    for turns, words_per_turn in (("short", SHORT_TURN_WORDS), ("long", len(words.labelled) // MANY)):
        costs: dict[str, list[tuple[float, float]]] = {"analysing": [], "reading again": []}
        for speakers in (FEW, MANY):
            write_turns(sound.with_suffix(".TextGrid"), words, speakers, words_per_turn)
            with tempfile.TemporaryDirectory(dir=folder) as out:
                common = (sound, "--all-speakers", "--tables", "-o")
                kept = ("--textgrid", Path(out, "first", "dialogue.TextGrid"), "--existing-tiers", "keep")
                costs["analysing"].append(analyse(*common, Path(out, "first")))
                costs["reading again"].append(analyse(*common, Path(out, "second"), *kept))
        for task, ((few_cpu, few_megabytes), (cpu, megabytes)) in costs.items():
            print(f"{minutes:g} min, {turns} turns, {task}, {MANY} speakers over {FEW}:")
            print(f"  CPU {cpu:.1f} over {few_cpu:.1f} s: {beside_limit(cpu / few_cpu, MOST_CPU_RATIO)}")
            print(f"  memory {megabytes:.0f} over {few_megabytes:.0f} MB:", end=" ")
            print(beside_limit(megabytes / few_megabytes, MOST_MEMORY_RATIO))


class Reader(NamedTuple):
    """A kind of text. Each of its `frames` is a file's content, with @ where a long run of something goes."""

    suffix: str
    read: Callable[[Path], object]
    frames: tuple[str, ...]


def read_transcript(path: Path) -> None:
    """Read a transcript of any kind, and cut it into words."""
    transcript = from_file(path, None, is_chosen=True)
    for cue in transcript.cues if transcript else ():
        recognised_convention(cue.text, Notation())
        for convention in (PLAIN, *CONVENTION_NAMES):
            tokenise(cue.text, notation=Notation(convention))


def read_label(path: Path) -> None:
    """Read a file's whole text as the label of a word, a phone and a number."""
    label = path.read_text(encoding="utf-8")
    disfluencies([label]), find_vowels([label]), number_in(label)


_CUE = "00:00:01.000 --> 00:00:02.000\n"
_GRID = '"ooTextFile"\n"TextGrid"\n0 1 <exists> 1 "IntervalTier" "words" 0 1 1\n'
READERS = {
    "transcripts": Reader(".txt", read_transcript, ("a\n@a", "'a@a")),
    "subtitles": Reader(".vtt", read_transcript, (f"WEBVTT\n\n{_CUE}<v @a", f"WEBVTT\n\nNOTE a@a\n\n{_CUE}a")),
    "JSON": Reader(".json", read_transcript, ('{"segments": [{"text": "a@a"}]}', '{"words"@: []}')),
    ".lab files": Reader(".lab", read_lab, ("0 1 a@a", "0 @a")),
    "pronunciations": Reader(".txt", read_pronunciations, ("a@a\ta", "a\ta@a")),
    "tables": Reader(".tsv", read_rules, ("kind\tlabel\twhen\naccent\tH*\tstep<@a", "@a")),
    "TextGrids": Reader(".TextGrid", read_textgrid, (_GRID + '0 1 "a@a"', _GRID + '@a 1 "a"')),
    "F0 lists": Reader(".f0_ascii", read_pitch, ("@100 1", "100 1@a")),
    ".PAC files": Reader(".PAC", read_pac, ("a@a",)),
    "options files": Reader(".toml", read_options_file, ("@tables = true", 'words_tier = "@"')),
    "labels": Reader(".txt", read_label, ("a@a", "@a")),
}
RUNS = (
    *("\n", " \n", " ", "\t", "a", "a ", "1", "1 ", "1\n", ".", ",", "-", "'", '"'),
    *("(", "[ ", "<", "{\\", "<v ", "<i ", "<rt>", "A: a\n", f"\n{_CUE}a\n"),
)
_SMALL_TEXT, _DOUBLINGS = 5_000, 3  # in characters
# A reading that takes fewer CPU seconds than this cannot be timed.
_MEASURABLE = 0.002


def reading_time(reader: Reader, text: str, folder: Path) -> float:
    """The least CPU seconds, of three tries, in which a text is read or refused."""
    path = folder / f"text{reader.suffix}"
    path.write_text(text, encoding="utf-8")

    def read() -> None:
        with contextlib.suppress(ProsodyError):
            reader.read(path)

    return max(min(cpu_time(read) for _ in range(3)), _MEASURABLE)


def measure_text(folder: Path) -> None:
    """Print for each kind of text by how much, at worst, the time grows when a run in it is doubled."""
    for name, reader in READERS.items():
        growth: dict[str, float] = {}
        for frame in reader.frames:
            for run in RUNS:
                counts = (_SMALL_TEXT // len(run), _SMALL_TEXT // len(run) * 2**_DOUBLINGS)
                small, large = (reading_time(reader, frame.replace("@", run * count), folder) for count in counts)
                growth[run] = max(growth.get(run, 0.0), (large / small) ** (1 / _DOUBLINGS))
        worst = max(growth, key=growth.__getitem__)
        print(f"Twice the text in {name}, at worst with {worst!r}: {beside_limit(growth[worst], MOST_PER_DOUBLING)}")


def measure_report(folder: Path, minutes: float) -> None:
    """Print the peak memory for one speaker's long recording with --report."""
    sound = folder / "long.wav"
    words = write_sound(sound, minutes, 44_100, 2)
    write_textgrid(Grid(words.start, words.end, (words,)), sound.with_suffix(".TextGrid"))
    cpu, megabytes = analyse(sound, "--report", "-o", folder / "long")
    written = sum(path.stat().st_size for path in (folder / "long").rglob("*") if path.is_file()) / 2**20
    print(f"{minutes:g} min at 44.1 kHz stereo with --report ({cpu:.0f} CPU s, {written:.0f} MB written):", end=" ")
    print(f"peak memory {beside_limit(megabytes, MOST_MEGABYTES, 'MB', 0)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, nargs="*", default=[2, 10], help="the dialogues' lengths, if any")
    parser.add_argument("--no-text", action="store_true", help="leave out the texts")
    parser.add_argument("--report-minutes", type=float, default=60, help="the report's length; 0 leaves it out")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for minutes in arguments.minutes:
            measure_speakers(Path(folder), minutes)
        if arguments.report_minutes:
            measure_report(Path(folder), arguments.report_minutes)
        # The texts come last, since a child's peak memory starts from that of this process.
        if not arguments.no_text:
            measure_text(Path(folder))


if __name__ == "__main__":
    main()

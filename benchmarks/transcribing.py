"""--transcribe: the words that it gets right, its confidence, and its speed and memory. Linux only.

python -m benchmarks.transcribing FOLDER [words] [boundaries] [short] [hour] [--model NAME]

FOLDER holds score.py, conditions.py and corpora/. The hour is from Debian's festvox-ru.
"""

import argparse
import os
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from benchmarks.accuracy import Run, load_scorer, scored
from benchmarks.speed import run_process, write_joined
from praat_prosody.speech.options import WhisperOptions
from praat_prosody.speech.whisper.files import model_folder
from tools.shipped_models.voices import festvox_recordings

EVERYTHING = "--transcribe --breaks-method whisper --boundaries-method whisper --also prominence,tones,measures"


def has_static(path: Path) -> bool:
    """Whether a recording has the bursts of static that are a fault of this copy of TIMIT."""
    samples = np.abs(soundfile.read(path)[0])
    return bool(np.mean(samples > 0.5 * samples.max()) >= 0.02)


def measure_words(folder: Path, model: str) -> None:
    """Print the share of words that are recognised and well timed, and how often a word of some confidence is so."""
    scorer = load_scorer(folder)

    def figures(pairs: list[tuple[Path, Path]]) -> dict[str, Any]:
        whole = [pair for pair in pairs if not has_static(pair[0].with_suffix(".flac"))]
        by_confidence = defaultdict(list)
        for reference, result in pairs:
            errors = scorer.word_errors([(result, reference)])
            for error, (_, _, text) in zip(errors, scorer.tier(result, "alignment-confidence"), strict=False):
                by_confidence[np.digitize(float(text), (0.5, 0.9))].append(error is not None and max(error) <= 0.1)
        right = {f"right_in_third_{n}": (np.mean(own), len(own)) for n, own in sorted(by_confidence.items())}
        return scorer.transcribe(pairs) | {"without_static": list(scorer.transcribe(whole).values())} | right

    scorer.TASKS["transcribe"] = figures
    for corpus, flags in (("english-timit", ""), ("dutch-todi", "--language nl")):
        run = Run(corpus, "", f"{flags} --whisper-model {model}")
        print(corpus, scorer.show(scored(scorer, "transcribe", folder, run)), flush=True)


def measure_boundaries(folder: Path, model: str) -> None:
    """Print the F1 of boundaries from the sound alone."""
    scorer = load_scorer(folder)
    for corpus, language in (("dutch-todi", "nl"), ("mandarin-magicdata", "zh")):
        run = Run(corpus, "", f"--transcribe --language {language} --boundaries-method whisper --whisper-model {model}")
        print(corpus, scorer.show(scored(scorer, "boundaries", folder, run)), flush=True)


def print_cost(title: str, sounds: Path, model: str) -> None:
    """Print what transcribing and all analyses cost for a folder. A home folder of its own has no saved texts."""
    seconds = sum(soundfile.info(path).duration for path in sounds.iterdir())
    model, os.environ["HOME"] = str(model_folder(model)), str(sounds.parent)
    flags = [*EVERYTHING.split(), "--whisper-model", model, "--jobs", 1]
    wall, _, megabytes = run_process("-m", "praat_prosody", "analyse", sounds, "-o", sounds.with_name("out"), *flags)
    print(f"{title}: {wall / seconds:.2f} s per s on one core; the first process has {megabytes:.0f} MB", flush=True)


def measure_short(folder: Path, model: str) -> None:
    """The cost for sentences of 3 s."""
    with tempfile.TemporaryDirectory() as scratch:
        sounds, audio_alone = Path(scratch, "in"), shutil.ignore_patterns("*.txt", "*.TextGrid")
        shutil.copytree(folder / "corpora" / "english-timit", sounds, ignore=audio_alone)
        print_cost("Sentences", sounds, model)


def measure_hour(folder: Path, model: str) -> None:
    """The cost for an hour."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in").mkdir()
        path = write_joined(festvox_recordings(), 3600, Path(scratch, "in", "hour.wav"), 44_100, 1)
        path.with_suffix(".TextGrid").unlink()
        print_cost("An hour", path.parent, model)


MEASURES = {"words": measure_words, "boundaries": measure_boundaries, "short": measure_short, "hour": measure_hour}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("measures", nargs="*", default=list(MEASURES))
    parser.add_argument("--model", default=WhisperOptions().whisper_model)
    given = parser.parse_args()
    for name in given.measures:
        MEASURES[name](given.folder.absolute(), given.model)

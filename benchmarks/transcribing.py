"""--transcribe: the words that it gets right, its confidence, and its speed and memory. Linux only."""

import os
import shutil
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.corpora import arguments, has_static, labels, recordings
from benchmarks.measures import transcribed_words, word_errors
from benchmarks.scoring import Run, results_of, scored, shown
from benchmarks.speed import run_process, write_joined
from praat_prosody.speech.options import WhisperOptions
from praat_prosody.speech.whisper.files import model_folder
from tools.data_sets import present
from tools.shipped_models.voices import festvox_recordings

EVERYTHING = "--transcribe --breaks-method whisper --boundaries-method whisper --also prominence,tones,measures"
# The language of english-timit is left for Whisper to detect.
LANGUAGES = {"english-timit": "", "dutch-todi": "--language nl", "mandarin-magicdata": "--language zh"}
BANDS = (0.0, 0.5, 0.9)


def print_confidence(corpus: Path, results: Path) -> None:
    """Print for each band of confidence how many of its words are right, with both edges within 0.1 s."""
    confidences, is_right = [], []
    for path in recordings(corpus):
        confidences += [float(mark.text) for mark in labels(results / path.name, "alignment-confidence")]
        errors = word_errors(labels(results / path.name, "words"), labels(path, "words"))
        is_right += (errors.max(axis=1) <= 0.1).tolist()
    bands = np.digitize(confidences, BANDS) - 1
    for band in np.unique(bands):
        right = np.array(is_right)[bands == band]
        print(f"  confidence from {BANDS[band]}: {right.mean():.0%} of {len(right)} words are right", flush=True)


def measure_words(corpus: Path, model: str) -> None:
    """Print the share of words that are recognised and well timed."""
    run = Run("transcribe", corpus.name, "", f"{LANGUAGES[corpus.name]} --whisper-model {model}")
    clean = [path for path in recordings(corpus) if not has_static(soundfile.read(path)[0])]
    with results_of(run, corpus) as results:
        print(f"{run}: {shown(transcribed_words(corpus, results))}")
        if corpus.name == "english-timit":
            print(f"  the {len(clean)} recordings without static: {shown(transcribed_words(corpus, results, clean))}")
        print_confidence(corpus, results)


def measure_boundaries(corpus: Path, model: str) -> None:
    """Print the F1 of boundaries from the sound alone."""
    flags = f"--transcribe {LANGUAGES[corpus.name]} --boundaries-method whisper --whisper-model {model}"
    run = Run("boundaries", corpus.name, "", flags)
    print(f"{run}: {shown(scored(run, corpus))}", flush=True)


def print_cost(title: str, sounds: Path, model: str) -> None:
    """Print what transcribing and all analyses cost for a folder. A home folder of its own has no saved texts."""
    seconds = sum(soundfile.info(path).duration for path in sounds.iterdir())
    model, os.environ["HOME"] = str(model_folder(model)), str(sounds.parent)
    flags = [*EVERYTHING.split(), "--whisper-model", model, "--jobs", 1]
    wall, _, megabytes = run_process("-m", "praat_prosody", "analyse", sounds, "-o", sounds.with_name("out"), *flags)
    print(f"{title}: {wall / seconds:.2f} s per s on one core; the first process has {megabytes:.0f} MB", flush=True)


def measure_short(corpus: Path, model: str) -> None:
    """The cost for sentences of 3 s."""
    with tempfile.TemporaryDirectory() as scratch:
        sounds, audio_alone = Path(scratch, "in"), shutil.ignore_patterns("*.txt", "*.TextGrid")
        shutil.copytree(corpus, sounds, ignore=audio_alone)
        print_cost("Sentences", sounds, model)


def measure_hour(festvox: Path, model: str) -> None:
    """The cost for an hour."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in").mkdir()
        path = write_joined(festvox_recordings(festvox), 3600, Path(scratch, "in", "hour.wav"), 44_100, 1)
        path.with_suffix(".TextGrid").unlink()
        print_cost("An hour", path.parent, model)


# Each part of this benchmark, with its corpora.
PARTS = {
    "words": (measure_words, ["english-timit", "dutch-todi"]),
    "boundaries": (measure_boundaries, ["dutch-todi", "mandarin-magicdata"]),
    "short": (measure_short, ["english-timit"]),
    "hour": (measure_hour, ["festvox-ru"]),
}


def main() -> None:
    parser = arguments(__doc__, PARTS)
    parser.add_argument("--model", default=WhisperOptions().whisper_model)
    given = parser.parse_intermixed_args()
    for measure, names in map(PARTS.__getitem__, given.parts):
        for corpus in present(given.folder, names):
            measure(corpus, given.model)


if __name__ == "__main__":
    main()

"""Rebuild the shipped models. docs/models.md says what they learn from and what must be installed."""

import argparse
import contextlib
import sys
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits

from praat_prosody.analyses.boundaries.analysis import SHIPPED_BOUNDARY_MODEL
from praat_prosody.analyses.breaks.analysis import SHIPPED_BREAK_MODEL
from praat_prosody.analyses.ipo.analysis import SHIPPED_IPO_MODELS
from praat_prosody.analyses.ipo.fitting import fit_recogniser
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.models import write_model
from praat_prosody.speech.detector import SHIPPED_DETECTOR

from . import label_corpora
from .clean_speech import CleanSpeech, clean_speech
from .detector_examples import Batch, example_batch
from .phrased_speech import observe_phrasing
from .phrasing import fit_phrasing
from .resynthesis import labelled_examples
from .voices import TrainingRecording, asterisk_recordings, festvox_recordings, speechocean_recordings, wideband_prompts

FESTVOX_CREDIT = "festvox-ru, Copyright (c) 2005 Nickolay V. Shmyrev, BSD-like licence; recordings modified"
VOICE_CREDITS = (
    FESTVOX_CREDIT,
    "Asterisk core sounds by Allison Smith and June Wallack (CC BY-SA 3.0), Carlo Flora and Maxim (CC BY 3.0); altered",
    "speechocean762 (Zhang et al., Interspeech 2021), free for commercial and non-commercial use; modified",
)
PHRASING_CREDITS = (
    *VOICE_CREDITS,
    "Rhapsodie treebank (Rhapsodie project; SUD_French-Rhapsodie), CC BY-SA 4.0",
    "jsut-label by Tomoki Koriyama and Shinnosuke Takamichi, CC BY-SA 4.0",
)
IPO_CREDITS = (
    FESTVOX_CREDIT,
    "Asterisk core sounds by Allison Smith and June Wallack (CC BY-SA 3.0) and Carlo Flora (CC BY 3.0); resynthesised",
)
LICENCE = "CC BY-SA 4.0"
# Each batch is 48 s of speech.
DETECTOR_BATCHES, DETECTOR_EPOCHS = 1700, 14


def _each(function: Callable[[Any, int], Any], items: Sequence[Any]) -> list[Any]:
    return Parallel(-1)(delayed(function)(item, seed) for seed, item in enumerate(items))


def _target(shipped: Path, folder: Path | None) -> Path:
    return shipped if folder is None else folder / shipped.name


@contextlib.contextmanager
def _speechocean(archive: Path | None) -> Iterator[list[TrainingRecording]]:
    with tempfile.TemporaryDirectory() as folder:
        if archive:
            try:
                with tarfile.open(archive) as tar:
                    for member in tar:
                        if file := tar.extractfile(member):
                            Path(folder, Path(member.name).name).write_bytes(file.read())
            except (OSError, tarfile.TarError) as cause:
                raise ProsodyError(f"{archive} cannot be read ({cause}). Give a tar archive of recordings.") from None
        yield speechocean_recordings(Path(folder)) if archive else []


def _detector_batches(voices: Sequence[Sequence[CleanSpeech]], seeds: Sequence[int]) -> list[Batch]:
    return [example_batch(voices, seed) for seed in seeds]


def build_detector(speechocean: Path, folder: Path | None) -> None:
    try:
        from .detector import fit_detector
    except ImportError:
        raise ProsodyError(
            'The detector needs PyTorch. In the project\'s folder, run: pip install ".[models]"'
        ) from None
    by_speaker = defaultdict(list)
    with _speechocean(speechocean) as sentences:
        recordings = festvox_recordings() + wideband_prompts() + sentences
        for recording, speech in zip(recordings, Parallel(-1)(map(delayed(clean_speech), recordings)), strict=True):
            if speech:
                by_speaker[recording.speaker].append(speech)
    # A voice with hundreds of recordings is drawn more often than one with three, but not a hundred times as often.
    voices = [own for own in by_speaker.values() for _ in range(round(1.5 * len(own) ** 0.5) if len(own) > 3 else 1)]
    shares = np.array_split(np.arange(DETECTOR_BATCHES), 2 * cpu_count())
    parts = Parallel(-1)(delayed(_detector_batches)(voices, share.tolist()) for share in shares)
    detector = fit_detector([batch for part in parts for batch in part], DETECTOR_EPOCHS)
    about = {"learned_from": VOICE_CREDITS, "licence": LICENCE, "labels": "measured on the clean recordings"}
    write_model(_target(SHIPPED_DETECTOR, folder), "detector", detector.to_json(), about)


def _in_rows(recordings: Sequence[TrainingRecording], count: int) -> list[list[TrainingRecording]]:
    """Each speaker's recordings, `count` at a time."""
    by_speaker = defaultdict(list)
    for recording in recordings:
        by_speaker[recording.speaker].append(recording)
    return [own[at : at + count] for own in by_speaker.values() for at in range(0, len(own), count)]


def build_phrasing(rhapsodie: Path, jsut: Path, speechocean: Path | None, folder: Path | None) -> None:
    french, japanese = list(label_corpora.rhapsodie(rhapsodie)), list(label_corpora.jsut(jsut))
    russian = _each(observe_phrasing, [[recording] for recording in festvox_recordings() if recording.words] * 2)
    with _speechocean(speechocean) as sentences:
        learners = _each(observe_phrasing, _in_rows(sentences, 3))
    prompts = _each(observe_phrasing, _in_rows(wideband_prompts(), 2)[::3])
    with threadpool_limits(1):
        boundaries, breaks = fit_phrasing(russian, prompts, learners, french, japanese)
    about = {"learned_from": PHRASING_CREDITS, "licence": LICENCE}
    write_model(_target(SHIPPED_BOUNDARY_MODEL, folder), "boundaries", boundaries.to_json(), about)
    write_model(_target(SHIPPED_BREAK_MODEL, folder), "breaks", breaks.to_json(), about)


def build_ipo(folder: Path | None) -> None:
    examples = _each(labelled_examples, festvox_recordings() * 3 + asterisk_recordings())
    about = {"learned_from": IPO_CREDITS, "licence": LICENCE, "labels": "generated by rule; the speech is synthetic"}
    # Least squares needs less data than the network, and degree 4 takes a tenth of the time of the paper's 5.
    for method, stride in (("network", 1), ("polynomial", 2)):
        with threadpool_limits(1):
            recogniser = fit_recogniser([both[method] for both in examples[::stride]], method, degree=4)
        write_model(_target(SHIPPED_IPO_MODELS / f"ipo-{method}.json", folder), "ipo", recogniser.to_json(), about)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m praat_prosody.training.shipped", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, help="default: each model's place in the package")
    models = parser.add_subparsers(dest="models", required=True)
    voices = "a tar archive of speechocean762's recordings, with an index.tsv of file and speaker"
    models.add_parser("detector", help="detector.json, on which the others rest").add_argument(
        "voices", type=Path, help=voices
    )
    phrasing = models.add_parser("phrasing", help="boundaries.json and breaks.json")
    phrasing.add_argument(
        "rhapsodie", type=Path, help="a tar archive of Rhapsodie's .conllu files with prosody and pauses"
    )
    phrasing.add_argument("jsut", type=Path, help="a tar archive of jsut-label's .lab files")
    phrasing.add_argument("voices", type=Path, nargs="?", help=f"{voices} (default: fewer voices)")
    models.add_parser("ipo", help="ipo-network.json and ipo-polynomial.json")
    given = parser.parse_args()
    try:
        if given.models == "ipo":
            build_ipo(given.output)
        elif given.models == "detector":
            build_detector(given.voices, given.output)
        else:
            build_phrasing(given.rhapsodie, given.jsut, given.voices, given.output)
    except ProsodyError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()

"""Rebuild the shipped models. docs/models.md says what they learn from and what must be installed."""

import argparse
import contextlib
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits

from praat_prosody.analyses.boundaries.cues import SHIPPED_BOUNDARY_MODEL
from praat_prosody.analyses.breaks.analysis import SHIPPED_BREAK_MODEL
from praat_prosody.analyses.fujisaki.certainty import SHIPPED_CALIBRATION
from praat_prosody.analyses.ipo.analysis import SHIPPED_IPO_MODELS
from praat_prosody.analyses.ipo.classifiers import TemporalClassifier
from praat_prosody.analyses.ipo.inventory import read_inventory
from praat_prosody.analyses.ipo.result import shipped_landmark_finder
from praat_prosody.analyses.ipo.training import IpoExample
from praat_prosody.analyses.prominence.accent_network import SHIPPED_ACCENT_NETWORK
from praat_prosody.analyses.prominence.model import SHIPPED_PROMINENCE_MODEL
from praat_prosody.analyses.wording import SHIPPED_WORDING_MODEL
from praat_prosody.arrays import FloatArray
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.models import write_model
from praat_prosody.speech.voice_activity import SHIPPED_DETECTOR

from . import label_corpora
from .accents.examples import accent_carrier, accent_examples, accent_repeats, carrier_sentences, with_words
from .accents.prominence import fit_shipped_prominence
from .certainty import Comparison, against_repeat, against_truth, fit_calibrations
from .detector.examples import Batch, CleanSpeech, clean_speech, example_batch
from .everything import rebuild_all
from .ipo.carriers import Carrier, carrier_of
from .ipo.examples import landmark_examples, movement_examples, movement_repeats
from .ipo.phone_times import with_exact_vowel_onsets, with_phone_times
from .phrasing.examples import phrasing_examples
from .phrasing.trees import fit_major, fit_phrasing
from .phrasing.wording import fit_wording, validate, validate_on_slovenian
from .repeats import measured_twice
from .rhapsodie import prominent_words, rhapsodie
from .rog import rog
from .voices import (
    ANY_TEXT,
    ENGLISH_VOICE,
    FESTVOX_CREDIT,
    FESTVOX_SPEAKER,
    LICENCE,
    VOICE_CREDITS,
    TrainingRecording,
    festvox_recordings,
    speechocean_recordings,
    transcribed_prompts,
    wideband_prompts,
)

RHAPSODIE_CREDIT = "Rhapsodie treebank (Rhapsodie project; SUD_French-Rhapsodie), CC BY-SA 4.0"
ROG_CREDIT = "ROG, a corpus of spoken Slovenian (Dobrovoljc, Verdonik and others; clarinsi/ROG), CC BY-SA 4.0"
PHRASING_CREDITS = (
    *VOICE_CREDITS,
    RHAPSODIE_CREDIT,
    "jsut-label by Tomoki Koriyama and Shinnosuke Takamichi, CC BY-SA 4.0",
)
MELODY_CREDITS = (FESTVOX_CREDIT, "Asterisk core sounds by Allison Smith (CC BY-SA 3.0); altered", VOICE_CREDITS[2])
# Each batch is 48 s of speech.
DETECTOR_BATCHES, DETECTOR_EPOCHS = 1700, 14
MELODIES_PER_CARRIER = 20


def _each(function: Callable[[Any, int], Any], items: Sequence[Any]) -> list[Any]:
    """`function(item, seed)` for each item, on all cores. The seed is the item's index."""
    return Parallel(-1)(delayed(function)(item, seed) for seed, item in enumerate(items))


def _usable(results: Sequence[Any]) -> list[Any]:
    return [result for result in results if result is not None]


def _target(shipped: Path, folder: Path | None) -> Path:
    """Where a model is written: over the shipped one, or under its name in `folder`."""
    return shipped if folder is None else folder / shipped.name


@contextlib.contextmanager
def _speechocean(archive: Path | None) -> Iterator[list[TrainingRecording]]:
    """The recordings of the archive, unpacked until the block ends; none without an archive."""
    with tempfile.TemporaryDirectory() as folder:
        yield speechocean_recordings(archive, Path(folder)) if archive else []


def _detector_batches(voices: Sequence[Sequence[CleanSpeech]], seeds: Sequence[int]) -> list[Batch]:
    return [example_batch(voices, seed) for seed in seeds]


def build_detector(speechocean: Path, folder: Path | None) -> None:
    """Write detector.json into `folder`, or into the package if that is None. So do the other builders."""
    from .detector.network import fit_detector

    by_speaker = defaultdict(list)
    with _speechocean(speechocean) as sentences:
        recordings = festvox_recordings() + wideband_prompts() + sentences
        for recording, speech in zip(recordings, Parallel(-1)(map(delayed(clean_speech), recordings)), strict=True):
            if speech:
                by_speaker[recording.speaker].append(speech)
    # A voice with hundreds of recordings is drawn more often than one with three, but not a hundred times as often.
    voices = []
    for utterances in by_speaker.values():
        draws = round(1.5 * len(utterances) ** 0.5) if len(utterances) > 3 else 1
        voices += [utterances] * draws
    shares = np.array_split(np.arange(DETECTOR_BATCHES), 2 * cpu_count())
    parts = Parallel(-1)(delayed(_detector_batches)(voices, share.tolist()) for share in shares)
    detector = fit_detector([batch for part in parts for batch in part], DETECTOR_EPOCHS)
    about = {"learned_from": VOICE_CREDITS, "licence": LICENCE, "labels": "measured on the clean recordings"}
    write_model(_target(SHIPPED_DETECTOR, folder), "detector", detector.to_json(), about)


def _in_groups(recordings: Sequence[TrainingRecording], count: int) -> list[list[TrainingRecording]]:
    """Each speaker's recordings, `count` at a time."""
    by_speaker = defaultdict(list)
    for recording in recordings:
        by_speaker[recording.speaker].append(recording)
    return [spoken[at : at + count] for spoken in by_speaker.values() for at in range(0, len(spoken), count)]


def build_phrasing(turns: Path, jsut: Path, speechocean: Path | None, units: Path | None, folder: Path | None) -> None:
    """Write boundaries.json, breaks.json and wording.json, and print their cross-validated figures."""
    french, japanese = list(rhapsodie(turns)), list(label_corpora.jsut(jsut))
    slovenian = list(rog(units)) if units else []
    russian = _each(phrasing_examples, [[recording] for recording in festvox_recordings() if recording.words] * 2)
    with _speechocean(speechocean) as sentences:
        learners = _each(phrasing_examples, _in_groups(sentences, 3))
    prompts = _each(phrasing_examples, _in_groups(wideband_prompts(), 2)[::3])
    with threadpool_limits(1):
        boundaries, breaks = fit_phrasing(russian, prompts, learners, french, japanese)
        wording = fit_wording(breaks.major, french, slovenian)
        validate(partial(fit_major, russian, prompts, learners), french, slovenian)
        if slovenian:
            validate_on_slovenian(breaks.major, french, slovenian)
    about = {"learned_from": PHRASING_CREDITS, "licence": LICENCE}
    write_model(_target(SHIPPED_BOUNDARY_MODEL, folder), "boundaries", boundaries.to_json(), about)
    write_model(_target(SHIPPED_BREAK_MODEL, folder), "breaks", breaks.to_json(), about)
    about["learned_from"] = (*PHRASING_CREDITS, *([ROG_CREDIT] if slovenian else []))
    write_model(_target(SHIPPED_WORDING_MODEL, folder), "wording", wording.to_json(), about)


def _timed_recordings(speechocean: Sequence[TrainingRecording]) -> list[TrainingRecording]:
    """All recordings whose phones are known or can be aligned."""
    prompts = transcribed_prompts([ENGLISH_VOICE], ANY_TEXT)
    english = Parallel(-1)(map(delayed(with_phone_times), [*speechocean, *prompts]))
    timed = festvox_recordings() + [recording for recording in english if recording]
    return Parallel(-1)(map(delayed(with_exact_vowel_onsets), timed))


def _landmark_examples(recording: TrainingRecording, seed: int) -> tuple[FloatArray, FloatArray]:
    """festvox-ru is half of the speech but only one voice, so the others get more copies."""
    return landmark_examples(recording, 1 if recording.speaker == FESTVOX_SPEAKER else 5, seed)


def _melodies(carrier: Carrier, seed: int) -> list[dict[str, IpoExample]]:
    """The examples of `MELODIES_PER_CARRIER` melodies on one carrier, each by the name of the method."""
    generator, inventory = np.random.default_rng(seed), read_inventory("german")
    return [movement_examples(carrier, inventory, generator) for _ in range(MELODIES_PER_CARRIER)]


def build_melody_models(speechocean: Path | None, folder: Path | None) -> None:
    """Write the two IPO recognisers."""
    from .ipo.networks import fit_finder, fit_movement_network, network_recogniser, polynomial_recogniser

    with _speechocean(speechocean) as sentences:
        recordings = _timed_recordings(sentences)
        finder = fit_finder(_each(_landmark_examples, recordings))
        # festvox-ru is half of the speech but only one voice, so the others are used twice.
        others = [recording for recording in recordings if recording.speaker != FESTVOX_SPEAKER]
        carriers = _usable(_each(lambda recording, seed: carrier_of(recording, finder, seed), recordings + others))
        repeats = _usable(_each(lambda recording, seed: movement_repeats(recording, finder, seed), recordings + others))
    about = {
        "learned_from": MELODY_CREDITS,
        "licence": LICENCE,
        "labels": "generated by rule; the melodies are synthetic",
    }
    examples = [example for part in _each(_melodies, carriers) for example in part]
    random.Random(0).shuffle(examples)
    for_network, for_polynomial = ([both[method] for both in examples] for method in ("network", "polynomial"))
    classifier = TemporalClassifier(finder, fit_movement_network(for_network, repeats))
    for recogniser in (network_recogniser(classifier, for_network), polynomial_recogniser(for_polynomial)):
        path = _target(SHIPPED_IPO_MODELS / f"ipo-{recogniser.method}.json", folder)
        write_model(path, "ipo", recogniser.to_json(), about)


def build_accent_models(turns: Path, speechocean: Path | None, folder: Path | None) -> None:
    """Write prominence.json; and with the voices of `speechocean`, the accent network listener.json."""
    about = {"learned_from": [RHAPSODIE_CREDIT], "licence": LICENCE}
    weights = fit_shipped_prominence(prominent_words(turns))
    write_model(_target(SHIPPED_PROMINENCE_MODEL, folder), "prominence", weights.to_json(), about)
    if speechocean:
        from .accents.network import fit_accent_network

        with tempfile.TemporaryDirectory() as unpacked:
            sentences = carrier_sentences(speechocean, Path(unpacked))
            recordings = _usable(_each(lambda sentence, _: with_words(sentence), sentences))
            carriers = _usable(_each(accent_carrier, recordings))
            repeats = _usable(_each(accent_repeats, recordings))
        examples = [example for part in _each(accent_examples, carriers) for example in part]
        random.Random(0).shuffle(examples)
        network = fit_accent_network(examples, repeats)
        about = {
            "learned_from": VOICE_CREDITS,
            "licence": LICENCE,
            "labels": "generated by rule; the tunes are synthetic",
        }
        write_model(_target(SHIPPED_ACCENT_NETWORK, folder), "listener", {"network": network.to_json()}, about)


def _against_truth(recording: TrainingRecording, seed: int) -> Comparison | None:
    carrier = carrier_of(recording, shipped_landmark_finder(), seed)
    return against_truth(carrier, seed) if carrier else None


def _against_repeat(recording: TrainingRecording, seed: int) -> list[Comparison]:
    repeat = measured_twice(recording, seed)
    return against_repeat(repeat, seed) if repeat else []


def build_certainty(speechocean: Path, folder: Path | None) -> None:
    """Write certainty.json. The search that it calibrates uses all the other models."""
    with tempfile.TemporaryDirectory() as unpacked:
        sentences = list(dict.fromkeys(carrier_sentences(speechocean, Path(unpacked))))
        recordings = _usable(_each(lambda sentence, _: with_words(sentence), sentences))
        made = _usable(_each(_against_truth, recordings))
        repeated = [comparison for both in _each(_against_repeat, recordings) for comparison in both]
    about = {
        "learned_from": VOICE_CREDITS,
        "licence": LICENCE,
        "labels": "the known commands of synthetic contours, and second fits to natural ones",
    }
    write_model(_target(SHIPPED_CALIBRATION, folder), "certainty", fit_calibrations(made, repeated), about)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m praat_prosody.training.shipped", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, help="default: each model's place in the package")
    models = parser.add_subparsers(dest="models", required=True)
    voices = "a tar archive of speechocean762's recordings, with an index.tsv of file, speaker and text"
    models.add_parser("detector", help="detector.json, on which the others rest").add_argument(
        "voices", type=Path, help=voices
    )
    phrasing = models.add_parser("phrasing", help="boundaries.json, breaks.json and wording.json")
    turns = "a tar archive of Rhapsodie's .conllu files with prosody and pauses"
    phrasing.add_argument("rhapsodie", type=Path, help=turns)
    phrasing.add_argument("jsut", type=Path, help="a tar archive of jsut-label's .lab files")
    phrasing.add_argument("voices", type=Path, nargs="?", help=f"{voices} (default: fewer voices)")
    phrasing.add_argument("--rog", type=Path, help="a tar archive of ROG's words as .tsv files (default: French alone)")
    ipo = models.add_parser("ipo", help="ipo-network.json and ipo-polynomial.json")
    ipo.add_argument("voices", type=Path, nargs="?", help=f"{voices} (default: fewer voices)")
    accents = models.add_parser("accents", help="prominence.json and listener.json")
    accents.add_argument("rhapsodie", type=Path, help=turns)
    accents.add_argument("voices", type=Path, nargs="?", help=f"{voices} (default: only prominence.json is made)")
    models.add_parser("certainty", help="certainty.json, which rests on the others").add_argument(
        "voices", type=Path, help=voices
    )
    models.add_parser("all", help="every model, in order, over those in the package").add_argument(
        "folder", type=Path, help="the data folder; see docs/data.md"
    )
    given = parser.parse_args()
    try:
        if given.models == "all":
            if given.output:
                parser.error("all cannot take --output, since each step needs the earlier models in the package")
            rebuild_all(given.folder)
        elif given.models == "ipo":
            build_melody_models(given.voices, given.output)
        elif given.models == "accents":
            build_accent_models(given.rhapsodie, given.voices, given.output)
        elif given.models == "certainty":
            build_certainty(given.voices, given.output)
        elif given.models == "detector":
            build_detector(given.voices, given.output)
        else:
            build_phrasing(given.rhapsodie, given.jsut, given.voices, given.rog, given.output)
    except ProsodyError as error:
        sys.exit(str(error))
    except ImportError as error:
        sys.exit(f'{error.name} is missing. In the project\'s folder, run: pip install ".[models]"')


if __name__ == "__main__":
    main()

"""Rebuild the aligner's phone network. docs/models.md says what it learns from and what must be installed."""

import argparse
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from joblib import Parallel, cpu_count, delayed

from praat_prosody.errors import ProsodyError
from praat_prosody.formats.models import write_model
from praat_prosody.prepare.alignment.acoustics.frame_scores import SHIPPED_PHONE_NETWORK

from ..shipped_models.voices import (
    LICENCE,
    VOICE_CREDITS,
    Sentence,
    festvox_sentences,
    learner_sentences,
    prompt_sentences,
)
from .examples import Example, Voices, example
from .labelling import LabelledSpeech, label

# Each clip is 5 s long.
CLIPS, EPOCHS = 10_000, 7
# Garbled speech teaches little about phones, so it joins only at the end.
GARBLED_CLIPS, FURTHER_EPOCHS = 2_500, 3
# Some texts differ from what is said, and learners misread. Of each source, this share with the worst fit is left out.
LEFT_OUT = 0.12
# A speaker with hundreds of recordings is drawn as often as this many with three.
DRAWS_OF_A_MAIN_VOICE = 45


def labelled_voices(sources: Sequence[Sequence[Sentence]]) -> Voices:
    """The labelled recordings of each speaker, without those that fit worst. A main voice is listed many times."""
    by_speaker: dict[str, list[LabelledSpeech]] = defaultdict(list)
    for sentences in sources:
        results = Parallel(-1)(map(delayed(label), sentences))
        labelled = [(speech, sentence) for speech, sentence in zip(results, sentences, strict=True) if speech]
        labelled.sort(key=lambda pair: pair[0].fit)
        for speech, sentence in labelled[int(LEFT_OUT * len(labelled)) :]:
            by_speaker[sentence.recording.speaker].append(speech)
    return [spoken for spoken in by_speaker.values() for _ in range(DRAWS_OF_A_MAIN_VOICE if len(spoken) > 20 else 1)]


def _examples(voices: Voices, seeds: range, *, is_garbled: bool = False) -> list[Example]:
    """An example for each seed, in their order. Each core gets one share, since the voices are large to send."""

    def of_share(share: list[int]) -> list[Example]:
        return [example(voices, seed, is_garbled=is_garbled) for seed in share]

    shares = Parallel(-1)(delayed(of_share)(share.tolist()) for share in np.array_split(seeds, cpu_count()))
    return [one for share in shares for one in share]


def build(archive: Path, target: Path) -> None:
    """Train the network and write it to `target`. `archive` is the tar archive of speechocean762."""
    prompts = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        learners = learner_sentences(archive, Path(folder))
        try:
            from .network import fit_phone_network
        except ImportError:
            raise ProsodyError('This needs PyTorch. In the project\'s folder, run: pip install ".[models]"') from None
        for sentence in prompt_sentences():
            prompts[sentence.language].append(sentence)
        voices = labelled_voices([learners, festvox_sentences()[::2], *prompts.values()])
    examples = _examples(voices, range(CLIPS))
    network = fit_phone_network(examples, EPOCHS)
    garbled = _examples(voices, range(CLIPS, CLIPS + GARBLED_CLIPS), is_garbled=True)
    network = fit_phone_network([*examples[::2], *garbled], FURTHER_EPOCHS, network)
    about = {"learned_from": VOICE_CREDITS, "licence": LICENCE, "labels": "aligned with CMU Sphinx's English model"}
    write_model(target, "phones", network.to_json(), about)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.phone_network", description=__doc__)
    parser.add_argument(
        "voices", type=Path, help="a tar archive of speechocean762, with index.tsv: file, speaker, text"
    )
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED_PHONE_NETWORK, help="default: in the package")
    given = parser.parse_args()
    try:
        build(given.voices, given.output)
    except ProsodyError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()

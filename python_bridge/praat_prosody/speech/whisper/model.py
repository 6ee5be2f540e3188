"""A Whisper model in memory, and the language that it hears."""

import functools
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import FloatArray, softmax
from ...errors import ModelError
from .files import WEIGHTS, model_folder
from .network import Decoder, Heard, Transformer
from .vocabulary import Vocabulary

_NUMBER_TYPES = {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}


class Whisper(NamedTuple):
    """A Whisper model."""

    network: Transformer
    vocabulary: Vocabulary

    def languages(self, heard: Heard) -> dict[str, float]:
        """The probability of each language, by Whisper's code for it."""
        if not self.vocabulary.is_multilingual:
            return {"en": 1.0}
        decoder, tokens = Decoder(self.network, heard), self.vocabulary.languages
        scores = decoder.log_probabilities(decoder.read(self.vocabulary.start(None))[-1])
        return dict(zip(tokens, softmax(scores[list(tokens.values())]).tolist(), strict=True))


def load_whisper(name: str) -> Whisper:
    """The model that --whisper-model names. A process keeps the last one that it has loaded."""
    return _load(model_folder(name))


@functools.lru_cache(1)
def _load(folder: Path) -> Whisper:
    try:
        config = json.loads((folder / "config.json").read_bytes())
        network = Transformer(_weights(folder / WEIGHTS), config["encoder_attention_heads"])
        vocabulary = Vocabulary(folder / "tokenizer.json")
        if len(network.weights["decoder.embed_tokens.weight"]) <= vocabulary.first_time:
            raise ValueError("its tokens are another model's")
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as cause:
        raise ModelError(
            f"The model in {folder} is damaged, or is not Whisper ({type(cause).__name__}: {cause}). Download it "
            "again, or give another with --whisper-model."
        ) from None
    return Whisper(network, vocabulary)


def _weights(path: Path) -> dict[str, FloatArray]:
    """The arrays of a safetensors file: the length of a JSON header, that header, and the numbers.

    The file is mapped and not read, so that all the workers of a batch share one copy in memory.
    """
    content = np.asarray(np.memmap(path, np.uint8, "r"))
    data_start = 8 + int.from_bytes(content[:8].tobytes(), "little")
    weights = {}
    for name, entry in json.loads(content[8 : min(data_start, 10**7)].tobytes()).items():
        if name.startswith("model."):
            first, stop = entry["data_offsets"]
            stored = content[data_start + first : data_start + stop].view(_NUMBER_TYPES[entry["dtype"]])
            if entry["dtype"] == "BF16":  # the upper half of a number in single precision
                stored = (stored.astype(np.uint32) << 16).view(np.float32)
            weights[name.removeprefix("model.")] = np.require(stored.reshape(entry["shape"]), np.float32, "A")
    return weights

"""Whisper's network: an encoder of up to 30 s of sound, and a decoder of its text (Radford et al. 2023, section 2.2).

It is computed with NumPy, from the weights as the Hugging Face hub has them. PyTorch would add gigabytes to the
installation, and has no current release for Intel Macs. CTranslate2 and ONNX Runtime need a converted copy of each
model, which takes PyTorch to make.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import BoolArray, FloatArray, IntArray, Seconds
from ...formats.audio.signal import HOP, SAMPLE_RATE

# Whisper hears this much at a time.
WINDOW: Seconds = 30.0
_WINDOW_FRAMES = 3000
_FFT_SIZE = 400
# The spectrum reaches this many powers of ten below its peak.
_DYNAMIC_RANGE = 8.0
# That floor gets this value, as in speech at a usual level. So the recording's level does not matter.
_SILENT_LEVEL = -0.7
# Of the silence after a sound, this many frames of 20 ms are encoded with it. Of the rest, one stands for so many.
_SILENT_FRAMES, _SILENCE_STEP = 30, 6
# Up to this many rows are multiplied with this many rows of weights at a time.
_FEW_ROWS, _BLOCK = 16, 64


class Memory(NamedTuple):
    """What one layer of attention can look at: its keys and values, each as (heads, positions, width of a head).

    Each of the last `silent` positions stands for `_SILENCE_STEP` frames.
    """

    keys: FloatArray
    values: FloatArray
    silent: int = 0

    def followed_by(self, other: "Memory") -> "Memory":
        """These positions, and then the other's."""
        return Memory(np.hstack([self.keys, other.keys]), np.hstack([self.values, other.values]), other.silent)

    def filled_up(self, silence: "Memory") -> "Memory":
        """These frames, and then those of a silent window that come after them."""
        first = -(-self.keys.shape[1] // _SILENCE_STEP)
        return self.followed_by(Memory(silence.keys[:, first:], silence.values[:, first:], silence.silent - first))


class Heard(NamedTuple):
    """An encoded sound: the `states` of its frames of 20 ms, and the memory of it for each layer of the decoder."""

    states: FloatArray
    memories: Sequence[Memory]


@dataclass(frozen=True, eq=False, repr=False)
class Transformer:
    """The `weights` by their names in Transformers, without "model.", and the number of attention `heads`."""

    weights: Mapping[str, FloatArray]
    heads: int

    @property
    def longest_text(self) -> int:
        """The number of tokens that the decoder can take."""
        return len(self.weights["decoder.embed_positions.weight"])

    def encode(self, samples: FloatArray) -> Heard:
        """Encode up to `WINDOW` of sound at 16 kHz.

        Whisper learned from windows filled up with silence, and fails without that. But the silence hardly depends on
        the sound before it, so it is encoded once, and a short sound costs little more than its share of a window.
        """
        spectrum = log_mel_spectrum(samples, self.weights["encoder.conv1.weight"].shape[1])
        frames = len(samples) // (2 * HOP) + _SILENT_FRAMES
        silence, silent_layers = self._silence
        heard, _ = self._encoded(self._convolved(spectrum[: 2 * frames + 2])[:frames], silent_layers)
        return Heard(heard.states, list(map(Memory.filled_up, heard.memories, silence.memories)))

    @property
    def silence(self) -> Heard:
        """A window with no sound."""
        return self._silence[0]

    @functools.cached_property
    def _silence(self) -> tuple[Heard, list[Memory]]:
        bands = self.weights["encoder.conv1.weight"].shape[1]
        inputs = self._convolved(np.full((_WINDOW_FRAMES, bands), _SILENT_LEVEL, np.float32))
        heard, layers = self._encoded(inputs[_SILENCE_STEP // 2 :: _SILENCE_STEP])

        def as_silent(memories: Sequence[Memory]) -> list[Memory]:
            return [memory._replace(silent=len(heard.states)) for memory in memories]

        return Heard(heard.states, as_silent(heard.memories)), as_silent(layers)

    def _convolved(self, spectrum: FloatArray) -> FloatArray:
        """The input of the encoder's first layer, with a row for every second frame of the spectrum."""
        for name, stride in (("encoder.conv1", 1), ("encoder.conv2", 2)):
            kernel = self.weights[f"{name}.weight"]
            patches = np.lib.stride_tricks.sliding_window_view(np.pad(spectrum, ((1, 1), (0, 0))), 3, axis=0)[::stride]
            rows = patches.reshape(len(patches), -1)
            spectrum = _gelu(rows @ kernel.reshape(len(kernel), -1).T + self.weights[f"{name}.bias"])
        return spectrum + self.weights["encoder.embed_positions.weight"][: len(spectrum)]

    def _encoded(self, states: FloatArray, silence: Sequence[Memory] = ()) -> tuple[Heard, list[Memory]]:
        """Run the encoder's layers, and give each one's memory too. Those of the `silence` fill up the window."""
        memories = []
        for number, layer in enumerate(self.layers("encoder")):
            normalised = self.normalised(f"{layer}.self_attn_layer_norm", states)
            memory = self.memory(f"{layer}.self_attn", normalised)
            memories.append(memory.filled_up(silence[number]) if silence else memory)
            states = states + self.attention(f"{layer}.self_attn", normalised, memories[-1])
            states += self.feed_forward(layer, states)
        states = self.normalised("encoder.layer_norm", states)
        for_decoder = [self.memory(f"{layer}.encoder_attn", states) for layer in self.layers("decoder")]
        return Heard(states, for_decoder), memories

    def layers(self, part: str) -> list[str]:
        """The names of the layers of the "encoder" or "decoder"."""
        count = sum(name.startswith(part) and name.endswith("fc1.bias") for name in self.weights)
        return [f"{part}.layers.{number}" for number in range(count)]

    def linear(self, name: str, inputs: FloatArray) -> FloatArray:
        """A linear layer, with its bias if it has one."""
        outputs = _product(inputs, self.weights[f"{name}.weight"])
        outputs += self.weights.get(f"{name}.bias", 0)
        return outputs

    def normalised(self, name: str, states: FloatArray) -> FloatArray:
        """Layer normalisation."""
        centred = states - states.mean(axis=1, keepdims=True)
        centred /= np.sqrt(np.square(centred).mean(axis=1, keepdims=True) + 1e-5)
        return centred * self.weights[f"{name}.weight"] + self.weights[f"{name}.bias"]

    def feed_forward(self, layer: str, states: FloatArray) -> FloatArray:
        """What the two linear layers at the end of a layer add to its states."""
        hidden = self.linear(f"{layer}.fc1", self.normalised(f"{layer}.final_layer_norm", states))
        return self.linear(f"{layer}.fc2", _gelu(hidden))

    def memory(self, name: str, states: FloatArray) -> Memory:
        """The keys and values of these states."""
        keys, values = (self._by_head(self.linear(f"{name}.{kind}_proj", states)) for kind in "kv")
        return Memory(keys, values)

    def attention(self, name: str, states: FloatArray, memory: Memory, visible: BoolArray | None = None) -> FloatArray:
        """Scaled dot-product attention. `visible` tells for each state which positions of the memory it may look at."""
        queries = self._by_head(self.linear(f"{name}.q_proj", states))
        queries *= queries.shape[2] ** -0.5
        found = []
        for query, keys, values in zip(queries, memory.keys, memory.values, strict=True):
            scores = query @ keys.T
            scores[:, len(keys) - memory.silent :] += math.log(_SILENCE_STEP)
            if visible is not None:
                scores[~visible] = -np.inf
            scores -= scores.max(axis=1, keepdims=True)
            # Weights below this do not count, and would slow the processor down.
            np.exp(np.maximum(scores, -60, out=scores), out=scores)
            found.append(scores @ values / scores.sum(axis=1, keepdims=True))
        return self.linear(f"{name}.out_proj", np.hstack(found))

    def _by_head(self, states: FloatArray) -> FloatArray:
        return np.ascontiguousarray(states.reshape(len(states), self.heads, -1).transpose(1, 0, 2))


class Decoder:
    """Reads the text of one encoded sound, some tokens at a time, and remembers what it has read."""

    def __init__(self, network: Transformer, heard: Heard) -> None:
        self._network, self._heard = network, heard.memories
        self._layers = network.layers("decoder")
        shape = (network.heads, 0, heard.states.shape[1] // network.heads)
        self._read = [Memory(np.empty(shape, np.float32), np.empty(shape, np.float32)) for _ in self._layers]

    def read(self, tokens: Sequence[int]) -> FloatArray:
        """Go on with these tokens. Gives the state after each, from which `log_probabilities` tells what follows."""
        network = self._network
        places = self._read[0].keys.shape[1] + np.arange(len(tokens))
        visible = np.arange(places[-1] + 1) <= places[:, None]
        states = network.weights["decoder.embed_tokens.weight"][list(tokens)]
        states += network.weights["decoder.embed_positions.weight"][places]
        for number, (layer, heard) in enumerate(zip(self._layers, self._heard, strict=True)):
            normalised = network.normalised(f"{layer}.self_attn_layer_norm", states)
            self._read[number] = self._read[number].followed_by(network.memory(f"{layer}.self_attn", normalised))
            states += network.attention(f"{layer}.self_attn", normalised, self._read[number], visible)
            normalised = network.normalised(f"{layer}.encoder_attn_layer_norm", states)
            states += network.attention(f"{layer}.encoder_attn", normalised, heard)
            states += network.feed_forward(layer, states)
        return network.normalised("decoder.layer_norm", states)

    def scores(self, state: FloatArray, tokens: Sequence[int] | IntArray) -> FloatArray:
        """The `log_probabilities` of a few tokens, but for a constant. This takes far less time."""
        return self._network.weights["decoder.embed_tokens.weight"][tokens] @ state

    def log_probabilities(self, states: FloatArray) -> FloatArray:
        """For each state, the natural logarithm of each token's probability of coming next."""
        scores = states @ self._network.weights["decoder.embed_tokens.weight"].T
        scores -= scores.max(axis=-1, keepdims=True)
        scores -= np.log(np.exp(np.maximum(scores, -60)).sum(axis=-1, keepdims=True))
        return scores


def log_mel_spectrum(samples: FloatArray, bands: int) -> FloatArray:
    """Whisper's input for a sound that is filled up with silence, as (frames of 10 ms, bands)."""
    frames = min(len(samples) // HOP + 3, _WINDOW_FRAMES)
    filled = np.pad(samples, (0, max(frames * HOP + _FFT_SIZE - len(samples), 0)))
    rows = np.lib.stride_tricks.sliding_window_view(np.pad(filled, (_FFT_SIZE // 2, 0), "reflect"), _FFT_SIZE)[::HOP]
    power = np.abs(np.fft.rfft(rows[:frames] * np.hanning(_FFT_SIZE + 1)[:-1])) ** 2
    levels = np.log10(np.maximum(power @ _mel_filters(bands), 1e-10))
    levels = np.maximum(levels - levels.max(), -_DYNAMIC_RANGE)
    spectrum = np.full((_WINDOW_FRAMES, bands), _SILENT_LEVEL, np.float32)
    spectrum[:frames] += (levels + _DYNAMIC_RANGE) / 4
    return spectrum


@functools.cache
def _mel_filters(bands: int) -> FloatArray:
    """Slaney's triangles of equal area, as (bins, bands). His scale is linear only up to 1 kHz, or 15 mel."""
    log_step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SAMPLE_RATE / 2000) / log_step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) * log_step))
    bins = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    corners = np.lib.stride_tricks.sliding_window_view(edges, 3)
    return np.column_stack([np.interp(bins, hertz, (0, 2 / (hertz[2] - hertz[0]), 0)) for hertz in corners])


def _product(inputs: FloatArray, weights: FloatArray) -> FloatArray:
    """`inputs @ weights.T`. For a few rows, small blocks of weights are up to three times as quick as the whole."""
    if not 1 < len(inputs) <= _FEW_ROWS or len(weights) % _BLOCK:
        return inputs @ weights.T
    blocks = weights.reshape(-1, _BLOCK, weights.shape[1])
    return np.ascontiguousarray((blocks @ inputs.T).reshape(len(weights), -1).T)


def _gelu(values: FloatArray) -> FloatArray:
    """The Gaussian error linear unit, in Hendrycks and Gimpel's approximation by tanh."""
    gate = np.square(values)
    gate *= 0.044715 * 0.7978846
    gate += 0.7978846
    gate *= values
    np.tanh(gate, out=gate)
    gate += 1
    gate *= values
    gate *= 0.5
    return gate

"""Whisper's files and network. The expected numbers are those of Transformers 5 on PyTorch, with the same model."""

import importlib.util
import json
import shutil
from pathlib import Path

import huggingface_hub
import numpy as np
import pytest
from pytest import approx

from praat_prosody import ProsodyError, align
from praat_prosody.speech.whisper import files
from praat_prosody.speech.whisper.model import load_whisper
from praat_prosody.speech.whisper.network import Decoder, log_mel_spectrum
from surroundings import SPEECH
from synthetic import EXAMPLE

TEXT = " Unless to be rather cold-hearted and rather selfish"
TOKENS = [16581, 281, 312, 2831, 3554, 12, 25471, 293, 2831, 19074]
LOG_PROBABILITIES = [
    -0.176,
    -0.076,
    -0.001,
    -0.032,
    -0.014,
    -0.396,
    -0.023,
    -0.283,
    -0.01,
    -0.067,
]  # with the peak of the spectrum at 1.3
SPECTRUM = [
    -0.733,
    -0.446,
    -0.469,
    -0.682,
    -0.958,
    -1.119,
    -1.148,
    -1.667,
]  # frame 100, every tenth band, less the peak


def log_probabilities(whisper, samples, at_once=True):
    decoder, tokens = Decoder(whisper.network, whisper.network.encode(samples)), whisper.vocabulary.start("en") + TOKENS
    states = decoder.read(tokens) if at_once else np.vstack([decoder.read([token]) for token in tokens])
    return decoder.log_probabilities(states[3:-1])[np.arange(len(TOKENS)), TOKENS]


def test_the_spectrum_is_whispers_own_at_any_level():
    spectrum = log_mel_spectrum(SPEECH, 80)
    assert spectrum[100, ::10] - spectrum.max() == approx(SPECTRUM, abs=0.002)
    assert log_mel_spectrum(SPEECH / 30, 80) == approx(spectrum, abs=0.002)


def test_the_network_gives_what_transformers_gives(tiny_whisper):
    whisper = load_whisper(tiny_whisper)
    assert whisper.vocabulary.tokens(TEXT) == TOKENS
    found = log_probabilities(whisper, np.pad(SPEECH, (0, 30 * 16000 - len(SPEECH))))
    assert found == approx(LOG_PROBABILITIES, abs=0.02)
    # The silence that is encoded beforehand stands in well, but not exactly.
    short = log_probabilities(whisper, SPEECH, at_once=False)
    assert np.abs(short - found).mean() < 0.1


def test_a_letter_that_takes_several_tokens_comes_with_the_last(tiny_whisper):
    vocabulary = load_whisper(tiny_whisper).vocabulary
    letters = vocabulary.letters(vocabulary.tokens("鬱é"))
    assert [piece for piece in letters if piece] == ["鬱", "é"]
    assert letters[0] == ""
    assert not set(vocabulary.tokens("[(♪")) <= set(vocabulary.spoken)
    assert set(vocabulary.tokens(" don't, 你好? Привет 25%")) <= set(vocabulary.spoken)


@pytest.mark.parametrize("kind", ["F16", "BF16"])
def test_weights_in_half_precision(tiny_whisper, tmp_path, kind):
    weights = load_whisper(tiny_whisper).network.weights
    kept = {name: weights[name][:, :2] for name in ("decoder.embed_tokens.weight", "encoder.embed_positions.weight")}
    header, content = {}, b""
    for name, values in kept.items():
        halves = values.astype("<f2") if kind == "F16" else (values.copy().view("<u4") >> 16).astype("<u2")
        offsets = [len(content), len(content) + halves.nbytes]
        header[f"model.{name}"] = {"dtype": kind, "shape": values.shape, "data_offsets": offsets}
        content += halves.tobytes()
    text = json.dumps(header).encode()
    (tmp_path / "model.safetensors").write_bytes(len(text).to_bytes(8, "little") + text + content)
    for name in ("config.json", "tokenizer.json"):
        shutil.copy(Path(tiny_whisper, name), tmp_path)
    loaded = load_whisper(str(tmp_path)).network.weights
    assert all(np.allclose(loaded[name], values, rtol=0.01, atol=1e-6) for name, values in kept.items())


def test_a_bad_model_is_named_with_the_remedy(tiny_whisper, tmp_path):
    def error_for(model):
        with pytest.raises(ProsodyError) as raised:
            align(EXAMPLE, transcribe=True, whisper_model=model)
        return str(raised.value)

    assert "neither a folder nor the name" in error_for("base")
    assert f"{tmp_path} has no config.json" in error_for(tmp_path)
    for name in ("config.json", "tokenizer.json"):
        shutil.copy(Path(tiny_whisper, name), tmp_path)
    with Path(tiny_whisper, "model.safetensors").open("rb") as whole:
        (tmp_path / "model.safetensors").write_bytes(whole.read(100_000))
    assert f"{tmp_path} is damaged" in error_for(tmp_path)


def test_once_fetched_a_model_needs_no_connection(tiny_whisper, monkeypatch):
    fetch = huggingface_hub.hf_hub_download

    def offline(*arguments, local_files_only=False, **keywords):
        if not local_files_only:
            raise ConnectionError("no route")
        return fetch(*arguments, local_files_only=True, **keywords)

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", offline)
    files._from_hub.cache_clear()
    assert str(files.model_folder("openai/whisper-tiny")) == tiny_whisper
    with pytest.raises(ProsodyError, match=r"could not be fetched \(no route\).*into a folder"):
        files.model_folder("openai/whisper-never-fetched")


def test_without_the_extra_a_batch_stops_at_once_and_says_how_to_get_it(command, corpus, tmp_path, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None if name == "tiktoken" else find_spec(name))
    for verb, *flags in (("align", "--transcribe"), ("analyse", "--breaks-method", "whisper")):
        status, _, errors = command(verb, corpus, "-o", tmp_path / "out", *flags)
        assert status != 0
        assert "no recording leaves it" in errors
        assert '".[whisper]"' in errors
    assert not (tmp_path / "out").exists()

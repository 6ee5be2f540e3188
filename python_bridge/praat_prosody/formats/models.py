"""Model files: versioned JSON with a checksum, never pickle."""

import base64
import functools
import hashlib
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..arrays import FloatArray
from ..errors import ModelError
from .atomic import write_atomically
from .text import read_text

FORMAT = "praat-prosody-model"
FORMAT_VERSION = 2
Model = TypeVar("Model")


def write_model(path: Path, kind: str, model: Mapping[str, Any], about: Mapping[str, Any]) -> None:
    """Write a model file of the present format, for the analysis or task `kind`.

    `model` holds what prediction needs, and is covered by the checksum. `about` says what it learned from, and may be
    edited.
    """
    document = {"format": FORMAT, "version": FORMAT_VERSION, "kind": kind, "about": about}
    text = _canonical(model)
    head = json.dumps(document | {"checksum": _checksum(text)}, separators=(",", ":"))
    write_atomically(path, f'{head[:-1]},"model":{text}}}\n')


def is_model_file(path: Path) -> bool:
    """Whether the file begins like one of our models. The rest of it is not checked."""
    with path.open("rb") as file:
        return FORMAT.encode() in file.read(200)


def read_model(path: Path, kind: str, build: Callable[[dict[str, Any]], Model]) -> Model:
    """The model that `build` makes from the file. `build` raises ValueError or KeyError for content it cannot use."""
    return read_model_and_version(path, kind, build)[0]


def read_model_and_version(path: Path, kind: str, build: Callable[[dict[str, Any]], Model]) -> tuple[Model, int]:
    """As `read_model`, with the version of the file's format. A file is read again only after it has changed."""
    try:
        status = path.stat()
    except OSError as cause:
        raise ModelError(f"The model {path} cannot be read: {cause.strerror}. Check its name.") from None
    return _read(path.resolve(), (status.st_mtime_ns, status.st_size), kind, build)


@functools.lru_cache(maxsize=8)
def _read(path: Path, _state: tuple[int, int], kind: str, build: Callable[[dict[str, Any]], Any]) -> tuple[Any, int]:
    """`_state`, the file's time of change and its size, serves only as part of the cache's key."""
    remedy = f"Restore it, or make it again with: praat-prosody train {kind}"
    text = read_text(path, "latin-1", ModelError)  # no code page could make it a model, so none is asked for
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as cause:
        raise ModelError(f"{path} is damaged or is no model file ({cause}). {remedy}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ModelError(f"{path} is not a praat-prosody model. Make one with: praat-prosody train {kind}")
    if document.get("version") not in (1, FORMAT_VERSION):
        raise ModelError(
            f"{path} has model format {document.get('version')!r}; this release reads formats 1 and {FORMAT_VERSION}. "
            "Upgrade praat-prosody."
        )
    if document.get("kind") != kind:
        raise ModelError(f"{path} is a model for {document.get('kind')}, not for {kind}. Give a {kind} model.")
    if not _checksum_matches(document, text):
        raise ModelError(f"{path} is damaged: its content does not match its checksum. {remedy}")
    try:
        return build(document["model"]), document["version"]
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as cause:
        raise ModelError(f"{path} is damaged or from a later release ({cause!r}). {remedy}") from None


def _checksum_matches(document: Mapping[str, Any], text: str) -> bool:
    """The model's text as it stands is quick to check. Only a file that was reformatted must be written out again."""
    stored = document.get("checksum")
    as_written = text.rstrip().partition(',"model":')[2][:-1]
    return stored == _checksum(as_written) or stored == _checksum(_canonical(document.get("model")))


def _canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def packed(matrix: FloatArray) -> dict[str, Any]:
    """An array for JSON, as half-precision numbers in Base64, which load many times faster than a JSON list."""
    return {"shape": matrix.shape, "float16": base64.b64encode(matrix.astype("<f2").tobytes()).decode()}


def unpacked(data: dict[str, Any]) -> FloatArray:
    """The array that `packed` stored, in single precision."""
    return np.frombuffer(base64.b64decode(data["float16"]), "<f2").astype(np.float32).reshape(data["shape"])

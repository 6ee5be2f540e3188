"""Files that libsndfile decodes but cannot seek in: telephone codecs such as GSM, and FLAC written to a pipe."""

from pathlib import Path

import soundfile

from .forward import Blocks

_BLOCK_SAMPLES = 2**16


class _SequentialFile(soundfile.SoundFile):
    def seekable(self) -> bool:
        """Otherwise soundfile seeks after every read, which fails at the end of a FLAC of unknown length."""
        return False


def sequential_blocks(path: Path) -> Blocks:
    with path.open("rb") as file, _SequentialFile(file) as source:
        while len(block := source.read(_BLOCK_SAMPLES, always_2d=True)):
            yield block

"""eSpeak NG's rules and dictionaries, through its C library: from text to IPA."""

import contextlib
import ctypes
import functools
import itertools
import os
import re
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ....dependencies import pip_command, runtime_advice
from ....errors import ProsodyError

PHONE_SEPARATOR = "_"
# Flags of the C interface.
_NO_SOUND_OUTPUT, _DO_NOT_EXIT, _UTF8, _IPA = 2, 0x8000, 1, 2
# eSpeak keeps the path of its data in a small buffer, and in the system's code page.
_LONGEST_PATH = 130
# The library has one current voice, and one buffer for its answers.
_lock = threading.RLock()


class EspeakVoice(NamedTuple):
    """One of eSpeak's voices: the rules of a language or dialect.

    `codes` has each language code that the voice serves, with a rank: the lowest is the code's usual voice.
    """

    file: str
    name: str
    codes: dict[str, int]


class _VoiceRecord(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_void_p), ("file", ctypes.c_char_p))


class _Library:
    """The loaded C library. `voice` is the file of its current voice."""

    def __init__(self) -> None:
        import espeakng_loader

        self.functions = ctypes.CDLL(espeakng_loader.get_library_path())
        self._data = espeakng_loader.get_data_path()
        self.functions.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self.functions.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_VoiceRecord))
        self.voice = ""
        with self.in_use() as path:
            if self.functions.espeak_Initialize(_NO_SOUND_OUTPUT, 0, path.encode(), _DO_NOT_EXIT) <= 0:
                raise OSError("it does not find its data")

    @contextlib.contextmanager
    def in_use(self) -> Iterator[str]:
        """Lock the library and give its data's path. One that eSpeak cannot hold is the working folder meanwhile."""
        with _lock:
            if self._data.isascii() and len(self._data) <= _LONGEST_PATH:
                yield self._data
                return
            before = os.getcwd()  # noqa: PTH109 - the counterpart of chdir
            os.chdir(self._data)
            try:
                yield "."
            finally:
                os.chdir(before)


@functools.cache
def _library() -> _Library:
    try:
        return _Library()
    except (ImportError, OSError, RuntimeError) as cause:
        raise _broken(str(cause)) from None


def _broken(cause: str) -> ProsodyError:
    reinstall = pip_command("install --force-reinstall espeakng-loader")
    # The library is built for a later macOS than its wheel says.
    need = "It may need macOS 14 or later. " if sys.platform == "darwin" else runtime_advice(cause)
    return ProsodyError(
        f"eSpeak does not load ({cause}), so a text can be aligned only with --language spelling or ipa. "
        f"{need}To install it again, run this in a terminal:\n{reinstall}"
    )


@functools.cache
def voices() -> list[EspeakVoice]:
    """eSpeak's voices, but for the few that come without their dictionary and so say nothing."""
    library = _library()
    with library.in_use() as data:
        records = (pointer.contents for pointer in itertools.takewhile(bool, library.functions.espeak_ListVoices(None)))
        listed = (
            EspeakVoice(record.file.decode(), record.name.decode().strip(), _codes(record.languages))
            for record in records
        )
        return [voice for voice in listed if _has_dictionary(voice, Path(data))]


def _has_dictionary(voice: EspeakVoice, data: Path) -> bool:
    """Whether the voice's dictionary is installed. A voice that names none uses its language's."""
    named = re.search(r"^dictionary\s+(\w+)", (data / "lang" / voice.file).read_text("latin-1"), re.MULTILINE)
    name = named[1] if named else next(iter(voice.codes)).partition("-")[0]
    return (data / f"{name}_dict").is_file()


def _codes(address: int) -> dict[str, int]:
    """A voice's language codes and ranks. Each code is stored after a byte with its rank; a zero ends the list."""
    codes = {}
    while entry := ctypes.string_at(address):
        codes[entry[1:].decode().lower()] = entry[0]
        address += len(entry) + 1
    return codes


def transcribe(text: str, voice: EspeakVoice) -> list[str]:
    """The IPA of each word that eSpeak would say, with `PHONE_SEPARATOR` between its phones."""
    library, clauses = _library(), []
    with library.in_use():
        if library.voice != voice.file:
            library.voice = ""
            if library.functions.espeak_SetVoiceByName(voice.file.encode()):
                raise _broken(f"its voice {voice.name} is damaged")
            library.voice = voice.file
        encoded = text.encode(errors="ignore")
        rest = ctypes.c_char_p(encoded)
        # Each call reads one clause and moves the pointer on.
        while rest.value is not None:
            mode = _IPA | ord(PHONE_SEPARATOR) << 8
            clauses.append(library.functions.espeak_TextToPhonemes(ctypes.byref(rest), _UTF8, mode) or b"")
    return b" ".join(clauses).decode(errors="ignore").split()

"""Praat's text and binary files as a stream of numbers and strings."""

import math
import re
import struct

# A string, a comment, or any other run of non-space. Of the last kind only numbers and <flags> are values.
_TOKEN = re.compile(r'"[^"]*(?:""[^"]*)*"|![^\n]*|\[[^\[\]\n"]*\]|[^\s"=]+|"')
BINARY_MARK = b"ooBinaryFile"


class MismatchError(Exception):
    """The file does not hold the expected value; the message says what it holds."""


class TextValues:
    """The values of a Praat text file, long or short, in order.

    Each method takes the next value, and raises a MismatchError if that is of another kind.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = (m for m in _TOKEN.finditer(text) if m[0][0] in '"<+-.0123456789')
        self._next = next(self._tokens, None)

    @property
    def exhausted(self) -> bool:
        """Whether all values have been taken."""
        return self._next is None

    @property
    def place(self) -> str:
        """Where the next value stands, for messages."""
        return "the end of the file" if self._next is None else f"line {self._line(self._next)}"

    def _line(self, token: re.Match[str]) -> int:
        return self._text.count("\n", 0, token.start()) + 1

    def _take(self, wanted: str, pattern: str) -> str:
        token = self._next
        if token is None:
            raise MismatchError(f"the file ends where {wanted} should be")
        if not re.fullmatch(pattern, token[0], re.DOTALL):
            raise MismatchError(f"line {self._line(token)} has {token[0][:30].strip()} where {wanted} should be")
        self._next = next(self._tokens, None)
        return token[0]

    def number(self) -> float:
        """A finite number."""
        return _finite(float(self._take("a number", r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")))

    def number_or_undefined(self) -> float:
        """A number, or NaN for Praat's --undefined--."""
        if self._next is None or self._next[0] != "--undefined--":
            return self.number()
        self._next = next(self._tokens, None)
        return math.nan

    def count(self) -> int:
        """A whole number that is not negative."""
        return int(self._take("a count", r"\+?[0-9]{1,18}"))

    def short_count(self) -> int:
        """A count that takes two bytes in a binary file. In text it is like any other."""
        return self.count()

    def string(self) -> str:
        """A text in quotes, without them."""
        return self._take("a label in quotes", r'".*"')[1:-1].replace('""', '"')

    def class_name(self) -> str:
        """The name of a file type or a Praat class, such as "IntervalTier"."""
        return self.string()

    def exists(self) -> bool:
        """Whether the flag is <exists> rather than <absent>."""
        return self._take("<exists>", "<exists>|<absent>") == "<exists>"


class BinaryValues:
    """The values of a Praat binary file, in order, with the same methods as `TextValues`."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, len(BINARY_MARK)

    @property
    def exhausted(self) -> bool:
        """Whether all bytes have been taken."""
        return self._at >= len(self._data)

    @property
    def place(self) -> str:
        """Where the next value stands, for messages."""
        return f"byte {self._at}"

    def _take(self, size: int) -> bytes:
        if self._at + size > len(self._data):
            raise MismatchError("the file ends too early")
        self._at += size
        return self._data[self._at - size : self._at]

    def number(self) -> float:
        """A finite number."""
        return _finite(self.number_or_undefined())

    def number_or_undefined(self) -> float:
        """A number of eight bytes, which may be infinite or NaN."""
        return float(struct.unpack(">d", self._take(8))[0])

    def count(self) -> int:
        """A count of four bytes."""
        return int.from_bytes(self._take(4), "big")

    def short_count(self) -> int:
        """A count of two bytes."""
        return int.from_bytes(self._take(2), "big")

    def string(self) -> str:
        """A text after its length: a byte per letter, or UTF-16 if the mark 0xFFFF comes first."""
        length = self.short_count()
        if length != 0xFFFF:
            return self._take(length).decode("latin-1")
        # The length counts characters, and one beyond the Basic Multilingual Plane takes two units.
        units = bytearray()
        for _ in range(self.short_count()):
            unit = self._take(2)
            units += unit + self._take(2) if 0xD8 <= unit[0] <= 0xDB else unit
        return units.decode("utf-16-be", errors="replace")

    def class_name(self) -> str:
        """The name of a Praat class, after a length of one byte."""
        return self._take(self._take(1)[0]).decode("latin-1")

    def exists(self) -> bool:
        """A flag of one byte: whether the optional part follows."""
        return self._take(1) != b"\0"


Values = TextValues | BinaryValues


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise MismatchError("a number is infinite or undefined")
    return number

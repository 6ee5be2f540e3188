"""Phrase boundaries, Fujisaki commands, break indices and IPO pitch movements as TextGrid tiers.

The names in `__all__` are the public API. Every module is internal.
"""

from .api import Result, analyse
from .errors import ProsodyError
from .version import VERSION

__version__ = VERSION
__all__ = ["ProsodyError", "Result", "__version__", "analyse"]

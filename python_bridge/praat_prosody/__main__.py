"""`python -m praat_prosody` is the `praat-prosody` command."""

import sys

from .cli.main import program

if __name__ == "__main__":
    sys.exit(program())

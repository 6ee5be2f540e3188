"""The `praat-prosody` command. Each subcommand is imported only when it is run, to keep start-up short."""

import importlib
import io
import sys
from collections.abc import Sequence

from ..batch.workers import explain
from ..dependencies import require_parselmouth
from ..errors import OptionError
from ..version import VERSION
from .start import short_lived

COMMANDS = {
    "analyse": "add tiers to the TextGrids of recordings or folders",
    "align": "make tiers of words, syllables and phones from transcripts",
    "train": "learn a model from your own labels",
    "evaluate": "measure the agreement with a reference tier, or between two labellers",
    "install": "put the Prosody menu into Praat",
    "uninstall": "take it out again",
    "doctor": "check the installation",
}
FAILED, MISUSED, INTERRUPTED = 1, 2, 130


def usage() -> str:
    """The help text that lists the subcommands."""
    commands = "\n".join(f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
    return f"usage: praat-prosody COMMAND ...\n\n{commands}\n\nEach command has its own --help. See also --version."


def run_command(arguments: Sequence[str]) -> int:
    """Run a subcommand and return its exit status; errors are raised."""
    command = arguments[0] if arguments else "--help"
    if command in ("-h", "--help", "--version"):
        print(f"praat-prosody {VERSION}" if command == "--version" else usage())
        return 0 if arguments else MISUSED
    command = "analyse" if command == "analyze" else command
    if command not in COMMANDS:
        raise OptionError(f'"{command}" is no command. The commands are: {", ".join(COMMANDS)}.')
    if command != "uninstall":
        require_parselmouth()
    return int(importlib.import_module(f"{__package__}.{command}").run(arguments[1:]))


def program() -> int:
    """The entry point of the installed command: `main`, in a process that ends with it."""
    with short_lived():
        return main()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's, and return its exit status. Errors are printed, not raised."""
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show IPA or CJK must not stop a run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        return run_command(arguments)
    except KeyboardInterrupt:
        advice = (
            "Add --resume to analyse the rest." if arguments[0].startswith("analy") else "Repeat the command to go on."
        )
        print(f"\nInterrupted. The finished results are kept. {advice}", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        sys.stdout = None
        return FAILED
    except Exception as error:
        print(f"praat-prosody: {explain(error)}", file=sys.stderr)
        return MISUSED if isinstance(error, OptionError) else FAILED

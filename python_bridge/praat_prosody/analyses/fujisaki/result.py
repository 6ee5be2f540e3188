"""What other analyses may use of this one: the commands of the default fit, and a test for a phrase command."""

from .fit import plain_fit
from .model import AccentCommand, CommandSet, PhraseCommand
from .paper_methods.partial_abs import times_with_phrase_command

__all__ = ["AccentCommand", "CommandSet", "PhraseCommand", "plain_fit", "times_with_phrase_command"]

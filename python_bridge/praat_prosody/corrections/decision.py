"""Whether earlier result tiers are kept, added to or replaced, or the run is refused.

The decision is made here and nowhere else, by two tables: `RULES` for the tiers in the TextGrid that is analysed, and
`FOLDER_RULES` for those in the TextGrid that a results folder holds from earlier runs. In each, the first row whose
conditions all hold applies. Nothing here reads or changes a tier.

So a corrected tier stays unless the action is `REPLACE`, and then `slots` says which of its labels go; `DROP` never
meets one. A batch asks `may_replace_file` last, which refuses to write over corrections in a results folder
without --overwrite.
"""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Literal, NamedTuple

# analyse: an ordinary run. reread: only make the tables of the tiers that are there. renew: --resume --in-place, after
# the input or the options have changed. follow: label a result TextGrid again, after its F0 was corrected.
Task = Literal["analyse", "reread", "renew", "follow"]
# What the chosen method does with earlier tiers, whatever --existing-tiers says: it reads them, reworks their labels,
# or makes new ones. Most methods leave it to that option.
MethodWants = Literal["keep", "rework", "new"] | None


class Action(Enum):
    """What a run does about the earlier tiers of one analysis and one voice."""

    KEEP = "they stay as they are, and the tables are read from them"
    LEAVE_OUT = "the analysis is not run, and has no tables"
    ADD = "they stay, and the results go into new tiers"
    REWORK = "they stay, and a changed copy is added"
    FILL = "the results go into them, where they have no labels"
    REPLACE = "the results take the place of their labels in the time range"
    REPLACE_IN_COPY = "they stay, and a copy is added in which the results replace the labels of the time range"
    FOLLOW = "the results take the place of those labels that the user has not changed"
    REFUSE = "the run ends with an error, and changes nothing"
    DROP = "in a results folder: the tier is left out of the new TextGrid"


class Decision(NamedTuple):
    """A row of a table. `conditions` maps facts to the value that each must have, or to a set of such values."""

    conditions: Mapping[str, object]
    action: Action
    notice: Literal["", "corrections stayed", "conflict", "not read", "ambiguous"] = ""  # what the user must be told


class Situation(NamedTuple):
    """The facts about one analysis of one voice that `RULES` asks for."""

    task: Task
    existing_tiers: str  # the option: add, fill, replace or keep
    method_wants: MethodWants
    has_earlier: bool  # the voice has at least one tier of this analysis
    is_readable: bool  # it has all of them, and the analysis can make its tables from them
    is_edited: bool  # the user has changed one of them, or it has no record and so may have been changed
    has_room: bool  # they have no label in the time range, and none was deleted there
    has_voice: bool  # there is enough voiced speech to analyse
    is_renamed: bool = False  # the user has given one of them another name
    is_ambiguous: bool = False  # there are copies of one with different corrections
    conflicts: bool = False  # the new labels need other constants, or another inventory, than those that would stay


def when(**facts: object) -> Mapping[str, object]:
    """The conditions of a rule."""
    return facts


ALWAYS = when()
_NOT_REWORK = {None, "keep", "new"}

# fmt: off
RULES = (
    # Which copy counts must be clear, unless the run has no use for any.
    Decision(when(is_ambiguous=True, task="analyse", existing_tiers="add", method_wants={None, "new"}), Action.ADD),
    Decision(when(is_ambiguous=True), Action.REFUSE, "ambiguous"),

    # Reading the tiers, with any corrections.
    Decision(when(is_readable=True, method_wants="keep"), Action.KEEP),
    Decision(when(is_readable=True, existing_tiers="keep", method_wants={None, "rework"}), Action.KEEP),
    Decision(when(task="reread"), Action.LEAVE_OUT),

    # Following a corrected F0. A tier that the user has named is theirs, and stays.
    Decision(when(task="follow", is_readable=False), Action.LEAVE_OUT),
    Decision(when(task="follow", method_wants=None, is_renamed=False, conflicts=False, has_voice=True), Action.FOLLOW),
    Decision(when(task="follow"), Action.KEEP, "corrections stayed"),

    # The user has asked to replace them. A tier that they have named is theirs, and stays.
    Decision(when(existing_tiers="replace", has_earlier=True, conflicts=True), Action.REFUSE),
    Decision(when(existing_tiers="replace", has_earlier=True, is_renamed=True), Action.REPLACE_IN_COPY),
    Decision(when(existing_tiers="replace", has_earlier=True), Action.REPLACE),

    # A resumed run renews the tiers that are still as it made them.
    Decision(when(task="renew", method_wants=_NOT_REWORK, is_readable=True, is_edited=True), Action.KEEP,
             "corrections stayed"),
    Decision(when(task="renew", method_wants=_NOT_REWORK, is_edited=True), Action.ADD, "not read"),
    Decision(when(task="renew", method_wants=_NOT_REWORK, has_earlier=True, conflicts=True), Action.REFUSE),
    Decision(when(task="renew", method_wants=_NOT_REWORK, has_earlier=True, is_renamed=True), Action.REPLACE_IN_COPY),
    Decision(when(task="renew", method_wants=_NOT_REWORK, has_earlier=True), Action.REPLACE),
    Decision(when(task="renew", method_wants=_NOT_REWORK), Action.ADD),

    # Refitting.
    Decision(when(method_wants="rework", has_voice=True, has_earlier=True, conflicts=True), Action.REFUSE),
    Decision(when(method_wants="rework", has_voice=True, has_earlier=True), Action.REWORK),

    # Analyse selection, in the editor.
    Decision(when(existing_tiers="fill", has_earlier=True, has_room=True, conflicts=True), Action.ADD, "conflict"),
    Decision(when(existing_tiers="fill", has_earlier=True, has_room=True), Action.FILL),

    # The tiers were to be read, but are incomplete or someone else's.
    Decision(when(existing_tiers="keep", method_wants={None, "keep", "rework"}), Action.ADD, "not read"),
    Decision(ALWAYS, Action.ADD),
)
# fmt: on


class FolderTier(NamedTuple):
    """The facts about one tier of a results folder's TextGrid that `FOLDER_RULES` asks for."""

    is_in_input: bool  # the TextGrid that is analysed has a tier of this name
    is_made_again: bool  # this run makes a tier of this kind for this voice
    is_result: bool  # an analysis or the aligner made it
    is_edited: bool  # no run wrote it as it is now: the user changed it or added it
    was_filled: bool = False  # an earlier run put its labels into this tier of the input, which has not changed since
    is_resumed: bool = False  # with --resume and without --overwrite
    is_same_result: bool = False  # this run has found the very labels that the user went on to correct in it
    is_renamed: bool = False  # it is a result tier under a name that the user gave it
    has_separate_labels: bool = False  # each of its labels stands alone, so those of two runs can share it


FOLDER_RULES = (
    Decision(when(is_in_input=True, was_filled=True, is_made_again=False), Action.KEEP),
    Decision(when(is_in_input=True), Action.REPLACE),
    Decision(when(is_resumed=True, is_edited=True, is_same_result=True), Action.KEEP),
    Decision(when(is_resumed=True, is_edited=True, has_separate_labels=True, is_renamed=False), Action.FOLLOW),
    Decision(when(is_made_again=True, is_renamed=False), Action.REPLACE),
    Decision(when(is_result=True), Action.KEEP),
    Decision(when(is_edited=True), Action.KEEP),
    # A copy of an input tier that the user has since removed from the input.
    Decision(ALWAYS, Action.DROP),
)


def decide(facts: Situation | FolderTier) -> Decision:
    """The row of `RULES`, or of `FOLDER_RULES`, that applies to these facts."""
    rules: Sequence[Decision] = RULES if isinstance(facts, Situation) else FOLDER_RULES
    return next(rule for rule in rules if _applies(rule, facts._asdict()))


def _applies(rule: Decision, facts: Mapping[str, object]) -> bool:
    return all(
        facts[name] in wanted if isinstance(wanted, set) else facts[name] == wanted
        for name, wanted in rule.conditions.items()
    )


def may_replace_file(*, is_input: bool, holds_corrections: bool, in_place: bool, overwrite: bool) -> bool:
    """Whether a batch may write over a file that exists.

    It `holds_corrections` if it has anything of the user's that the new file lacks. So a `REPLACE` of an edited tier
    in a results folder is refused here, unless the user has given --overwrite.
    """
    return in_place if is_input else overwrite or not holds_corrections

"""The tables that decide about earlier tiers, tested on every combination of their facts."""

import itertools

import pytest

from praat_prosody.corrections.decision import (
    FOLDER_RULES,
    RULES,
    Action,
    FolderTier,
    Situation,
    decide,
    may_replace_file,
)

YES_OR_NO = (True, False)
SITUATIONS = [
    Situation(*facts)
    for facts in itertools.product(
        ("analyse", "reread", "renew", "follow"),
        ("add", "fill", "replace", "keep"),
        (None, "keep", "rework", "new"),
        *[YES_OR_NO] * 8,
    )
]
FOLDER_TIERS = [FolderTier(*facts) for facts in itertools.product(YES_OR_NO, repeat=len(FolderTier._fields))]
CORRECTED = Situation("analyse", "add", None, True, True, is_edited=True, has_room=False, has_voice=True)


def leading_to(*actions):
    situations = [situation for situation in SITUATIONS if decide(situation).action in actions]
    assert situations
    return situations


@pytest.mark.parametrize(("rules", "cases"), [(RULES, SITUATIONS), (FOLDER_RULES, FOLDER_TIERS)])
def test_every_row_decides_some_case(rules, cases):
    used = {id(decide(case)) for case in cases}
    assert [rule for rule in rules if id(rule) not in used] == []


def test_corrections_are_replaced_only_on_request():
    corrected = [s for s in leading_to(Action.REPLACE) if s.is_edited]
    assert {situation.existing_tiers for situation in corrected} == {"replace"}


def test_a_renamed_tier_is_never_replaced_and_an_ambiguous_one_never_used():
    assert not any(situation.is_renamed for situation in leading_to(Action.REPLACE))
    assert {decide(s).action for s in SITUATIONS if s.is_ambiguous} == {Action.ADD, Action.REFUSE}
    assert all(
        decide(t).action is Action.KEEP for t in FOLDER_TIERS if t.is_renamed and t.is_result and not t.is_in_input
    )


def test_rereading_changes_no_tier():
    assert {decide(s).action for s in SITUATIONS if s.task == "reread"} == {
        Action.KEEP,
        Action.LEAVE_OUT,
        Action.REFUSE,
    }


def test_labels_never_join_others_with_which_they_conflict():
    assert not any(situation.conflicts for situation in leading_to(Action.FILL, Action.REPLACE, Action.REWORK))
    assert all(situation.conflicts or situation.is_ambiguous for situation in leading_to(Action.REFUSE))


def test_only_free_room_is_filled_and_only_complete_tiers_are_read():
    assert all(situation.has_room and situation.has_earlier for situation in leading_to(Action.FILL))
    assert all(situation.is_readable for situation in leading_to(Action.KEEP))


@pytest.mark.parametrize(
    ("changes", "action", "notice"),
    [
        ({}, Action.ADD, ""),
        ({"existing_tiers": "keep"}, Action.KEEP, ""),
        ({"existing_tiers": "keep", "is_readable": False}, Action.ADD, "not read"),
        ({"existing_tiers": "keep", "method_wants": "new"}, Action.ADD, ""),
        ({"existing_tiers": "fill"}, Action.ADD, ""),
        ({"existing_tiers": "fill", "has_room": True}, Action.FILL, ""),
        ({"existing_tiers": "fill", "has_room": True, "conflicts": True}, Action.ADD, "conflict"),
        ({"existing_tiers": "replace"}, Action.REPLACE, ""),
        ({"existing_tiers": "replace", "conflicts": True}, Action.REFUSE, ""),
        ({"existing_tiers": "replace", "method_wants": "keep"}, Action.KEEP, ""),
        ({"method_wants": "rework"}, Action.REWORK, ""),
        ({"method_wants": "rework", "has_voice": False}, Action.ADD, ""),
        ({"task": "renew"}, Action.KEEP, "corrections stayed"),
        ({"task": "renew", "is_edited": False}, Action.REPLACE, ""),
    ],
)
def test_what_becomes_of_a_corrected_tier(changes, action, notice):
    assert decide(CORRECTED._replace(**changes))[1:] == (action, notice)


def test_a_results_folder_drops_only_what_is_neither_a_result_nor_edited():
    dropped = [tier for tier in FOLDER_TIERS if decide(tier).action is Action.DROP]
    assert dropped
    assert not any(tier.is_edited or tier.is_result for tier in dropped)


def test_an_input_needs_in_place_and_corrections_need_overwrite():
    assert not may_replace_file(is_input=True, holds_corrections=False, in_place=False, overwrite=True)
    assert may_replace_file(is_input=True, holds_corrections=True, in_place=True, overwrite=False)
    assert not may_replace_file(is_input=False, holds_corrections=True, in_place=True, overwrite=False)
    assert may_replace_file(is_input=False, holds_corrections=True, in_place=False, overwrite=True)
    assert may_replace_file(is_input=False, holds_corrections=False, in_place=False, overwrite=False)

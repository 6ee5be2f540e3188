"""What happens to a user's earlier and corrected result tiers.

decision         the tables that say whether an earlier tier is kept, added to, replaced, or the run refused
placing          carries that out in a TextGrid
slots            within one tier, which labels of a time range go and which stay
results_folder   carries it out for the TextGrid that a results folder already holds
aligned_tiers    the same for the aligner's tiers
recorded_tier    a tier beside the record of what runs put into it; the difference is the user's corrections
recorded_grid    a TextGrid of such tiers, and whose each is
doubts           the doubts about single labels: their ranks, and those that the user has accepted
matching         finds the record of a tier that was renamed or copied, and of a speaker who was renamed
unread           doubts about corrections that the tables lack
record_format    how the record is stored in the tier `prosody-record`
undo             Restore tiers, in the editor
"""

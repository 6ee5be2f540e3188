# Boundaries, commands, breaks and movements as Tables. The TextGrid's result tiers are used as they are.
# Several recordings give one Table of each kind.
form Prosody: To Tables
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--existing-tiers", "keep"
@makeObjects: if size (sounds#) > 1 then "joined tables" else "tables" fi, further_options$

include procedures/bridge.praat
include procedures/selection.praat

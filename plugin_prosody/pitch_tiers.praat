# The Fujisaki contour and its two components as PitchTiers. Existing commands are used as they are.
form Prosody: To PitchTiers (Fujisaki)
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--only", "fujisaki"
@option: "--existing-tiers", "keep"
@request: "want", "contour:fujisaki"
@request: "want", "contour:phrase-component"
@makeObjects: "contour:accent-component", further_options$

include procedures/bridge.praat
include procedures/selection.praat

# Break indices of the selected Sounds with TextGrids, as new TextGrids.
form Prosody: Break indices
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    comment Method trees is best; kang is Kang, Kang & Kim.
    optionmenu Method 1
        option trees
        option kang
    sentence Word_tier_(empty_=_auto)
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--only", "breaks"
@option: "--breaks-method", method$
@option: "--words-tier", word_tier$
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

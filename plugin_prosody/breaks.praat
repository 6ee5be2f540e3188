# Break indices of the selected Sounds with TextGrids, as new TextGrids.
form Prosody: Break indices
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    comment Method whisper is best but slow; kang is Kang, Kang & Kim.
    optionmenu Method 1
        option trees
        option kang
        option whisper
    sentence Word_tier_(empty_=_auto)
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--only", "breaks"
@option: "--breaks-method", method$
@flag: "--transcribe", method$ = "whisper"
@option: "--words-tier", word_tier$
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

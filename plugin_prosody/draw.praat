# Draws an analysis in the Picture window. The TextGrid's result tiers are used as they are.
form Prosody: Draw analysis
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    optionmenu View 1
        option Fujisaki model
        option Phrasing
        option IPO movements
        option Prominence
        option Automatic tones
        option Measures
        option F0 over the spectrogram
    boolean Erase_first 0
    sentence Further_options
endform

@requireOneSound
@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@requestView: view$
@drawReply: erase_first, further_options$

include procedures/bridge.praat
include procedures/selection.praat
include procedures/picture.praat

# Phrase boundaries of the selected Sounds, as new TextGrids.
form Prosody: Phrase boundaries
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    comment Method whisper is best but slow; lowpass is Sakurai & Hirose.
    optionmenu Method 1
        option cues
        option lowpass
        option lowpass-abs
        option whisper
    real Sensitivity_(0-1) 0.5
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--only", "boundaries"
@option: "--boundaries-method", method$
@flag: "--transcribe", method$ = "whisper"
@option: "--sensitivity", string$ (sensitivity)
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

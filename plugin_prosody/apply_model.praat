# The analysis that a trained model is for, of the selected Sounds, as new TextGrids.
form Prosody: Analyse with a model
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    infile Model_file ~/prosody-model.json
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@request: "model", model_file$
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

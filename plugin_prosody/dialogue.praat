# Every speaker of the selected dialogues, each with their own pitch range and Fb, into one TextGrid per Sound.
form Prosody: Analyse every speaker
    comment Each speaker needs a tier named like "Anna - words", or a channel.
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, 0, 0
@argument: "--all-speakers"
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

# Learns a model from the selected Sounds and their labelled or corrected TextGrids.
form Prosody: Train a model on the selection
    optionmenu Model_for 1
        option breaks
        option boundaries
        option ipo
        option prominence
        option tones
        option tunes
    comment With no labelled tier of your own, the result tier is used as you corrected it.
    sentence Labelled_tier_(empty_=_auto)
    outfile Model_file ~/prosody-model.json
    sentence Further_options
endform

@beginWithSelection: 0, 0, 0, 0
@argument: model_for$
@option: "--tier", labelled_tier$
@option: "--output", model_file$
writeInfoLine: "Learning from ", size (sounds#), " recording(s). Praat does not respond until it is done."
@repaint
@makeObjects: "model", further_options$

include procedures/bridge.praat
include procedures/selection.praat

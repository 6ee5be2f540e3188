# Learns a model from a folder of recordings with labelled TextGrids.
form Prosody: Train a model
    optionmenu Model_for 1
        option breaks
        option boundaries
        option ipo
        option prominence
        option tones
        option tunes
    folder Labelled_recordings
    sentence Labelled_tier_(empty_=_auto)
    comment The model goes beside the recordings, or to a full path:
    sentence Model_file my-model.json
    sentence Further_options
endform

@requireFolder: labelled_recordings$, "the folder of labelled recordings"
@inFolder: labelled_recordings$, model_file$
@beginRequest
@argument: "train"
@argument: model_for$
@argument: labelled_recordings$
@option: "--tier", labelled_tier$
@option: "--output", inFolder.path$
@runLongCommand: further_options$

include procedures/bridge.praat
include procedures/paths.praat

# Draws the mean contour of each condition in a results folder, and writes it there as PDF and CSV.
form Prosody: Draw contours by condition
    folder Results
    comment A column of your conditions, or speaker, or tune. Several go between commas.
    sentence By_column condition
    sentence Further_options
endform

@beginWithResults: results$, "contours", by_column$
@drawReply: 1, further_options$

include procedures/bridge.praat
include procedures/paths.praat
include procedures/picture.praat

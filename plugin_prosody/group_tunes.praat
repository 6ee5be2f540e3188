# Groups the contours of a results folder into kinds, and draws them.
form Prosody: Group the tunes
    folder Results
    natural Number_of_kinds 4
    sentence Tier_of_utterances_(empty_=_whole_recordings)
    sentence Further_options
endform

@beginWithResults: results$, "tunes", ""
@option: "--tunes", string$ (number_of_kinds)
@option: "--tunes-tier", tier_of_utterances$
@drawReply: 1, further_options$

include procedures/bridge.praat
include procedures/paths.praat
include procedures/picture.praat

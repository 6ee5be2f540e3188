# Learns the user's own tunes from the trials that they have labelled in a results folder, and labels the rest.
form Prosody: Learn my tunes
    folder Results
    sentence Tier_with_my_labels tunes
    sentence Tier_of_utterances_(empty_=_whole_recordings)
    sentence Further_options
endform

@beginWithResults: results$, "tunes", if tier_with_my_labels$ = "" then "tunes" else tier_with_my_labels$ fi
@option: "--tunes-tier", tier_of_utterances$
@drawReply: 1, further_options$

include procedures/bridge.praat
include procedures/paths.praat
include procedures/picture.praat

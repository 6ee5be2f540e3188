# Copies a dialogue's TextGrid with its result tiers named by speaker, or with only one speaker's tiers.
form Prosody: Tiers by speaker
    sentence Speaker_(empty_=_all)
    sentence Further_options
endform

selection# = selected# ()
@beginRequest
@request: "name", selected$ ("TextGrid")
@handOver
@request: "textgrid", handOver.path$
@request: "choice", speaker$
@makeObjects: "by speaker", further_options$

include procedures/bridge.praat
include procedures/selection.praat

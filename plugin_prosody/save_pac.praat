# Saves the Fujisaki commands in Mixdorff's format. Existing commands are used as they are.
form Prosody: To PAC file
    outfile PAC_file ~/commands.PAC
    sentence Further_options
endform

@requireOneSound
@beginWithSelection: 0, 0, 0, 0
@option: "--only", "fujisaki"
@option: "--existing-tiers", "keep"
@makeObjects: "pac:" + pAC_file$, further_options$

include procedures/bridge.praat
include procedures/selection.praat

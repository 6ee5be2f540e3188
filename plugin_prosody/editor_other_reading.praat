# Adds the next best Fujisaki commands for the editor's selection, in new tiers beside the present ones.
form Prosody: Other Fujisaki reading
    boolean Replace_the_present_commands 0
    sentence Further_options
endform

@beginInEditor
@option: "--only", "fujisaki"
@option: "--fujisaki-method", "other-reading"
@option: "--existing-tiers", if replace_the_present_commands then "replace" else "add" fi
@updateTextGrid: "changes", further_options$

include procedures/bridge.praat
include procedures/editor.praat

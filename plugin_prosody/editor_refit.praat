# Fits the edited Fujisaki commands in the editor's selection to F0 again.
form Prosody: Refit Fujisaki commands
    boolean Replace_the_edited_commands 0
    sentence Further_options
endform

@beginInEditor
@option: "--only", "fujisaki"
@option: "--fujisaki-method", "refit"
@option: "--existing-tiers", if replace_the_edited_commands then "replace" else "add" fi
@updateTextGrid: "changes", further_options$

include procedures/bridge.praat
include procedures/editor.praat

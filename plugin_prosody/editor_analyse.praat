# Analyses the editor's selection, and puts the tiers into the open TextGrid.
form Prosody: Analyse selection
    optionmenu Analysis 1
        option all
        option boundaries
        option fujisaki
        option breaks
        option ipo
    boolean Replace_earlier_results 0
    sentence Further_options
endform

@beginInEditor
@option: "--only", if analysis$ = "all" then "" else analysis$ fi
@option: "--existing-tiers", if replace_earlier_results then "replace" else "fill" fi
@updateTextGrid: "changes", further_options$

include procedures/bridge.praat
include procedures/editor.praat

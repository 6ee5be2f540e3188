# Puts the tiers of the open TextGrid back as they were before the last Align interval, Analyse selection or Refit.

@beginWithTextGrid
@handOverTextGrid
@updateTextGrid: "restored", ""

include procedures/bridge.praat
include procedures/editor.praat

# Puts the tiers of the open TextGrid back as they were before the last Analyse selection or Refit.

@beginWithTextGrid
@handOverTextGrid
@updateTextGrid: "restored", ""

include procedures/bridge.praat
include procedures/editor.praat

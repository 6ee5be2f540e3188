# Moves the editor's cursor to the next label that "prosody-doubts" points at and that is still as we made it.

info$ = Editor info
textGrid = extractNumber (info$, "Editor name:")
cursor = Get start of selection
endeditor
selection# = selected# ()
selectObject: textGrid
@nextDoubt: cursor
numberOfTiers = Get number of tiers
selectObject: selection#
if nextDoubt.tier = 0
    exitScript: nextDoubt.excuse$, newline$
endif

editor: textGrid
windowStart = extractNumber (info$, "Window start:")
width = extractNumber (info$, "Window end:") - windowStart
# Labels can be read only if a few seconds are shown.
if width > 4 or nextDoubt.time < windowStart + width / 10 or nextDoubt.time > windowStart + width * 9 / 10
    width = min (width, 4)
    start = max (object [textGrid].xmin, min (nextDoubt.time - width / 2, object [textGrid].xmax - width))
    Zoom: start, start + width
endif
selectedTier = extractNumber (info$, "Selected tier:")
if selectedTier <> undefined
    for step to (nextDoubt.tier - selectedTier + numberOfTiers) mod numberOfTiers
        Select next tier
    endfor
endif
Move cursor to: nextDoubt.time
endeditor

include procedures/doubts.praat

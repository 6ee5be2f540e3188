# Moves the editor's cursor to the next label that "prosody-doubts" points at and that is still as we made it.

info$ = Editor info
textGrid = extractNumber (info$, "Editor name:")
cursor = Get start of selection
endeditor
selection# = selected# ()
selectObject: textGrid
@nextDoubt: cursor
if nextDoubt.tier > 0
    @showDoubt: textGrid, nextDoubt.time, nextDoubt.tier
endif
selectObject: selection#
if nextDoubt.tier = 0
    exitScript: nextDoubt.excuse$, newline$
endif

include procedures/doubts.praat

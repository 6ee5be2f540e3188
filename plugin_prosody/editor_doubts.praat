# Goes through the doubtful labels of the editor's TextGrid, the most doubtful first, with one click for each.

info$ = Editor info
textGrid = extractNumber (info$, "Editor name:")
endeditor
selection# = selected# ()
@visitDoubts: textGrid
nocheck selectObject: selection#
if visitDoubts.count = 0
    exitScript: visitDoubt.text$, newline$
endif

include procedures/doubts.praat

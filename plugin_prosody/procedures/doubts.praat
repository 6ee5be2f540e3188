# Going through the tier "prosody-doubts" of a TextGrid. praat_prosody/corrections/doubts.py describes its labels.

# In the selected TextGrid, the first open doubt after a time, or else the first of all: its .time, and the .tier that
# it is about. If there is none, .tier is 0 and .excuse$ says why.
procedure nextDoubt: .after
    .tier = 0
    @listDoubts
    .excuse$ = listDoubts.excuse$
    .passed = 0
    for .i to listDoubts.count
        .passed += listDoubts.time [.i] < .after + 1e-6
    endfor
    .step = 0
    while .tier = 0 and .step < listDoubts.count
        .i = (.passed + .step) mod listDoubts.count + 1
        .step += 1
        .time = listDoubts.time [.i]
        @doubtedTier: listDoubts.text$ [.i], .time, listDoubts.tier
        .tier = doubtedTier.result
    endwhile
endproc

# Each doubt of the selected TextGrid that was not accepted, with its .time, .text$ and .rank. Several may share a point.
procedure listDoubts
    .count = 0
    @tierNumber: "prosody-doubts"
    .tier = tierNumber.result
    .excuse$ = if .tier then "No doubtful label is left." else "This TextGrid has no tier ""prosody-doubts"". Analyse it first." fi
    .points = 0
    if .tier > 0
        .points = Get number of points: .tier
    endif
    for .point to .points
        .at = Get time of point: .tier, .point
        .rest$ = Get label of point: .tier, .point
        .rest$ += "; "
        while .rest$ <> ""
            .part$ = left$ (.rest$, index (.rest$, "; ") - 1)
            .rest$ = mid$ (.rest$, index (.rest$, "; ") + 2, length (.rest$))
            if not startsWith (.part$, "ok ")
                .count += 1
                .time [.count] = .at
                .text$ [.count] = .part$
                .rank [.count] = if index_regex (.part$, "^[1-9] ") then number (left$ (.part$, 1)) else 5 fi
            endif
        endwhile
    endfor
endproc

# The tier that a doubt is about; 0 if the user has changed its label since.
# A doubt with no label, such as an overlap, is about the tier of doubts itself.
procedure doubtedTier: .doubt$, .time, .doubts
    .result = .doubts
    .open = index (" " + .doubt$, " [")
    if .open > 0
        .doubted$ = mid$ (.doubt$, .open + 1, rindex (.doubt$, "]") - .open - 1)
        .named$ = replace_regex$ (left$ (.doubt$, .open - 1), "^[1-9] | $", "", 0)
        .result = 0
        .count = Get number of tiers
        for .tier to .count
            .name$ = Get tier name: .tier
            if .name$ = .named$ or .named$ = ""
                @labelAt: .tier, .time
                .isIt = labelAt.result$ = .doubted$ and (.named$ <> "" or abs (labelAt.middle - .time) < 0.002)
                .result = if .isIt then .tier else if .named$ = "" then .result else 0 fi fi
            endif
        endfor
    endif
endproc

procedure labelAt: .tier, .time
    .result$ = ""
    .middle = .time
    .isInterval = Is interval tier: .tier
    if .isInterval
        .interval = Get interval at time: .tier, .time
        .result$ = Get label of interval: .tier, .interval
        .start = Get start time of interval: .tier, .interval
        .end = Get end time of interval: .tier, .interval
        .middle = (.start + .end) / 2
    else
        .point = Get nearest index from time: .tier, .time
        if .point > 0
            .pointTime = Get time of point: .tier, .point
            if abs (.pointTime - .time) < 1e-5
                .result$ = Get label of point: .tier, .point
            endif
        endif
    endif
endproc

# Of the last tier with this name; 0 if there is none.
procedure tierNumber: .name$
    .result = 0
    .count = Get number of tiers
    for .i to .count
        .other$ = Get tier name: .i
        .result = if .other$ = .name$ then .i else .result fi
    endfor
endproc

# Shows a time in the TextGrid's editor, selects a tier so that the user can type, and plays the place.
procedure showDoubt: .textGrid, .time, .tier
    selectObject: .textGrid
    .tiers = Get number of tiers
    .first = object [.textGrid].xmin
    .last = object [.textGrid].xmax
    editor: .textGrid
    .info$ = Editor info
    .start = extractNumber (.info$, "Window start:")
    .width = extractNumber (.info$, "Window end:") - .start
    # Labels can be read only if a few seconds are shown.
    if .width > 4 or .time < .start + .width / 10 or .time > .start + .width * 9 / 10
        .width = min (.width, 4)
        .start = max (.first, min (.time - .width / 2, .last - .width))
        Zoom: .start, .start + .width
    endif
    .selected = extractNumber (.info$, "Selected tier:")
    if .selected <> undefined
        for .step to (.tier - .selected + .tiers) mod .tiers
            Select next tier
        endfor
    endif
    Move cursor to: .time
    nocheck asynchronous Play: max (.first, .time - 0.9), min (.last, .time + 0.6)
    endeditor
endproc

procedure forgetDoubts
    visitDoubt.seen$ = newline$
    visitDoubt.text$ = ""
    visitDoubt.tier = 0
endproc

# Offers the doubts in a window, the most doubtful first, until none is left or the user is done. .count were shown.
procedure visitDoubts: .textGrid
    @forgetDoubts
    @visitDoubt: .textGrid, 0
    .count = 0
    while visitDoubt.tier > 0
        .count += 1
        beginPause: "Prosody: Doubtful labels"
            comment: visitDoubt.text$
            comment: "Correct the label in the editor, or accept it."
        .clicked = endPause: "Done", "Next doubt", "Accept label", 3, 1
        if .clicked = 1
            @forgetDoubts
        else
            @visitDoubt: .textGrid, .clicked = 3
        endif
    endwhile
endproc

# Accepts the label that was visited last, if asked to, and goes to the most doubtful one that has not been visited.
# .text$ then describes that one. If none is left, .tier is 0.
procedure visitDoubt: .textGrid, .accepts
    selectObject: .textGrid
    if .accepts and .tier > 0
        @acceptDoubt: .doubt$, .time
    endif
    @listDoubts
    .tier = 0
    repeat
        .best = 0
        .bestRank = 10
        .left = 0
        for .i to listDoubts.count
            .key$ [.i] = string$ (listDoubts.time [.i]) + listDoubts.text$ [.i] + newline$
            if index (.seen$, newline$ + .key$ [.i]) = 0
                .left += 1
                if listDoubts.rank [.i] < .bestRank
                    .best = .i
                    .bestRank = listDoubts.rank [.i]
                endif
            endif
        endfor
        if .best > 0
            .seen$ += .key$ [.best]
            .doubt$ = listDoubts.text$ [.best]
            .time = listDoubts.time [.best]
            @doubtedTier: .doubt$, .time, listDoubts.tier
            .tier = doubtedTier.result
        endif
    until .tier > 0 or .best = 0
    .text$ = listDoubts.excuse$
    if .tier > 0
        .name$ = Get tier name: .tier
        .text$ = "In " + .name$ + " at " + fixed$ (.time, 2) + " s:  " + .doubt$ + "   (" + string$ (.left - 1) + " more)"
        @showDoubt: .textGrid, .time, .tier
    endif
endproc

# In the selected TextGrid, a doubt about a label becomes "ok [LABEL]". Any other is removed.
procedure acceptDoubt: .doubt$, .time
    @tierNumber: "prosody-doubts"
    .point = 0
    if tierNumber.result > 0
        .point = Get nearest index from time: tierNumber.result, .time
    endif
    if .point > 0
        .label$ = Get label of point: tierNumber.result, .point
        .accepted$ = ""
        if index (.doubt$, "[")
            .accepted$ = "ok " + replace_regex$ (left$ (.doubt$, rindex (.doubt$, "]")), "^[1-9] ", "", 1) + "; "
        endif
        .label$ = replace$ ("; " + .label$ + "; ", "; " + .doubt$ + "; ", "; " + .accepted$, 1)
        if .label$ = "; "
            Remove point: tierNumber.result, .point
        else
            Set point text: tierNumber.result, .point, mid$ (.label$, 3, length (.label$) - 4)
        endif
    endif
endproc

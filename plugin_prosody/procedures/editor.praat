# Analysing the selection of a TextGrid editor. Needs bridge.praat.

# Starts a request for the selection, or for the visible part if nothing is selected. The Sound "part" holds it.
procedure beginInEditor
    .info$ = Editor info
    textGrid = extractNumber (.info$, "Editor name:")
    .start = Get start of selection
    .end = Get end of selection
    fromTime = if .end > .start then .start else extractNumber (.info$, "Window start:") fi
    toTime = if .end > .start then .end else extractNumber (.info$, "Window end:") fi
    @beginRequest
    endeditor
    selection# = selected# ()
    selectObject ()
    editor: textGrid
    Select: fromTime, toTime
    nocheck Extract selected sound (preserve times)
    Select: .start, .end
    endeditor
    if numberOfSelected ("Sound") = 0
        selectObject: selection#
        exitScript: "This window has no sound. Select the Sound and the TextGrid together, and click View & Edit.", newline$
    endif
    part = selected ("Sound")
    @handOver
    @request: "sound", handOver.path$
    selectObject: textGrid
    @request: "name", selected$ ("TextGrid")
    @handOver
    @request: "textgrid", handOver.path$
    @request: "excerpt", "1"
    @option: "--start-time", string$ (fromTime)
    @option: "--end-time", string$ (toTime)
endproc

# Removes all that the request made, and puts the selection of the Objects window back.
procedure endInEditor
    removeObject: part
    for .i to numberOfResults
        removeObject: result [.i]
    endfor
    selectObject: selection#
    @finish
endproc

# Sends the request, and puts the new or changed tiers into the open TextGrid.
procedure updateTextGrid: .furtherOptions$
    @request: "want", "textgrid"
    @sendRequest: .furtherOptions$
    .changed$ = extractLine$ (reply$, newline$ + "changed=") + " "
    while numberOfResults > 0 and .changed$ <> " " and .changed$ <> ""
        @copyTier: result [1], textGrid, extractNumber (.changed$, "")
        .changed$ = mid$ (.changed$, index (.changed$, " ") + 1, 1000)
    endwhile
    @endInEditor
endproc

# A tier that is replaced goes only once its successor is complete.
procedure copyTier: .source, .target, .tier
    selectObject: .source
    .name$ = Get tier name: .tier
    .isInterval = Is interval tier: .tier
    .count = do (if .isInterval then "Get number of intervals..." else "Get number of points..." fi, .tier)
    for .i to .count
        if .isInterval
            .time [.i] = Get start time of interval: .tier, .i
            .label$ [.i] = Get label of interval: .tier, .i
        else
            .time [.i] = Get time of point: .tier, .i
            .label$ [.i] = Get label of point: .tier, .i
        endif
    endfor
    selectObject: .target
    .tiersBefore = Get number of tiers
    do (if .isInterval then "Insert interval tier..." else "Insert point tier..." fi, .tier, .name$)
    for .i to .count
        if .isInterval
            if .i > 1
                Insert boundary: .tier, .time [.i]
            endif
            Set interval text: .tier, .i, .label$ [.i]
        else
            Insert point: .tier, .time [.i], .label$ [.i]
        endif
    endfor
    if .tier <= .tiersBefore
        Remove tier: .tier + 1
    endif
endproc

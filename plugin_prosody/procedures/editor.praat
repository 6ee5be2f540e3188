# Analysing the selection of a TextGrid editor. Needs bridge.praat.

# Starts a request about the open TextGrid. Outside the editor from here on.
procedure beginWithTextGrid
    .info$ = Editor info
    textGrid = extractNumber (.info$, "Editor name:")
    @beginRequest
    endeditor
    selection# = selected# ()
    part = 0
endproc

procedure handOverTextGrid
    selectObject: textGrid
    @request: "name", selected$ ("TextGrid")
    @handOver
    @request: "textgrid", handOver.path$
endproc

# Starts a request for the selection, or for the visible part if nothing is selected. The Sound "part" holds it.
# The analysis listens to the speech around it too, up to 45 s on either side.
procedure beginInEditor
    .info$ = Editor info
    .start = Get start of selection
    .end = Get end of selection
    fromTime = if .end > .start then .start else extractNumber (.info$, "Window start:") fi
    toTime = if .end > .start then .end else extractNumber (.info$, "Window end:") fi
    @beginWithTextGrid
    .first = object [textGrid].xmin
    @extract: .first + max (0, floor (fromTime - .first - 45)), min (object [textGrid].xmax, toTime + 46)
    if numberOfSelected ("Sound") = 1
        .context = selected ("Sound")
        @handOver
        @request: "sound", handOver.path$
        removeObject: .context
        @extract: fromTime, toTime
        part = selected ("Sound")
    endif
    editor: textGrid
    Select: .start, .end
    endeditor
    if part = 0
        selectObject: selection#
        exitScript: "This window has no sound. Select the Sound and the TextGrid together, and click View & Edit.", newline$
    endif
    @handOverTextGrid
    @request: "excerpt", "1"
    @option: "--start-time", string$ (fromTime)
    @option: "--end-time", string$ (toTime)
endproc

# Leaves a part of the editor's sound selected, or nothing if it has no sound.
procedure extract: .from, .to
    selectObject ()
    editor: textGrid
    Select: .from, .to
    nocheck Extract selected sound (preserve times)
    endeditor
endproc

# Removes all that the request made, and puts the selection of the Objects window back.
procedure endInEditor
    if part <> 0
        removeObject: part
    endif
    for .i to numberOfResults
        removeObject: result [.i]
    endfor
    selectObject: selection#
    @finish
endproc

# Sends the request, and makes the open TextGrid like the one that comes back. Old tiers go only once all new ones
# are complete.
procedure updateTextGrid: .want$, .furtherOptions$
    @request: "want", .want$
    @sendRequest: .furtherOptions$
    if numberOfResults > 0
        for .i to extractNumber (reply$, newline$ + "insertions=")
            @copyTier: result [1], extractNumber (reply$, newline$ + "from" + string$ (.i) + "="),
            ... textGrid, extractNumber (reply$, newline$ + "to" + string$ (.i) + "=")
        endfor
        selectObject: textGrid
        for .i to extractNumber (reply$, newline$ + "removals=")
            Remove tier: extractNumber (reply$, newline$ + "remove" + string$ (.i) + "=")
        endfor
    endif
    @endInEditor
endproc

procedure copyTier: .source, .tier, .target, .place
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
    do (if .isInterval then "Insert interval tier..." else "Insert point tier..." fi, .place, .name$)
    for .i to .count
        if .isInterval
            if .i > 1
                Insert boundary: .place, .time [.i]
            endif
            Set interval text: .place, .i, .label$ [.i]
        else
            Insert point: .place, .time [.i], .label$ [.i]
        endif
    endfor
endproc

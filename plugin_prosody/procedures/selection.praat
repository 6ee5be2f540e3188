# Analysing what is selected in the Objects window. Needs bridge.praat.

# Starts a request for the selected objects. A time range from 0 to 0 is the whole sound; a pitch of 0 is automatic.
procedure beginWithSelection: .from, .to, .floor, .ceiling
    selection# = selected# ()
    sounds# = selected# ("Sound")
    if size (sounds#) = 0
        sounds# = selected# ("LongSound")
    endif
    textGrids# = selected# ("TextGrid")
    .pitches# = selected# ("Pitch")
    if size (.pitches#) = 0
        .pitches# = selected# ("PitchTier")
    endif
    if size (sounds#) = 0 or (size (.pitches#) > 0 and size (.pitches#) + size (sounds#) > 2)
        exitScript: "Select one or more Sounds or a LongSound, with or without TextGrids. ",
        ... "A Pitch or PitchTier goes with a single Sound.", newline$
    endif
    @pairTextGrids
    @beginRequest
    hasRange = .from <> 0 or .to <> 0
    .seconds = 0
    for .i to size (sounds#)
        @addRecording: sounds# [.i], textGridOf [.i]
        .seconds += if hasRange then .to - .from else object [sounds# [.i]].xmax - object [sounds# [.i]].xmin fi
    endfor
    if size (.pitches#) = 1
        selectObject: .pitches# [1]
        @handOver
        @option: "--pitch", handOver.path$
    endif
    @option: "--start-time", if hasRange then string$ (.from) else "" fi
    @option: "--end-time", if hasRange then string$ (.to) else "" fi
    @option: "--pitch-floor", if .floor <> 0 then string$ (.floor) else "" fi
    @option: "--pitch-ceiling", if .ceiling <> 0 then string$ (.ceiling) else "" fi
    selectObject: selection#
    if .seconds > 120
        @show: "Prosody of " + string$ (round (.seconds / 60)) + " minutes of sound takes about "
        ... + string$ (ceiling (.seconds * 0.04)) + " seconds, and far longer with Whisper."
        @paintEstimate
    endif
endproc

# With several Sounds, each TextGrid goes with the Sound of its name.
procedure pairTextGrids
    for .i to size (sounds#)
        textGridOf [.i] = 0
    endfor
    for .j to size (textGrids#)
        .name$ = selected$ ("TextGrid", .j)
        .partner = if size (sounds#) = 1 and size (textGrids#) = 1 then 1 else 0 fi
        for .i to numberOfSelected ("Sound")
            if .partner = 0 and textGridOf [.i] = 0
                .sound$ = selected$ ("Sound", .i)
                .partner = if .name$ = .sound$ or .name$ = .sound$ + "_prosody" then .i else 0 fi
            endif
        endfor
        if .partner = 0
            exitScript: "The TextGrid """, .name$, """ has no Sound of its own in the selection. ",
            ... "Give each TextGrid the name of its Sound.", newline$
        endif
        textGridOf [.partner] = textGrids# [.j]
    endfor
endproc

procedure addRecording: .sound, .textGrid
    selectObject: .sound
    @request: "name", extractLine$ (selected$ (), " ")
    if numberOfSelected ("LongSound") = 1
        .info$ = Info
        @request: "sound", extractLine$ (.info$, "File name: ")
    else
        @handOver
        @request: "sound", handOver.path$
    endif
    handOver.path$ = ""
    if .textGrid <> 0
        selectObject: .textGrid
        @handOver
    endif
    @request: "textgrid", handOver.path$
endproc

# Sends the request, and leaves its new objects selected.
procedure makeObjects: .want$, .furtherOptions$
    @request: "want", .want$
    @sendRequest: .furtherOptions$
    selectObject: selection#
    if numberOfResults > 0
        selectObject ()
        for .i to numberOfResults
            plusObject: result [.i]
        endfor
    endif
    @finish
endproc

procedure requireOneSound
    if numberOfSelected ("Sound") + numberOfSelected ("LongSound") <> 1
        exitScript: "Select a single Sound or LongSound for this command.", newline$
    endif
endproc

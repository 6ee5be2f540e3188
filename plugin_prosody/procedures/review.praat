# The review of a results folder, by the plan that praat_prosody/batch/review_plan.py makes. Needs doubts.praat.
# Whichever button ends a trial, what the user has changed is saved.

# Each decision is appended to the file .log$, and the open trial's name is kept in .place$.
procedure review: .plan, .row, .plays, .log$, .place$
    .count = object [.plan].nrow
    .isStopped = 0
    .reason$ = ""
    while .row <= .count and not .isStopped
        .name$ = object$ [.plan, .row, "name"]
        writeFile: .place$, .name$
        @openTrial: .plan, .row, .plays
        .button$ = ""
        repeat
            @askAboutTrial: .plan, .row
            .button$ = askAboutTrial.button$
            if .button$ = "Doubts"
                @visitDoubts: openTrial.textGrid
                .button$ = ""
            elsif .button$ = "Reject"
                beginPause: "Prosody: Reject"
                    sentence: "Reason for rejecting", .reason$
                .clicked = endPause: "Cancel", "Reject", 2, 1
                .reason$ = if .clicked = 2 then reason_for_rejecting$ else .reason$ fi
                .button$ = if .clicked = 2 then .button$ else "" fi
            endif
        until .button$ <> ""
        @closeTrial: .plan, .row
        if .button$ = "Save and next"
            @decide: .plan, .row, .log$, "checked", ""
        elsif .button$ = "Reject"
            @decide: .plan, .row, .log$, "rejected", .reason$
        endif
        .isStopped = .button$ = "Stop"
        .row = max (1, .row + if .button$ = "Back" then -1 else 1 fi)
    endwhile
    if not .isStopped
        deleteFile: .place$
    endif
    removeObject: .plan
endproc

procedure askAboutTrial: .plan, .row
    .doubt$ = object$ [.plan, .row, "doubt"]
    .state$ = object$ [.plan, .row, "review"]
    beginPause: "Prosody: Review"
        comment: string$ (.row) + " of " + string$ (object [.plan].nrow) + ":  " + object$ [.plan, .row, "name"]
        ... + if .state$ = "unchecked" then "" else "  (" + .state$ + ")" fi
        if visitDoubt.text$ <> ""
            comment: visitDoubt.text$
        elsif .doubt$ <> "?"
            comment: left$ (.doubt$, 70) + if length (.doubt$) > 70 then "..." else "" fi
        else
            comment: " "
        endif
    # A seventh button would overlap its neighbours in Praat 6.
    .clicked = endPause: "Stop", "Back", "Skip", "Reject", "Doubts", "Save and next", 6, 1
    .buttons$# = {"Stop", "Back", "Skip", "Reject", "Doubts", "Save and next"}
    .button$ = .buttons$# [.clicked]
endproc

procedure decide: .plan, .row, .log$, .state$, .reason$
    if not fileReadable (.log$)
        writeFileLine: .log$, "review", tab$, "file", tab$, "reason"
    endif
    .quoted$ = """" + replace$ (object$ [.plan, .row, "name"], """", """""", 0) + """"
    appendFileLine: .log$, .state$, tab$, .quoted$, tab$, replace_regex$ (.reason$, "[\t\n""]", " ", 0)
    selectObject: .plan
    Set string value: .row, "review", .state$
endproc

# Each object that can be changed has a copy, by which a change is known.
procedure openTrial: .plan, .row, .plays
    .voices = object [.plan, .row, "voices"]
    for .i to .voices
        .mended$ [.i] = object$ [.plan, .row, "mended" + string$ (.i)]
        .ours$ = object$ [.plan, .row, "pitch" + string$ (.i)]
        .pitch [.i] = Read from file: if fileReadable (.mended$ [.i]) then .mended$ [.i] else .ours$ fi
        Rename: replace_regex$ (.mended$ [.i], "^.*[/\\]|\.Pitch$", "", 0)
        .pitchAsRead [.i] = Copy: "as_read"
        selectObject: .pitch [.i]
        View & Edit
    endfor
    .textGrid$ = object$ [.plan, .row, "textgrid"]
    .textGrid = Read from file: .textGrid$
    .textGridAsRead = Copy: "as_read"
    if object [.plan, .row, "long"]
        .sound = Open long sound file: object$ [.plan, .row, "sound"]
    else
        .sound = Read from file: object$ [.plan, .row, "sound"]
        Shift times to: "start time", object [.plan, .row, "start"]
    endif
    selectObject: .sound, .textGrid
    View & Edit
    @forgetDoubts
    if .plays and object [.sound].xmax - object [.sound].xmin < 15
        editor: .textGrid
        nocheck asynchronous Play window
        endeditor
    endif
endproc

procedure closeTrial: .plan, .row
    @saveIfChanged: openTrial.textGrid, openTrial.textGridAsRead, openTrial.textGrid$
    for .i to openTrial.voices
        @saveIfChanged: openTrial.pitch [.i], openTrial.pitchAsRead [.i], openTrial.mended$ [.i]
    endfor
    nocheck removeObject: openTrial.sound
endproc

# Removes both objects. If the file has changed since it was read, it stays, and this version is saved beside it.
procedure saveIfChanged: .object, .asRead, .file$
    @isThere: .object
    if isThere.result
        @isThere: .asRead
        .isChanged = if isThere.result then not objectsAreIdentical (.object, .asRead) else 1 fi
        if .isChanged and isThere.result and fileReadable (.file$)
            .onDisk = Read from file: .file$
            if not objectsAreIdentical (.onDisk, .asRead)
                appendInfoLine: .file$, " has changed since it was opened, and was left alone."
                .file$ = replace_regex$ (.file$, "\.(\w+)$", ".unsaved-" + replace_regex$ (date$ (), "\W", "", 0) + ".\1", 1)
                appendInfoLine: "Your version is in ", .file$
            endif
            removeObject: .onDisk
        endif
        if .isChanged
            selectObject: .object
            Save as text file: .file$
        endif
        removeObject: .object
    endif
    nocheck removeObject: .asRead
endproc

# The user may have removed an object in the Objects window.
procedure isThere: .object
    selectObject ()
    nocheck selectObject: .object
    .result = numberOfSelected ()
endproc

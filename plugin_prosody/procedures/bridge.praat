# Talking to the Python bridge. The protocol is described in praat_prosody/cli/bridge.py.
# Between @beginRequest and the end of @sendRequest nothing may fail, or files would be left behind.

procedure beginRequest
    if not fileReadable ("interpreter.txt")
        exitScript: "The Prosody plugin is not set up. In a terminal, run: praat-prosody install", newline$
    endif
    python$ = readFile$ ("interpreter.txt") - newline$
    if not fileReadable (python$)
        exitScript: "The Python that the Prosody plugin was installed with is gone (", python$, "). ",
        ... "In a terminal, run: praat-prosody install", newline$
    endif
    if praatVersion >= 7000
        .trusted = askForTrust ()
    endif
    # A script may have seeded the random numbers, so the name also has the time and must be free.
    repeat
        prefix$ = temporaryDirectory$ + "/.praat-prosody-" + replace_regex$ (date$ (), "\W", "", 0)
        ... + "-" + string$ (randomInteger (1, 1e9))
    until not fileReadable (prefix$ + "-request.txt") and not fileReadable (prefix$ + "-reply.txt")
    request$ = "folder=" + shellDirectory$
    numberOfInputs = 0
endproc

procedure request: .key$, .value$
    request$ = request$ + newline$ + .key$ + "=" + replace$ (.value$, newline$, " ", 0)
endproc

procedure argument: .word$
    @request: "argument", .word$
endproc

# An empty field leaves the option at its default.
procedure option: .flag$, .value$
    if .value$ <> ""
        @argument: .flag$ + "=" + .value$
    endif
endproc

procedure flag: .flag$, .isOn
    if .isOn
        @argument: .flag$
    endif
endproc

# Saves the selected object for the bridge, in the file .path$.
procedure handOver
    numberOfInputs += 1
    .path$ = prefix$ + "-in" + string$ (numberOfInputs)
    nocheck Save as binary file: .path$
endproc

# Leaves the new objects in result [1] to result [numberOfResults], and any failure in error$ for @finish.
procedure sendRequest: .furtherOptions$
    @request: "further", .furtherOptions$
    nocheck writeFile: prefix$ + "-request.txt", request$
    nocheck runSubprocess: python$, "-I", "-X", "utf8", "-m", "praat_prosody.cli.bridge", prefix$
    deleteFile: prefix$ + "-request.txt"
    for .i to numberOfInputs
        deleteFile: prefix$ + "-in" + string$ (.i)
    endfor
    reply$ = newline$ + "objects=0" + newline$ + "error=The analysis program stopped without an answer. "
    ... + "Check that " + temporaryDirectory$ + " has free space, and in a terminal run: praat-prosody doctor"
    ... + newline$ + "text="
    if fileReadable (prefix$ + "-reply.txt")
        reply$ = readFile$ (prefix$ + "-reply.txt")
        deleteFile: prefix$ + "-reply.txt"
    endif
    numberOfResults = extractNumber (reply$, newline$ + "objects=")
    for .i to numberOfResults
        result [.i] = Read from file: prefix$ + "-out" + string$ (.i)
        deleteFile: prefix$ + "-out" + string$ (.i)
        Rename: extractLine$ (reply$, newline$ + "name" + string$ (.i) + "=")
    endfor
    error$ = replace$ (extractLine$ (reply$, newline$ + "error="), tab$, newline$, 0)
    report$ = mid$ (reply$, index (reply$, newline$ + "text=") + 6, length (reply$))
endproc

# The Info window does not scroll by itself, so an earlier report of ours makes way. Other text stays.
procedure show: .text$
    if startsWith (info$ (), "Prosody of ") and index_regex (info$ (), "\n(?!   |Prosody of )[^\n]") = 0
        writeInfoLine: .text$
    else
        appendInfoLine: .text$
    endif
endproc

procedure finish
    if report$ <> ""
        @show: report$
    endif
    if error$ <> ""
        exitScript: error$, newline$
    endif
endproc

# Praat paints the Info window only when it is idle or shows progress, which a pitch analysis does.
procedure repaint
    .selection# = selected# ()
    .tone = Create Sound as pure tone: "wait", 1, 0, 0.1, 8000, 200, 0.2, 0.01, 0.01
    for .i to 3
        selectObject: .tone
        .pitch = To Pitch: 0, 75, 600
        removeObject: .pitch
        sleep (0.05)
    endfor
    removeObject: .tone
    selectObject: .selection#
endproc

# Says how long the command in the request will take, and then runs it.
procedure runLongCommand: .furtherOptions$
    .command$ = request$
    @request: "want", "estimate"
    @sendRequest: .furtherOptions$
    clearinfo
    @finish
    @repaint
    request$ = .command$
    @sendRequest: .furtherOptions$
    @finish
endproc

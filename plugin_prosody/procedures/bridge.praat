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
    info$ = mid$ (reply$, index (reply$, newline$ + "text=") + 6, length (reply$))
endproc

procedure finish
    if info$ <> ""
        appendInfoLine: info$
    endif
    if error$ <> ""
        exitScript: error$, newline$
    endif
endproc

# Says how long the command in the request will take, and then runs it.
procedure runLongCommand: .furtherOptions$
    .command$ = request$
    @request: "want", "estimate"
    @sendRequest: .furtherOptions$
    @finish
    request$ = .command$
    @sendRequest: .furtherOptions$
    @finish
endproc

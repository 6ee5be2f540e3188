# Talking to the Python bridge. The protocol is described in praat_prosody/bridge/__init__.py.
# Between @beginRequest and the end of @sendRequest nothing may fail, or files would be left behind.

procedure beginRequest
    @requireVersion
    @findPython
    # A script may have seeded the random numbers, so the name also has the time and must be free.
    repeat
        exchange$ = replace_regex$ (date$ (), "\W", "", 0) + "-" + string$ (randomInteger (1, 1e9))
        @exchangeFiles: exchange$
    until not fileReadable (prefix$ + "-request.txt")
    @withConsent: "begin", ""
    request$ = "folder=" + shellDirectory$
    numberOfInputs = 0
endproc

# Praat 7 asks for consent once per script file. So this one script does all that needs it, for every command.
procedure withConsent: .step$, .text$
    runScript: "procedures/run_python.praat", .step$, exchange$, .text$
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
    @withConsent: "save", string$ (numberOfInputs)
endproc

# Leaves the new objects in result [1] to result [numberOfResults], and any failure in error$ for @finish.
procedure sendRequest: .furtherOptions$
    @request: "further", .furtherOptions$
    @getReply
    if index (reply$, newline$ + "offer=whisper" + newline$)
        @offerWhisper
    endif
    numberOfResults = extractNumber (reply$, newline$ + "objects=")
    for .i to numberOfResults
        result [.i] = Read from file: prefix$ + "-out" + string$ (.i)
        Rename: extractLine$ (reply$, newline$ + "name" + string$ (.i) + "=")
    endfor
    @withConsent: "clear", string$ (max (numberOfInputs, numberOfResults))
    error$ = replace$ (extractLine$ (reply$, newline$ + "error="), tab$, newline$, 0)
    report$ = mid$ (reply$, index (reply$, newline$ + "text=") + 6, length (reply$))
endproc

procedure getReply
    @withConsent: "run", request$
    if fileReadable (prefix$ + "-reply.txt")
        reply$ = readFile$ (prefix$ + "-reply.txt")
    else
        @explainSilence
        reply$ = newline$ + "objects=0" + newline$ + "error=" + replace$ (explainSilence.text$, newline$, tab$, 0)
        ... + newline$ + "text="
    endif
endproc

# If the user agrees, the same request is sent again, and installs the extra first.
procedure offerWhisper
    beginPause: "Prosody: Install Whisper"
        comment: "This command needs the speech recogniser Whisper, which is not installed yet."
        comment: "Installing it downloads about 1 GB, once. Then it works without the internet."
        comment: "It runs on this computer. No recording is sent anywhere."
    .clicked = endPause: "Cancel", "Install", 2, 1
    if .clicked = 2
        @request: "install", "whisper"
        @getReply
    endif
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

# Where Python can show no progress window, the estimate is all that the user sees while Praat waits.
procedure paintEstimate
    if fileReadable ("no-window.txt")
        @repaint
    endif
endproc

# Says how long the command in the request will take, and then runs it.
procedure runLongCommand: .furtherOptions$
    .command$ = request$
    @request: "want", "estimate"
    @sendRequest: .furtherOptions$
    clearinfo
    @finish
    @paintEstimate
    request$ = .command$
    @sendRequest: .furtherOptions$
    @finish
endproc

include procedures/exchange.praat
include procedures/python.praat
include procedures/repaint.praat
include procedures/version.praat

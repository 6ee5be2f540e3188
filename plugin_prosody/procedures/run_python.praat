# All of the plugin's steps that need consent in Praat 7: writing and deleting its temporary files, and starting Python.
# The menu commands call this script; it touches no other files and starts no other program than praat-prosody.
form Prosody: a step of a request
    word Step
    word Name
    text Text
endform

if index_regex (name$, "^\w+-\d+$") = 0 or (step$ <> "run" and index_regex (text$, "\D"))
    exitScript: "This script is only for the Prosody plugin's own commands.", newline$
endif
@exchangeFiles: name$

if step$ = "begin"
    @begin
elsif step$ = "save"
    nocheck Save as binary file: prefix$ + "-in" + text$
elsif step$ = "run"
    @run
elsif step$ = "clear"
    @clear: number (text$)
endif

procedure begin
    # Without windows, asking for trust crashes Praat 7. This ends such a run with Praat's own advice before it does.
    .isWritable = tryToWriteFile (prefix$ + "-request.txt")
    if praatVersion >= 7000
        .isTrusted = askForTrust ()
    endif
    if not .isWritable
        nocheck createDirectory: exchangeFiles.parent$
        nocheck createDirectory: exchangeFiles.folder$
        if not tryToWriteFile (prefix$ + "-request.txt")
            exitScript: "Prosody cannot write its temporary files to ", exchangeFiles.folder$, ". ",
            ... "Check that the disk has free space, and that you may write to that folder.", newline$
        endif
    endif
    deleteFile: prefix$ + "-request.txt"
endproc

procedure run
    .python$ = readFile$ ("../interpreter.txt") - newline$
    deleteFile: prefix$ + "-reply.txt"
    nocheck writeFile: prefix$ + "-request.txt", text$
    nocheck runSubprocess: .python$, "-I", "-X", "utf8", "-m", "praat_prosody.bridge.supervisor", prefix$
    if not fileReadable (prefix$ + "-reply.txt")
        # Praat does not pass on what a program says, so a shell writes it to a file. No path can act as a command.
        # From Python 3.13 on a traceback quotes this code, so it must not hold the words that it prints.
        .test$ = "-I -X utf8 -c ""import praat_prosody.bridge.supervisor; print('Python is', 'well')"""
        .file$ = prefix$ + "-failure.txt"
        if windows
            runSystem_nocheck: """""" + .python$ + """ " + .test$ + " >""" + .file$ + """ 2>&1"""
        else
            nocheck runSubprocess: "/bin/sh", "-c", """$0"" " + .test$ + " >""$1"" 2>&1", .python$, .file$
        endif
    endif
endproc

procedure clear: .numberOfObjects
    for .i to .numberOfObjects
        deleteFile: prefix$ + "-in" + string$ (.i)
        deleteFile: prefix$ + "-out" + string$ (.i)
    endfor
    deleteFile: prefix$ + "-request.txt"
    deleteFile: prefix$ + "-reply.txt"
    deleteFile: prefix$ + "-failure.txt"
endproc

include exchange.praat

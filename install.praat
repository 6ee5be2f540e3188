# This installs, upgrades or repairs praat-prosody.
#
#     In the menu of this window, choose  Run > Run.
#
# Praat 7 asks for your consent first: choose its last button.
#
# It needs the internet, a few minutes and about 700 MB.
# If the computer has no suitable Python, one is downloaded.
# All goes into .local/share/praat-prosody in your home folder,
# but for the plugin, and the command in .local/bin.
#
# If Praat says that it cannot open an include file, unpack the
# whole download, and open the install.praat in there.

@requireVersion
permanent$ = homeDirectory$ + "/.local/share/praat-prosody"
messages$ = permanent$ + "/messages.txt"
status$ = permanent$ + "/status.txt"
errors$ = permanent$ + "/errors.txt"

# Without windows, asking for trust crashes Praat 7. This ends such a run with Praat's own advice before it does.
isWritable = tryToWriteFile (messages$)
if praatVersion >= 7000
    isTrusted = askForTrust ()
endif
deleteFile: messages$
deleteFile: status$
deleteFile: errors$

heading$ = "Installing praat-prosody. Praat does not respond until it is done."
writeInfoLine: heading$
@repaint
shown$ = ""
if windows
    # A window of its own shows the progress. Praat runs this in the script's folder, whose name so needs no quoting.
    runSystem_nocheck: "start ""Installing praat-prosody"" /wait cmd /c installer\start.cmd install"
else
    nocheck runSubprocess: "/bin/sh", defaultDirectory$ + "/installer/start.sh", "--background", "install"
    if not fileReadable (errors$)
        sleep (3)
    endif
    quietSeconds = 0
    while fileReadable (errors$) and not fileReadable (status$) and quietSeconds < 1800
        sleep (1)
        @showNews
        quietSeconds = if showNews.hasNews then 0 else quietSeconds + 1 fi
    endwhile
endif
@readMessages

if not fileReadable (status$)
    exitScript: "The installer did not start, or was stopped. Check that you may write to ", permanent$,
    ... ", move the downloaded folder to your home folder, and run this script again.", newline$
endif
if extractNumber (readFile$ (status$), "status=") <> 0
    said$ = if fileReadable (errors$) then readFile$ (errors$) else "" fi
    writeInfo: "praat-prosody was not installed.", newline$, newline$, readMessages.brief$, said$
    # Unlike the Info window, an error message wraps long lines.
    why$ = extractLine$ (replace$ (readMessages.all$, newline$, tab$, 0), "NOT INSTALLED. ")
    why$ = if why$ = "" then said$ else replace$ (why$, tab$, newline$, 0) fi
    exitScript: "praat-prosody was not installed.", newline$, right$ (why$, 1200), newline$
endif
writeInfo: "Done. Save your work, quit Praat and start it again.", newline$, newline$, readMessages.brief$

# .brief$ lacks the line for each package that was downloaded.
procedure readMessages
    .all$ = if fileReadable (messages$) then readFile$ (messages$) else "" fi
    .brief$ = replace_regex$ (.all$, "^  \S+ \d\S*( \(.*\))?\n", "", 0)
endproc

# The Info window does not scroll by itself, so it gets only the last lines.
procedure showNews
    @readMessages
    .hasNews = readMessages.all$ <> shown$
    if .hasNews
        shown$ = readMessages.all$
        .start = index_regex (shown$, "^(.*\n){1,10}(?!.|\n)")
        writeInfo: heading$, newline$, newline$, mid$ (shown$, max (.start, 1), length (shown$))
        @repaint
    endif
endproc

include plugin_prosody/procedures/version.praat
include plugin_prosody/procedures/repaint.praat

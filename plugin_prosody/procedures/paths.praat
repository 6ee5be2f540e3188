# File and folder fields of forms.

# Praat turns an empty folder field into the current folder and a slash.
procedure requireFolder: .path$, .what$
    .folder$ = .path$ - "/" - "\"
    if .folder$ = "" or (.folder$ <> .path$ and (.folder$ = defaultDirectory$ or .folder$ = shellDirectory$))
        exitScript: "Choose ", .what$, ".", newline$
    endif
endproc

# .path$ is .name$ itself if that is a full path, and else lies in .folder$.
procedure inFolder: .folder$, .name$
    .path$ = if index_regex (.name$, "^([/\\~]|[A-Za-z]:)") then .name$ else .folder$ + "/" + .name$ fi
endproc

# Starts a request about a results folder. Needs bridge.praat.
procedure beginWithResults: .folder$, .want$, .choice$
    @requireFolder: .folder$, "the folder of the results"
    selection# = selected# ()
    @beginRequest
    @request: "results", .folder$
    @request: "want", .want$
    @request: "choice", .choice$
endproc

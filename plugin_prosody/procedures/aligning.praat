# Handing over the fields that the two forms for aligning share. Needs bridge.praat.

# A request has one line for each value, so the text's own line breaks travel as line separators.
procedure transcriptOptions: .text$, .language$, .otherLanguage$, .isAnalysed
    .hasText = index_regex (.text$, "\S") > 0
    @option: "--text", if .hasText then replace$ (.text$, newline$, unicode$ (8232), 0) else "" fi
    @option: "--language", if index_regex (.otherLanguage$, "\S") then .otherLanguage$ else .language$ fi
    @request: "align", string$ (.isAnalysed)
endproc

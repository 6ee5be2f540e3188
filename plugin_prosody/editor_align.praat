# Aligns the text of the editor's selected interval, and puts its words, syllables and phones into the open TextGrid.
form Prosody: Align interval
    comment Leave the text empty to align that of the selected interval.
    text Text
    comment Words, syllables and phones go into tiers of their own.
include procedures/language_fields.praat
    boolean Replace_earlier_results 0
    boolean Analyse_too 0
    sentence Further_options
endform

info$ = Editor info
tier = extractNumber (info$, "Selected tier:")
start = Get start of selection
end = Get end of selection
if end = start
    start = nocheck Get starting point of interval
    end = nocheck Get end point of interval
    if start = undefined or end = undefined
        exitScript: "Click in an interval, or select a part of the sound.", newline$
    endif
    Select: start, end
endif

@beginInEditor
@transcriptOptions: text$, language$, or_another_language_or_code$, analyse_too
@option: "--transcript-tier", if transcriptOptions.hasText or tier = undefined then "" else string$ (tier) fi
@option: "--existing-tiers", if replace_earlier_results then "replace" else "fill" fi
@updateTextGrid: if analyse_too then "changes" else "aligned changes" fi, further_options$

include procedures/bridge.praat
include procedures/editor.praat
include procedures/aligning.praat

# The text, words, syllables and phones of the selected Sounds by Whisper, as new TextGrids; and all analyses, if wanted.
form Prosody: Transcribe
    comment Whisper recognises what is said. No recording leaves this computer.
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    optionmenu Language 1
        option detect
include procedures/languages.praat
    sentence Or_another_language_or_code
    boolean Analyse_too 1
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, 0, 0
@argument: "--transcribe"
@transcriptOptions: "", if language$ = "detect" then "" else language$ fi, or_another_language_or_code$, analyse_too
if analyse_too
    @option: "--boundaries-method", "whisper"
    @option: "--breaks-method", "whisper"
endif
@makeObjects: if analyse_too then "textgrid" else "aligned" fi, further_options$

include procedures/bridge.praat
include procedures/selection.praat
include procedures/aligning.praat

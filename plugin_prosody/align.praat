# Words, syllables and phones for the selected Sounds from what was said, as new TextGrids; and all analyses, if wanted.
form Prosody: Align text
    comment Type or paste what was said.
    text Text
    comment With no text, a tier of utterances is used, or the file below.
include procedures/language_fields.praat
    comment A file of text, subtitles, Whisper, ELAN or CHAT (its full path):
    sentence Transcript_file
    boolean Analyse_too 1
    sentence Further_options
endform

@beginWithSelection: 0, 0, 0, 0
@transcriptOptions: text$, language$, or_another_language_or_code$, analyse_too
@option: "--transcript", replace$ (transcript_file$, """", "", 0)
@makeObjects: if analyse_too then "textgrid" else "aligned" fi, further_options$

include procedures/bridge.praat
include procedures/selection.praat
include procedures/aligning.praat

# Analyses a folder of trials, with their conditions. Finished recordings are skipped, and corrections stay.
form Prosody: Analyse an experiment
    folder Recordings
    sentence Results_folder prosody-results
    optionmenu Language_of_the_texts 1
        option none: do not align texts
include procedures/languages.praat
    comment Conditions: from a spreadsheet, from the file names, or from both.
    infile Design_(CSV_or_xlsx)
    comment For anna_question_3.wav, write speaker_condition_item.
    sentence Name_fields
    sentence Column_of_the_speaker speaker
    boolean Measures 1
    sentence Tier_to_measure_(empty_=_words)
    boolean Fujisaki_commands 1
    boolean Boundaries_breaks_and_movements 0
    boolean Tones_and_prominence 0
    boolean Write_report 0
    sentence Further_options
endform

@requireFolder: recordings$, "the folder of recordings"
@inFolder: recordings$, results_folder$
# Praat turns an empty file field into the current folder and a slash.
design$ = if index_regex (design$, "[/\\]$") then "" else design$ fi
speaker$ = if design$ + name_fields$ <> "" or column_of_the_speaker$ <> "speaker" then column_of_the_speaker$ else "" fi
only$ = if measures then "measures " else "" fi + if fujisaki_commands then "fujisaki " else "" fi
... + if boundaries_breaks_and_movements then "boundaries breaks ipo " else "" fi
... + if tones_and_prominence then "prominence tones" else "" fi
if only$ = ""
    exitScript: "Tick at least one analysis.", newline$
endif
@beginRequest
@argument: "analyse"
@argument: recordings$
@option: "--output", inFolder.path$
@option: "--only", only$
@option: "--language", if language_of_the_texts > 1 then language_of_the_texts$ else "" fi
@option: "--design", design$
@option: "--name-fields", name_fields$
@option: "--speaker-from", speaker$
@flag: "--per-speaker", fujisaki_commands and speaker$ <> ""
@option: "--measures-tier", tier_to_measure$
@flag: "--report", write_report
@argument: "--tables"
@argument: "--resume"
@runLongCommand: further_options$

include procedures/bridge.praat
include procedures/paths.praat

# Analyses every recording in a folder and its subfolders.
form Prosody: Analyse a folder
    folder Recordings
    comment The results go to a subfolder of that name, or to a full path:
    sentence Results_folder prosody-results
    optionmenu Analysis 1
        option all
        option boundaries
        option fujisaki
        option breaks
        option ipo
        option all, per speaker (a subfolder each)
        option all, per speaker (names up to the first _ or -)
        option fujisaki, per speaker (a subfolder each)
        option fujisaki, per speaker (names up to the first _ or -)
    boolean Write_tables 1
    boolean Write_report 0
    boolean Skip_finished_recordings 1
    sentence Further_options
endform

@requireFolder: recordings$, "the folder of recordings"
@inFolder: recordings$, results_folder$
@beginRequest
@argument: "analyse"
@argument: recordings$
@option: "--output", inFolder.path$
only$ = replace_regex$ (analysis$, ",.*", "", 1)
@option: "--only", if only$ = "all" then "" else only$ fi
if index (analysis$, "per speaker")
    @argument: "--per-speaker"
    @option: "--speaker-from", if index (analysis$, "subfolder") then "folder" else "prefix" fi
endif
@flag: "--tables", write_tables
@flag: "--report", write_report
@flag: "--resume", skip_finished_recordings
@runLongCommand: further_options$

include procedures/bridge.praat
include procedures/paths.praat

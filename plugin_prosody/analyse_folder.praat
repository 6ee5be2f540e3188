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
@option: "--only", if analysis$ = "all" then "" else analysis$ fi
@flag: "--tables", write_tables
@flag: "--report", write_report
@flag: "--resume", skip_finished_recordings
@runLongCommand: further_options$

include procedures/bridge.praat
include procedures/paths.praat

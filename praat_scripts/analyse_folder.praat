# Analyses a folder with its subfolders, and writes the CSV tables. Run it again to do only what is missing.
#
#     praat --run analyse_folder.praat corpus results "--report"
#
# The last argument takes any options of the praat-prosody command. With Praat 7, write: praat --FULL-TRUST --run
form Analyse a folder
    sentence Corpus_folder corpus
    sentence Results_folder results
    sentence Further_options
endform

# This takes a command's arguments, one per line, so names may have spaces. They count from the current folder.
command$ = preferencesDirectory$ + "/plugin_prosody/run_command.praat"
if not fileReadable (command$)
    exitScript: "The Prosody plugin is not installed. In a terminal, run: praat-prosody install", newline$
endif
n$ = newline$

runScript: command$, "analyse" + n$ + corpus_folder$ + n$ + "-o" + n$ + results_folder$,
... "--tables --resume " + further_options$

# Analyses one recording. A TextGrid of the same name beside it is picked up.
#
#     praat --run analyse_file.praat talk.wav results ""
#
# The last argument takes any options of the praat-prosody command. With Praat 7, write: praat --FULL-TRUST --run
form Analyse a recording
    sentence Sound_file talk.wav
    sentence Results_folder results
    sentence Further_options
endform

# This takes a command's arguments, one per line, so names may have spaces. They count from the current folder.
command$ = preferencesDirectory$ + "/plugin_prosody/run_command.praat"
if not fileReadable (command$)
    exitScript: "The Prosody plugin is not installed. In a terminal, run: praat-prosody install", newline$
endif
n$ = newline$

runScript: command$, "analyse" + n$ + sound_file$ + n$ + "-o" + n$ + results_folder$, further_options$

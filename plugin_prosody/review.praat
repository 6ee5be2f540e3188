# Goes through a results folder trial by trial. Python runs only before the first trial and after the last.
form Prosody: Review a folder
    folder Results
    optionmenu Order 1
        option most doubtful first
        option by name
    boolean Play_each_trial 1
    sentence Further_options
endform

@beginWithResults: results$, "review", if order = 1 then "doubt" else "name" fi
@sendRequest: further_options$
@finish
if numberOfResults = 1
    @review: result [1], extractNumber (reply$, newline$ + "first="), play_each_trial,
    ... extractLine$ (reply$, newline$ + "log="), extractLine$ (reply$, newline$ + "place=")
    @beginWithResults: results$, "reviewed", ""
    @sendRequest: ""
    @finish
endif

include procedures/bridge.praat
include procedures/paths.praat
include procedures/doubts.praat
include procedures/review.praat

# Runs any praat-prosody command, for your own scripts. File names count from the folder where Praat was started.
form Prosody: Run a command
    text Arguments_(one_per_line) doctor
    sentence Further_options
endform

@beginRequest
lines$ = arguments$ + newline$
while lines$ <> ""
    @argument: left$ (lines$, index (lines$, newline$) - 1)
    lines$ = mid$ (lines$, index (lines$, newline$) + 1, length (lines$))
endwhile
@sendRequest: further_options$
@finish

include procedures/bridge.praat

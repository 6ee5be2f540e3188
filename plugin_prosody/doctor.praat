# Checks the installation.

@beginRequest
@argument: "doctor"
@sendRequest: ""
clearinfo
@finish

include procedures/bridge.praat

# Checks the installation.

@beginRequest
@argument: "doctor"
@sendRequest: ""
@finish

include procedures/bridge.praat

# Plays the editor's selection with a contour made from the result tiers as they are now.
form Prosody: Play resynthesis
    optionmenu Contour 1
        option Fujisaki model
        option Close copy
        option Standardised IPO contour
    boolean Play_original_first 1
    sentence Further_options
endform

@beginInEditor
@requestContour: contour$
@sendRequest: further_options$
if numberOfResults = 1
    @resynthesise: part, result [1]
    if play_original_first
        @play: part
    endif
    @play: resynthesise.result
    removeObject: resynthesise.result
endif
@endInEditor

include procedures/bridge.praat
include procedures/editor.praat
include procedures/resynthesis.praat

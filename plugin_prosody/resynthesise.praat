# A contour as a PitchTier, and the Sound with that contour. The TextGrid's result tiers are used as they are.
form Prosody: Resynthesise
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    optionmenu Contour 1
        option Fujisaki model
        option Close copy
        option Standardised IPO contour
    boolean Play_original_and_copy 1
    sentence Further_options
endform

@requireOneSound
@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@requestContour: contour$
@sendRequest: further_options$
selectObject: selection#
if numberOfResults = 1
    selectObject: result [1]
    name$ = selected$ ("PitchTier")
    selectObject: sounds# [1]
    fromTime = if hasRange then max (left_Time_range, object [sounds# [1]].xmin) else object [sounds# [1]].xmin fi
    toTime = if hasRange then min (right_Time_range, object [sounds# [1]].xmax) else object [sounds# [1]].xmax fi
    if numberOfSelected ("LongSound") = 1
        original = Extract part: fromTime, toTime, "yes"
    else
        original = Extract part: fromTime, toTime, "rectangular", 1, "yes"
    endif
    @resynthesise: original, result [1]
    Rename: name$
    if play_original_and_copy
        @play: original
        @play: resynthesise.result
    endif
    removeObject: original
    selectObject: result [1], resynthesise.result
endif
@finish

include procedures/bridge.praat
include procedures/selection.praat
include procedures/resynthesis.praat

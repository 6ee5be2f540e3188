# IPO pitch movements of the selected Sounds, as new TextGrids.
form Prosody: IPO movements
    real left_Time_range_(s) 0.0
    real right_Time_range_(s) 0.0 (= all)
    real left_Pitch_range_(Hz) 0
    real right_Pitch_range_(Hz) 0 (= auto)
    comment Method network is best; polynomial is Brindoepke et al.
    optionmenu Method 1
        option network
        option polynomial
        option stylisation
    optionmenu Inventory 1
        option german
        option dutch
    sentence Further_options
endform

@beginWithSelection: left_Time_range, right_Time_range, left_Pitch_range, right_Pitch_range
@option: "--only", "ipo"
@option: "--ipo-method", method$
@option: "--ipo-inventory", inventory$
@makeObjects: "textgrid", further_options$

include procedures/bridge.praat
include procedures/selection.praat

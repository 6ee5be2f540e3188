# Giving a Sound one of the analysed contours, at the Sound's own sampling frequency. Needs bridge.praat.

procedure requestContour: .contour$
    .name$ = if .contour$ = "Fujisaki model" then "fujisaki" else if .contour$ = "Close copy" then "close-copy" else "standardised" fi fi
    @option: "--only", if .name$ = "fujisaki" then "fujisaki" else "ipo" fi
    @option: "--existing-tiers", "keep"
    @request: "want", "contour:" + .name$
endproc

# Leaves the new Sound in .result.
procedure resynthesise: .sound, .pitchTier
    selectObject: .sound
    .mono = Extract one channel: extractNumber (reply$, newline$ + "channel=")
    # Praat refuses a sound that is shorter than three periods of the pitch floor.
    .floor = max (extractNumber (reply$, newline$ + "floor="), 3.1 / (object [.mono].xmax - object [.mono].xmin))
    .manipulation = noprogress To Manipulation: 0.01, .floor, extractNumber (reply$, newline$ + "ceiling=")
    plusObject: .pitchTier
    Replace pitch tier
    selectObject: .manipulation
    .result = Get resynthesis (overlap-add)
    removeObject: .mono, .manipulation
endproc

# A machine without sound output must not keep the caller from cleaning up.
procedure play: .sound
    selectObject: .sound
    nocheck Play
endproc

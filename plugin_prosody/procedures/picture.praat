# Drawing in the Picture window's selection, by the steps that praat_prosody/review/picture.py lists.

procedure requestView: .view$
    .names$ ["Fujisaki model"] = "fujisaki"
    .names$ ["Phrasing"] = "phrasing"
    .names$ ["IPO movements"] = "ipo"
    .names$ ["Prominence"] = "prominence"
    .names$ ["Automatic tones"] = "tones"
    .names$ ["Measures"] = "measures"
    .names$ ["F0 over the spectrogram"] = "spectrogram"
    .name$ = .names$ [.view$]
    @option: "--only", if .name$ = "phrasing" then "boundaries,breaks" else if .name$ = "spectrogram" then "boundaries"
    ... else .name$ fi fi
    @option: "--existing-tiers", "keep"
    @request: "want", "picture:" + .name$
endproc

# Sends the request for the selected objects, and draws the answer.
procedure drawReply: .eraseFirst, .furtherOptions$
    @sendRequest: .furtherOptions$
    if numberOfResults = 1
        if .eraseFirst
            Erase all
        endif
        @drawSteps: result [1]
        removeObject: result [1]
    endif
    selectObject: selection#
    @finish
endproc

procedure drawSteps: .table
    .hasOwnAxis = 0
    .corners = 0
    .info$ = Picture info
    .left = extractNumber (.info$, "Inner viewport left:")
    .right = extractNumber (.info$, "Inner viewport right:")
    .top = extractNumber (.info$, "Inner viewport top:")
    .height = extractNumber (.info$, "Inner viewport bottom:") - .top
    .size = extractNumber (.info$, "Font size:")
    for .row to object [.table].nrow
        .step$ = object$ [.table, .row, "step"]
        .x1 = object [.table, .row, "x1"]
        .y1 = object [.table, .row, "y1"]
        .x2 = object [.table, .row, "x2"]
        .y2 = object [.table, .row, "y2"]
        .text$ = object$ [.table, .row, "text"]
        .text$ = mid$ (.text$, 2, length (.text$) - 2)
        if .step$ = "line"
            Draw line: .x1, .y1, .x2, .y2
        elsif .step$ = "dot"
            Paint circle (mm): .colour$, .x1, .y1, 0.4 * .thickness
        elsif .step$ = "corner"
            .corners += 1
            .x [.corners] = .x1
            .y [.corners] = .y1
        elsif .step$ = "band"
            @paintBand: .text$, .corners, .start, .end, .low, .high
            .corners = 0
        elsif .step$ = "spectrogram"
            @paintSpectrogram: .start, .end
            Axes: .start, .end, .low, .high
        elsif .step$ = "pen"
            @pen: .text$, .x1, .y1
            .colour$ = .text$
            .thickness = .x1
        elsif .step$ = "text"
            .width = Text width (world coordinates): .text$
            .scale = max (0.6, min (1, 0.95 * .x2 / max (.width, 1e-9)))
            # A label at either end, such as the break after the last word, stays inside the frame.
            .margin = min (.scale * .width / 2 + (.end - .start) / 200, (.end - .start) / 2)
            Text special: max (.start + .margin, min (.x1, .end - .margin)), "centre", .y1, "half",
            ... extractLine$ (.info$, "Font: "), .size * .scale, "0", .text$
        elsif .step$ = "tick"
            One mark left: .y1, "no", "yes", "no", .text$
        elsif .step$ = "title" and .x1 > 0
            Text left: "yes", .text$
        elsif .step$ = "title" and .text$ <> ""
            One mark left: 0.5, "no", "no", "no", .text$
        elsif .step$ = "panel"
            @pen: "Black", 1, 0
            Select inner viewport: .left, .right, .top + .x1 * .height, .top + .x2 * .height
            .low = .y1
            .high = .y2
            Axes: .start, .end, .low, .high
            Draw inner box
        elsif .step$ = "heading"
            Text top: "no", .text$
        elsif .step$ = "mark"
            One mark bottom: .x1, "no", if .y1 then "yes" else "no" fi, "no", .text$
        elsif .step$ = "axis"
            Text bottom: "yes", .text$
            .hasOwnAxis = 1
        elsif .step$ = "span"
            .start = .x1
            .end = .x2
        endif
    endfor
    @pen: "Black", 1, 0
    Select inner viewport: .left, .right, .top, .top + .height
    if not .hasOwnAxis
        Axes: .start, .end, 0, 1
        .decade = 10 ^ floor (log10 ((.end - .start) / 2))
        .ratio = (.end - .start) / .decade
        Marks bottom every: 1, .decade * if .ratio > 10 then 2 else if .ratio > 4 then 1 else 0.5 fi fi, "yes", "yes", "no"
        Text bottom: "yes", "Time (s)"
    endif
    @pen: extractLine$ (.info$, "Colour: "), extractNumber (.info$, "Line width:"), 0
endproc

# The corners are those that drawSteps has gathered.
procedure paintBand: .colour$, .corners, .left, .right, .low, .high
    .points$ = ""
    for .i to .corners
        .points$ += string$ (drawSteps.x [.i]) + " " + string$ (drawSteps.y [.i]) + " "
    endfor
    .polygon = Create simple Polygon: "band", .points$
    Paint: .colour$, .left, .right, .low, .high
    removeObject: .polygon
endproc

# Of the selected sound, with its frequencies on the right.
procedure paintSpectrogram: .start, .end
    selectObject: sounds# [1]
    if numberOfSelected ("LongSound")
        .part = Extract part: .start, .end, "yes"
    else
        .part = Extract part: .start, .end, "rectangular", 1, "yes"
    endif
    .spectrogram = noprogress To Spectrogram: 0.005, 5000, 0.002, 20, "Gaussian"
    Paint: .start, .end, 0, 5000, 100, "yes", 50, 6, 0, "no"
    Draw inner box
    Marks right every: 1000, 1, "yes", "yes", "no"
    Text right: "yes", "Frequency (kHz)"
    removeObject: .part, .spectrogram
endproc

procedure pen: .colour$, .width, .isDashed
    Colour: .colour$
    Line width: .width
    do (if .isDashed then "Dashed line" else "Solid line" fi)
endproc

# Reading the tier "prosody-doubts" of the selected TextGrid. praat_prosody/corrections/recorded_grid.py writes it.

# The first open doubt after a time, or else the first of all: its .time, and the .tier that it is about.
# If there is none, .tier is 0 and .excuse$ says why.
procedure nextDoubt: .after
    .tier = 0
    .excuse$ = "This TextGrid has no tier ""prosody-doubts"". Analyse it first."
    @tierNumber: "prosody-doubts"
    .doubts = tierNumber.result
    if .doubts > 0
        .excuse$ = "No doubtful label is left."
        .count = Get number of points: .doubts
        .passed = Get low index from time: .doubts, .after + 1e-6
        .step = 0
        while .tier = 0 and .step < .count
            .point = (.passed + .step) mod .count + 1
            .step += 1
            .time = Get time of point: .doubts, .point
            .rest$ = Get label of point: .doubts, .point
            .rest$ += "; "
            while .tier = 0 and .rest$ <> ""
                @doubtedTier: left$ (.rest$, index (.rest$, "; ") - 1), .time, .doubts
                .tier = doubtedTier.result
                .rest$ = mid$ (.rest$, index (.rest$, "; ") + 2, length (.rest$))
            endwhile
        endwhile
    endif
endproc

# A doubt reads: TIER [LABEL] reason. The .result is 0 if the user has changed that label since.
# Any other doubt, such as an overlap, is about the tier of doubts itself.
procedure doubtedTier: .doubt$, .time, .doubts
    .result = .doubts
    .open = index (.doubt$, " [")
    if .open > 0
        .doubted$ = mid$ (.doubt$, .open + 2, rindex (.doubt$, "]") - .open - 2)
        @tierNumber: left$ (.doubt$, .open - 1)
        .result = tierNumber.result
        if .result > 0
            @labelAt: .result, .time
            .result = if labelAt.result$ = .doubted$ then .result else 0 fi
        endif
    endif
endproc

procedure labelAt: .tier, .time
    .result$ = ""
    .isInterval = Is interval tier: .tier
    if .isInterval
        .interval = Get interval at time: .tier, .time
        .result$ = Get label of interval: .tier, .interval
    else
        .point = Get nearest index from time: .tier, .time
        if .point > 0
            .pointTime = Get time of point: .tier, .point
            if abs (.pointTime - .time) < 1e-5
                .result$ = Get label of point: .tier, .point
            endif
        endif
    endif
endproc

# Of the last tier with this name; 0 if there is none.
procedure tierNumber: .name$
    .result = 0
    .count = Get number of tiers
    for .i to .count
        .own$ = Get tier name: .i
        .result = if .own$ = .name$ then .i else .result fi
    endfor
endproc

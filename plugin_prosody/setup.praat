# Builds the menus. Praat runs this at start-up, when a script may not write files or run programs.

@checkVersion
if checkVersion.complaint$ <> ""
    Add action command: "Sound", 0, "", 0, "", 0, "Prosody needs a newer Praat", "", 0, "too_old.praat"
    Add action command: "Sound", 0, "TextGrid", 0, "", 0, "Prosody needs a newer Praat", "", 0, "too_old.praat"
    Add menu command: "Objects", "New", "Prosody needs a newer Praat", "", 0, "too_old.praat"
    exitScript ()
endif

@submenu: "Sound", 0, "", 0, ""
@submenu: "Sound", 0, "TextGrid", 0, ""
@submenu: "LongSound", 1, "", 0, ""
@submenu: "LongSound", 1, "TextGrid", 1, ""
@withPitch: "Sound", "Pitch"
@withPitch: "Sound", "PitchTier"
@withPitch: "LongSound", "Pitch"
@withPitch: "LongSound", "PitchTier"

Add action command: "TextGrid", 0, "", 0, "", 0, "Prosody: Compare two tiers...", "", 0, "compare.praat"
Add action command: "TextGrid", 1, "", 0, "", 0, "Prosody: Tiers by speaker...", "", 0, "speaker_tiers.praat"

Add menu command: "Objects", "New", "Prosody", "", 0, ""
Add menu command: "Objects", "New", "Analyse a folder...", "", 1, "analyse_folder.praat"
Add menu command: "Objects", "New", "Analyse an experiment...", "", 1, "experiment.praat"
Add menu command: "Objects", "New", "Review a folder...", "", 1, "review.praat"
Add menu command: "Objects", "New", "Draw contours by condition...", "", 1, "draw_conditions.praat"
Add menu command: "Objects", "New", "Group the tunes...", "", 1, "group_tunes.praat"
Add menu command: "Objects", "New", "Learn my tunes...", "", 1, "learn_tunes.praat"
Add menu command: "Objects", "New", "-- prosody models --", "", 1, ""
Add menu command: "Objects", "New", "Train a model...", "", 1, "train.praat"
Add menu command: "Objects", "New", "Compare two tiers...", "", 1, "compare_folders.praat"
Add menu command: "Objects", "New", "Settings...", "", 1, "settings.praat"
Add menu command: "Objects", "New", "Check the installation", "", 1, "doctor.praat"
Add menu command: "Objects", "New", "Repair the installation", "", 1, "repair.praat"
Add menu command: "Objects", "New", "Prosody help", "", 1, "help.praat"

Add menu command: "TextGridEditor", "Tier", "-- prosody --", "", 0, ""
Add menu command: "TextGridEditor", "Tier", "Prosody: Align interval...", "", 0, "editor_align.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Next doubtful label", "", 0, "editor_next_doubt.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Go through the doubts", "", 0, "editor_doubts.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Restore tiers", "", 0, "editor_restore.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Analyse selection...", "", 0, "editor_analyse.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Refit Fujisaki commands...", "", 0, "editor_refit.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Other Fujisaki reading...", "", 0, "editor_other_reading.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Draw selection...", "", 0, "editor_draw.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Play resynthesis...", "", 0, "editor_play.praat"
Add menu command: "TextGridEditor", "Tier", "Prosody: Settings...", "", 0, "settings.praat"

procedure withPitch: .sound$, .pitch$
    @submenu: .sound$, 1, .pitch$, 1, ""
    @submenu: .sound$, 1, "TextGrid", 1, .pitch$
endproc

# A count of 0 is any number of objects.
procedure submenu: .class1$, .count1, .class2$, .count2, .class3$
    @command: "Prosody -", 0, ""
    @command: "Analyse...", 1, "analyse.praat"
    @command: "Analyse every speaker...", 1, "dialogue.praat"
    @command: "Align text...", 1, "align.praat"
    @command: "Transcribe...", 1, "transcribe.praat"
    @command: "-- analyses --", 1, ""
    @command: "Phrase boundaries...", 1, "boundaries.praat"
    @command: "Fujisaki commands...", 1, "fujisaki.praat"
    if .class2$ = "TextGrid"
        @command: "Refit Fujisaki commands...", 1, "refit.praat"
    endif
    @command: "Break indices...", 1, "breaks.praat"
    @command: "IPO movements...", 1, "ipo.praat"
    @command: "Prominence...", 1, "prominence.praat"
    @command: "Automatic tones...", 1, "tones.praat"
    @command: "Measures...", 1, "measures.praat"
    @command: "-- models --", 1, ""
    if .class2$ = "TextGrid"
        @command: "Train a model...", 1, "train_selected.praat"
    endif
    @command: "Analyse with a model...", 1, "apply_model.praat"
    @command: "-- results --", 1, ""
    @command: "Draw analysis...", 1, "draw.praat"
    @command: "Draw mean contours...", 1, "draw_contours.praat"
    @command: "Resynthesise...", 1, "resynthesise.praat"
    @command: "Make stimuli...", 1, "stimuli.praat"
    @command: "To Tables...", 1, "joined_tables.praat"
    @command: "To PitchTiers (Fujisaki)...", 1, "pitch_tiers.praat"
    @command: "To PAC file...", 1, "save_pac.praat"
    @command: "-- prosody help --", 1, ""
    @command: "Settings...", 1, "settings.praat"
    @command: "Prosody help", 1, "help.praat"
endproc

procedure command: .title$, .depth, .script$
    Add action command: submenu.class1$, submenu.count1, submenu.class2$, submenu.count2,
    ... submenu.class3$, submenu.class3$ <> "", .title$, "", .depth, .script$
endproc

include procedures/version.praat

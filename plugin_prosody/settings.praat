# Remembers choices for the Prosody menus. praat_prosody/cli/settings.py writes them into the installed forms.
form Prosody: Settings
    comment For the Prosody menus, never for scripts. An empty field is automatic.
    sentence Word_tier
    sentence left_Syllable_and_phone_tier
    sentence right_Syllable_and_phone_tier
    sentence Tone_tier
    sentence Speaker
    sentence Channel
    sentence Fb_(Hz)
    sentence left_Alpha_and_beta_(1/s)
    sentence right_Alpha_and_beta_(1/s)
    infile Model_file
    infile Second_model_file
    boolean Forget_all_settings 0
    sentence Further_options
endform

@beginRequest
@request: "want", "settings"
if not forget_all_settings
    @setting: "--words-tier", word_tier$
    @setting: "--syllables-tier", left_Syllable_and_phone_tier$
    @setting: "--phones-tier", right_Syllable_and_phone_tier$
    @setting: "--tones-tier", tone_tier$
    @setting: "--speaker", speaker$
    @setting: "--channel", channel$
    @setting: "--base-frequency", fb$
    @setting: "--alpha", left_Alpha_and_beta$
    @setting: "--beta", right_Alpha_and_beta$
    @model: model_file$
    @model: second_model_file$
endif
@sendRequest: if forget_all_settings then "" else further_options$ fi
@finish

procedure setting: .flag$, .value$
    @option: .flag$, replace_regex$ (.value$, "^\s+|\s+$", "", 0)
endproc

# Praat turns an empty file field into the current folder and a slash.
procedure model: .path$
    if .path$ <> "" and index_regex (.path$, "[/\\]\s*$") = 0
        @request: "model", .path$
    endif
endproc

include procedures/bridge.praat

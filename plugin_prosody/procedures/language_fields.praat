    optionmenu Language 1
include procedures/languages.praat
    sentence Or_another_language_or_code

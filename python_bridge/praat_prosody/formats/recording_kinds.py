"""The kinds of file that hold recordings, by suffix."""

# Read by libsndfile or Praat.
AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".mp3", ".nist", ".sph", ".ogg", ".opus", ".au", ".w64")
# What phones, recorders, cameras and video calls write. Most of them are read by PyAV.
MEDIA_SUFFIXES = (
    *(".m4a", ".m4b", ".m4r", ".aac", ".amr", ".awb", ".3ga", ".caf", ".wma", ".weba", ".mka", ".oga", ".spx", ".qta"),
    *(".ac3", ".eac3", ".mp2", ".wv", ".ape", ".shn", ".dss", ".ra", ".gsm", ".wave", ".bwf", ".rf64", ".snd", ".voc"),
    *(".mp4", ".m4v", ".mov", ".3gp", ".3gpp", ".3g2", ".webm", ".mkv", ".wmv", ".asf", ".avi", ".flv", ".ogv"),
    *(".mpg", ".mpeg", ".vob", ".mts", ".m2ts", ".ts", ".mxf", ".rm", ".dv"),
)
_OWN_PROGRAM = "Export it as WAV from the program that made it."
# Recordings that nothing here reads, each with the cause and the remedy.
UNREADABLE = {
    **dict.fromkeys(
        (".raw", ".pcm", ".vox", ".ulaw", ".alaw"),
        "it has no header that gives its sample rate. Import it as raw data in Praat or Audacity, and save it as WAV.",
    ),
    **dict.fromkeys((".m4p", ".aa", ".aax"), "it is copy-protected. Use a copy that is not."),
    **dict.fromkeys((".aup", ".aup3"), "it is an Audacity project. Export it as WAV from Audacity."),
    **dict.fromkeys(
        (".ds2", ".dvf", ".msv", ".silk", ".slk", ".arf", ".wrf", ".zoom", ".sd2", ".nsp", ".oma", ".dsf", ".dff"),
        f"it is in a maker's own format. {_OWN_PROGRAM}",
    ),
}

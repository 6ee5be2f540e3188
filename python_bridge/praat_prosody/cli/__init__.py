"""The `praat-prosody` command, the entry that Praat calls, and installing the plugin."""

"""The `praat-prosody` command, with a module for each subcommand, and installing the plugin."""

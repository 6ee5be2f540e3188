# Opens the manual.
Read from file: "manual/Prosody.man"

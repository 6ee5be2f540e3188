"""TextGrid files. `files` reads and writes them, `check` parses them strictly, and `repair` mends their times."""

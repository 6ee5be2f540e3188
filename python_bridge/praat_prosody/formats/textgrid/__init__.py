"""TextGrid files. `files` reads and writes them."""

"""Sphinx's settings for the manual as a site. docs/development.md says how to build it."""

project = "praat-prosody"
extensions = ["myst_parser"]
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
# It would turn the two hyphens of an option into a dash.
smartquotes = False
html_theme = "furo"
html_title = "praat-prosody"
html_show_copyright = False
html_copy_source = False

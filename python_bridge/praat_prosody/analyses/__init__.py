"""The analyses, a folder each. `registry` lists them, and `contract` says what each one declares."""

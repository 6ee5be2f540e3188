"""The default method: a beam search for the most probable commands. Start reading at `beam.search_commands`."""

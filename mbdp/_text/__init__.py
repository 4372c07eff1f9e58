"""Text and its readers: from files and strings to a corpus. `sources.load` is the way in."""

"""The review of a log, for the terminal and as a page."""

"""One run from start to end: its wiring, its tasks and their threads."""

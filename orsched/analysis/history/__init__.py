"""What past cases say about the next ones, and whether to trust it."""

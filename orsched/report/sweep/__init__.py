"""A sweep for the terminal, a page or a spreadsheet."""

"""A plan for the terminal, a page or a spreadsheet."""

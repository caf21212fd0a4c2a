"""Reads a plan's workbook, perhaps edited by hand, as a schedule. docs/outputs.md says what counts."""

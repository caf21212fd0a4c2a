"""Schedules and studies as people read them: terminal, page and spreadsheet."""

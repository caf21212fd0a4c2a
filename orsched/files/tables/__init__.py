"""Instances in spreadsheets and delimited text. docs/spreadsheets.md is the reference."""

from orsched.files.tables.loading import load_tables

__all__ = ["load_tables"]

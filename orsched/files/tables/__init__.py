"""Instances in spreadsheets and delimited text. docs/reference/tables.md describes them."""

from orsched.files.tables.loading import load_tables

__all__ = ["load_tables"]

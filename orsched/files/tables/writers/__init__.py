"""From an instance to a workbook or a folder of CSV files."""

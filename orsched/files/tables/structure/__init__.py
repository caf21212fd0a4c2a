"""From sheets to tables: which sheet, which rows, and which column holds each field."""

"""A forecast in words, tables and plots."""

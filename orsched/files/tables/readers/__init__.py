"""From tables to the parts of an instance."""

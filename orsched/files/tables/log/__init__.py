"""A log of past cases, as any table. docs/history.md is the reference."""

"""A log of past cases, as any table. docs/reference/logs.md describes it."""

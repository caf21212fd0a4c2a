"""The bounds beside and past the root: wards, the pooled program, and branch and price."""

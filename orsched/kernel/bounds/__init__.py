"""The bounds beside and past the root: wards, the pooled relaxation, and branch and price."""

"""A bound with no LP: the rows get prices, and each block picks its best list alone."""

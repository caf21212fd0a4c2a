"""A problem cut into parts. Trees over parts add up, where one tree over all of them multiplies."""

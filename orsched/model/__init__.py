"""Frozen data, the rules of a schedule and its metrics, in plain Python."""

"""Plans week after week while patients arrive, to see where the waiting list goes."""

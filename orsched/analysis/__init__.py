"""Questions answered by solving or replaying: explain, replan, simulate, sweep, generate."""

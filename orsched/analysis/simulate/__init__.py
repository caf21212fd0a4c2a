"""What uncertain durations and stays do to a plan."""

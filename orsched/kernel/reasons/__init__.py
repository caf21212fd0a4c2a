"""Why each patient who is left out can't be added to a plan."""

"""What the tasks of a run share."""

"""Planning changed input from an earlier schedule."""

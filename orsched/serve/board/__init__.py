"""The planner's board. The server holds the work, judges it and draws it; the page only points and asks."""

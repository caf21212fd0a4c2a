"""The solver-independent algorithms: column generation, bounds, search and the compact MILP."""

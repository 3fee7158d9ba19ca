"""Reading and writing fronts."""

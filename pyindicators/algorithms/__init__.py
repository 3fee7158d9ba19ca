"""Algorithms, one a module. The top-level package exports them."""

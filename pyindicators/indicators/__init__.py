"""Quality indicators, one family a module. The top-level package exports them."""

"""Problems, one suite a module. The top-level package exports them."""

"""Points in, outcomes out: here, on worker processes or on an executor; and the log of them."""

"""Driving an algorithm: ask and tell, stopping, failures and checkpoints."""

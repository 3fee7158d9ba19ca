"""Compiled kernels. They trust their input: call them through the public modules."""

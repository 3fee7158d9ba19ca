"""The suites, rivals and scores behind `python -m benchmarks.default`."""

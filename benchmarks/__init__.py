"""Benchmarks. Each measures its ratios side by side in one run: `make benchmark`."""

"""Benchmarks: python -m benchmarks. The method and the figures are in docs/performance.md."""

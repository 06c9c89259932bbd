"""Measures accuracy, speed and memory on real treebanks. docs/benchmarks.md has the results."""

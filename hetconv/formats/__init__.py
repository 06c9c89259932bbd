"""Readers and writers. Every file comes in through `scan` and goes out through `atomic_output`."""

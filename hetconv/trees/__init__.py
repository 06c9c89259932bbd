"""Immutable sentences and trees, and operations on them. No input or output."""

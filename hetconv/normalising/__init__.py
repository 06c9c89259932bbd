"""Brings dependency conventions and tag sets into line. `hetconv.normalise` is its function."""

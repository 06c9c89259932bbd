"""Dependency formats with one word a line."""

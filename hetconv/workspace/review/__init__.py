"""Versions of sentences, and the order in which they are reviewed."""

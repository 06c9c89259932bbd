"""Phrase parsers, with and without a dependency tree to go by."""

"""Taggers, phrase parsers and dependency models."""

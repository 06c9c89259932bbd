"""Parsers that learn from their own parses of unlabelled text."""

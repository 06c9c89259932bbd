"""Exports, and the corrected files that come back."""

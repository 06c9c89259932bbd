"""Stored candidates, what a setting would choose from them, and the settings that were applied."""

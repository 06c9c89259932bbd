"""Part-of-speech tagging, and the bridge between two tag sets."""

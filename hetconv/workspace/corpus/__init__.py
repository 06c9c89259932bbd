"""A project's treebanks and sentences."""

"""Readers and writers. A treebank's format is found in `registry`, by `scan` and by `write`."""

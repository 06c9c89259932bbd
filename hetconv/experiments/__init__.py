"""The papers' tables and curves, on any treebanks."""

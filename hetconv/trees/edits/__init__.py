"""An annotator's edits. Each takes a tree and gives another."""

"""Audits: how good the treebank is, by a random sample of its unreviewed trees, and when to stop."""

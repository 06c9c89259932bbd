"""Subordinator and predicate: "because it rains"."""

from hetconv.trees.rewrites.function_words import Construction, is_content

PREDICATE_HEADS_SUBORDINATOR, SUBORDINATOR_HEADS_PREDICATE = Construction(
    "subordinator", "predicate", "mark", lambda draft, word: draft.classes[word] == "SCONJ", is_content
).rewrites()

"""Adposition and noun: "in town". A clause or an adverb can stand in the noun's place."""

from hetconv.trees.rewrites.function_words import Construction, is_content

NOUN_HEADS_ADPOSITION, ADPOSITION_HEADS_NOUN = Construction(
    "adposition", "noun", "case", lambda draft, word: draft.classes[word] == "ADP", is_content
).rewrites()

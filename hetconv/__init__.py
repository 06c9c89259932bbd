"""Convert a dependency treebank into your own phrase-structure scheme."""

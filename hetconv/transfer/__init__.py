"""A parser for a language with no treebank, from a related language's (Zeman and Resnik 2008)."""

"""Better parsers from more than one source of data: self-training, searches, curves and experiments."""

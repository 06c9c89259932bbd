"""What all parsers share: the corpus table, spans and decoding."""

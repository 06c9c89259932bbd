"""A table of plain text, whose rows may lead somewhere."""

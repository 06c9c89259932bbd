"""The parts of the Parsers page."""

"""The parts of the Transfer page: one module for each step."""

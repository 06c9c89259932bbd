"""A team's own rules: patterns that no tree may match."""

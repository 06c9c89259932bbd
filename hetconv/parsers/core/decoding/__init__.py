"""From scored spans to trees."""

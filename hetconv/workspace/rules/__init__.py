"""The team's own rules and guidelines: keeping them, and checking the project's trees."""

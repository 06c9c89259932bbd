"""The team's rules and guidelines on the pages that edit them and filter by them."""

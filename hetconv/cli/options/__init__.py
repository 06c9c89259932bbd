"""Options that several commands have, and checks of them."""

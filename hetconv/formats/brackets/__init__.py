"""Penn brackets and their dialects."""

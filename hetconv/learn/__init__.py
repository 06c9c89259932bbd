"""Feature templates, learners and model files. Knows nothing of grammar."""

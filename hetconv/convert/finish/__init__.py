"""The steps from a skeleton of phrases to a tree that a team can keep. Each is learned from the target."""

"""A model at an annotator's side: alternatives, and trees redone around fixes."""

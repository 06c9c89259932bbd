"""Finds how the annotation conventions of two treebanks differ. They need share no sentence."""

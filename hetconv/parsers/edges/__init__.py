"""What brackets leave out: the branches that cross, edge labels and secondary edges."""

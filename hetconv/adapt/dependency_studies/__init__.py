"""The tables and figures of three papers on dependency parsing, on any treebanks."""

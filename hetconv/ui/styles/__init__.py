"""The Styles page: how the conventions of two treebanks differ."""

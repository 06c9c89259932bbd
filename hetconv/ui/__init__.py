"""Drawing, and the parts that the pages are made of."""

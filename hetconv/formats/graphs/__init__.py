"""Formats that list nodes and edges, so that branches may cross: export, TIGER-XML and Alpino XML."""

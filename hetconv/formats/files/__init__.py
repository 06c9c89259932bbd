"""Files as people have them, whatever is in them: encodings, archives, and safe writing."""

"""What programs that were written against a release rely on."""

"""The Review page: `desk.py` carries out commands, and the files in `browser` are the editor itself."""

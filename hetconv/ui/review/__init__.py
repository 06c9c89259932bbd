"""The Review page: `editor.py` holds a tab's state, `commands.py` changes it, and `browser` shows it."""

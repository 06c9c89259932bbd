"""The editor's scripts, markup and style. `editor.js` puts them together."""

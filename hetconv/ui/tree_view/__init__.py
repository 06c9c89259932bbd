"""The interactive tree view: `component.py` draws, and the .js files beside it run in the browser."""

"""Searches through a project's phrase trees. `evaluate.tgrep` matches the patterns.

scopes          which trees there are to search
findings        what a search is asked, and what it finds
variations      word sequences that are bracketed inconsistently
examples        patterns to start from
running         a search in a process of its own, which `worker` is
"""

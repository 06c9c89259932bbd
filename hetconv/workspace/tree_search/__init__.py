"""Searches through a project's phrase trees.

scopes          which trees there are to search
findings        what a search is asked, and what it finds
patterns        tgrep, over nodes that have `names` and meet `conditions`
table_matching  the usual patterns, on a `node_table` of many trees
nltk_nodes      the trees for all other patterns
variations      word sequences that are bracketed inconsistently
examples        patterns to start from
running         a search in a process of its own, which `worker` is
"""

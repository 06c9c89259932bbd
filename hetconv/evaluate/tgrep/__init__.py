"""Matches tgrep patterns against trees, for searches and for a team's rules.

patterns        tgrep, over nodes that have `names` and meet `conditions`
table_matching  the usual patterns, on a `node_table` of many trees
nltk_nodes      the trees for all other patterns
"""

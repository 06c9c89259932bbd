"""Projects: everything about one conversion in one SQLite file, and the jobs that work on it.

Its modules are sets of functions whose first argument is a `Project`. Sentences are numbered from 1 in source
order, and times are seconds since the epoch.
"""

"""Projects: everything about one conversion in one SQLite file, and the jobs that work on it.

Each module is a set of functions whose first argument is a `Project`:

    folder      list, create, open and delete projects by name; the sample
    restoring   a new project from a backup
    treebanks   import the source, target and gold files
    sentences   read the source
    versions    an annotator's version of a sentence, and its history
    reviews     save, undo, redo, and resolve stale saves
    standing    which version of a sentence is exported, and why; `verdicts` has the rule
    queue       which sentence comes next
    bulk        accept many trees unseen
    tree_search tgrep patterns, and inconsistent bracketing
    fixes       change all matches of a search
    overview    counts and the next step
    team        agreement and adjudication
    outside     trees that were corrected in another editor, and gold trees
    runs        models and their conversions
    jobs        converting, training and searching in other processes
    uploads     files that jobs read
    results     parsers, parsed files, curves and tables
    searches    the trials of searches
    exports     brackets, the table and the source

Sentences are numbered from 1 in source order, and times are seconds since the epoch.
"""

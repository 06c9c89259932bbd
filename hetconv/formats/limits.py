"""How large an input may be. Each limit is far above what real treebanks need."""

#: A longer sentence is a document that was never cut into sentences, and parsing it would take hours.
MAX_WORDS = 2000
#: Brackets inside one another. It leaves room for any tree that hetconv builds over MAX_WORDS words.
MAX_DEPTH = 10_000
#: Phrases, words and empty elements in one tree. Reading stops there, so a huge line is never built.
MAX_NODES = 100_000
#: Of one line, and of the rows of one sentence. Readers hold that much at a time.
MAX_CHARACTERS = 50_000_000
#: Of an archive or a compressed file, and of a folder that is imported into a project.
MAX_UNPACKED_BYTES = 2_000_000_000

TOO_DEEP = f"the tree is more than {MAX_DEPTH:,} brackets deep, which is the limit"
TOO_MANY_NODES = (
    f"the tree has more than {MAX_NODES:,} nodes, which is the limit; "
    "it may be many sentences inside one pair of brackets"
)
TOO_LARGE = (
    f"unpacked, this is more than {MAX_UNPACKED_BYTES // 10**9} GB, which is the limit; "
    "split it, or unpack it and name the result on the command line"
)


def too_many_words(words: int) -> str:
    return f"the sentence has {words:,} words, and the limit is {MAX_WORDS:,}"

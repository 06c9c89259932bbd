import io
import zipfile

from hypothesis import strategies as st

from hetconv.formats.files.source import MemoryFile
from hetconv.formats.format import PHRASES, SAME, WriteOptions
from hetconv.formats.scan import summarise
from hetconv.formats.write import reformat, tree_writer
from hetconv.trees.phrase import Tree

RAIN = "(S (NP (NN Rain)) (VP (VBD fell)))\n"


def file(content):
    return MemoryFile("upload", content.encode() if isinstance(content, str) else content)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def summary(content, **options):
    return summarise(file(content), preview=100, **options)


def problems(content):
    return [(problem.line, problem.message) for problem in summary(content).problems]


def rows(*words):
    """CoNLL-U lines from (word, head) pairs."""
    return "".join(f"{i}\t{word}\t_\t_\tX\t_\t{head}\tdep\t_\t_\n" for i, (word, head) in enumerate(words, 1))


def phrase_trees(words=st.text("ab()\\é#<;", min_size=1, max_size=4)):  # noqa: B008
    leaves = st.builds(Tree, st.sampled_from(["NN", "VB", ",", "-LRB-"]), st.just(()), words)
    labels = st.sampled_from(["S", "NP-SBJ-1", "NP", "PRT", "ADVP-TMP=2"])

    def phrases(children, labels=labels):
        return st.builds(Tree, labels, st.lists(children, min_size=1, max_size=3).map(tuple))

    return phrases(st.recursive(leaves, phrases, max_leaves=12), st.sampled_from(["", "TOP", "S"]))


def written(trees, kind=PHRASES, **options):
    with tree_writer(kind, output := io.StringIO(), WriteOptions(**options)) as writer:
        for tree in trees:
            writer.write(tree)
    return output.getvalue()


def reformatted(folder, content):
    """The file in its own format again."""
    reformat(file(content), WriteOptions(format=SAME, path=str(folder / "out")))
    return (folder / "out").read_text("utf-8")

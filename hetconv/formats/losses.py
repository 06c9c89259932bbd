"""What a tree has besides its words, tags and shape, by the names with which formats say what they hold."""

from collections import Counter

from hetconv.trees.attributes import PLAIN
from hetconv.trees.conllu import extras_of
from hetconv.trees.crossing import has_crossing
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.phrase import Tree

IDS, COMMENTS, METADATA = "ids", "comments", "metadata"
LEMMAS, MORPHOLOGY, ATTRIBUTES = "lemmas", "morphology", "other attributes"
CROSSING, EDGES, SECONDARY = "crossing branches", "edge labels", "secondary edges"
SPACES, ASIDES = "spaces in words", "`CODE` and `METADATA`"
TOKENS, EMPTY_NODES, DEPS_AND_MISC, UPOS = "multiword tokens", "empty nodes", "DEPS and MISC", "UPOS"
#: The attribute of a node that is a comment on it.
COMMENT = "comment"

_WHAT_HAPPENS = {CROSSING: " trees, whose phrases are raised", SPACES: ", written as _"}


def annotation_of(tree: Tree | Sentence) -> Counter[str]:
    found = _of_phrases(tree) if isinstance(tree, Tree) else _of_sentence(tree)
    return +found


def describe_losses(losses: Counter[str], title: str) -> str:
    listed = (f"{name} ({count:,}{_WHAT_HAPPENS.get(name, '')})" for name, count in sorted(losses.items()))
    return f"Written as {title}, the trees lose their {', '.join(listed).replace('`', '')}."


def _of_phrases(tree: Tree) -> Counter[str]:
    header = tree.attributes.header
    found = Counter({IDS: int(bool(header.id)), COMMENTS: len(header.comments)})
    found[METADATA], found[CROSSING] = len(header.metadata), has_crossing(tree)
    for node in tree.nodes():
        if node.word and " " in node.word:
            found[SPACES] += 1
        if (has := node.attributes) is not PLAIN:
            found[LEMMAS] += bool(has.lemma)
            found[MORPHOLOGY] += bool(has.morphology)
            found[EDGES] += bool(has.edge)
            found[SECONDARY] += len(has.secondary)
            found[ASIDES] += len(has.asides)
            for name, _ in has.features:
                found[COMMENTS if name == COMMENT else ATTRIBUTES] += 1
    return found


def _of_sentence(sentence: Sentence) -> Counter[str]:
    extras = extras_of(sentence)
    columns = {LEMMAS: sentence.lemmas, MORPHOLOGY: sentence.feats, UPOS: sentence.upos}
    return Counter(
        {name: len(cells) - cells.count(BLANK) for name, cells in columns.items()}
        | {
            IDS: int(bool(sentence.sent_id)),
            COMMENTS: sum("sent_id" not in comment for comment in extras.comments),
            TOKENS: len(extras.tokens),
            EMPTY_NODES: len(extras.empty_nodes),
            DEPS_AND_MISC: sum(map(bool, (*extras.deps, *extras.misc))),
        }
    )

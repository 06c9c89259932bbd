"""What a tree has besides its words, tags and shape, by the names with which formats say what they hold."""

from collections import Counter

from hetconv.trees.attributes import PLAIN
from hetconv.trees.conllu import extras_of
from hetconv.trees.crossing import constituents, has_crossing, has_gap, loose_words
from hetconv.trees.dependency import BLANK, Sentence
from hetconv.trees.phrase import Tree

IDS, COMMENTS, METADATA = "ids", "comments", "metadata"
LEMMAS, MORPHOLOGY, ATTRIBUTES = "lemmas", "morphology", "other attributes"
CROSSING, EDGES, SECONDARY = "crossing branches", "edge labels", "secondary edges"
SPACES, ASIDES = "spaces in words", "`CODE` and `METADATA`"
TOKENS, EMPTY_NODES, DEPS_AND_MISC, UPOS = "multiword tokens", "empty nodes", "DEPS and MISC", "UPOS"
#: The attribute of a node that is a comment on it.
COMMENT = "comment"

#: What is done to a tree whose branches may not cross. These are counted along with the losses.
_CUT = "phrases with a gap ({:,}) keep only their head's part or else their longest, and the rest is raised"
_LOWERED = "words on the virtual root ({:,}) are lowered into the phrase around them"


def annotation_of(tree: Tree | Sentence) -> Counter[str]:
    found = _of_phrases(tree) if isinstance(tree, Tree) else _of_sentence(tree)
    return +found


def describe_losses(losses: Counter[str], title: str) -> str:
    lost = sorted(losses.keys() - {_CUT, _LOWERED})
    remarks = {CROSSING: " tree" + "s" * (losses[CROSSING] > 1), SPACES: ", written as _"}
    listed = ", ".join(f"{name} ({losses[name]:,}{remarks.get(name, '')})" for name in lost)
    changes = "; ".join(change.format(losses[change]) for change in (_CUT, _LOWERED) if losses[change])
    text = f"Written as {title}, the trees lose their {listed.replace('`', '')}."
    return f"{text} To make them fit, {changes}." if changes else text


def changes_to_fit(tree: Tree, fitted: Tree) -> Counter[str]:
    """`fitted` is the tree `without_crossing`."""
    loose = loose_words(tree)
    cut = sum(has_gap(words, loose) for words, _ in constituents(tree))
    return +Counter({_CUT: cut, _LOWERED: len(loose - loose_words(fitted))})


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

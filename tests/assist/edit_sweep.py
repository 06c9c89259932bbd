"""Makes random edits, mostly around empty elements, and finds those that the parser takes back."""

import random
from collections import defaultdict
from contextlib import suppress

from hetconv.assist.converter import alternatives
from hetconv.trees.constraints import Constraints
from hetconv.trees.edits import empty_elements, phrases as edits
from hetconv.trees.edits.draft import Draft, EditRefused, Run
from hetconv.trees.labels import parse_label

LABELS = ("NP", "NP", "NP-SBJ", "S", "VP", "SBAR", "PP-TMP")


def random_edit(tree, chance):
    """One of the editor's edits. The outermost brackets and the top phrase are never taken apart."""
    nodes = Draft(tree).nodes
    inner = range(2, len(nodes))
    empty = [number for number in inner if nodes[number].start == nodes[number].end]
    near = [
        number for number in inner if any(each.start == each.end for each in nodes[number].parent.children)
    ]
    at, other = (
        chance.choice(near if near and chance.random() < 0.7 else inner),
        chance.randrange(1, len(nodes)),
    )
    sisters = nodes[at].parent.children[nodes[at].place :]
    one, run = Run(at, at), Run(at, nodes.index(chance.choice(sisters[:3])))
    label, trace = chance.choice(LABELS), chance.choice(empty or [at])
    options = [
        lambda: empty_elements.add_empty(
            tree,
            one,
            chance.choice(["*", "*T*", "0"]),
            chance.choice([label, ""]),
            after=chance.random() < 0.5,
        ),
        lambda: edits.wrap(tree, run, label),
        lambda: edits.unwrap(tree, one),
        lambda: edits.move(tree, run, other),
        lambda: edits.move(tree, Run(trace, trace), other),
        lambda: edits.relabel(tree, one, label),
        lambda: edits.toggle_function(tree, one, "LOC"),
        lambda: empty_elements.coindex(tree, trace, other),
        lambda: empty_elements.delete_empty(tree, Run(trace, trace)),
    ]
    with suppress(EditRefused):
        return (chance.choice(options) if empty else options[0])().tree
    return random_edit(tree, chance)


def chains(tree):
    """The labels over each span of words, from the top down."""
    found = defaultdict(list)
    for start, end, label in tree.brackets():
        found[start, end].append(label)
    return found


def empty_nodes(tree):
    """Each node without words, in order, with where it hangs."""
    found = []
    for node in Draft(tree).nodes:
        if node.start == node.end:
            span = node.parent.start, node.parent.end
            depth = sum((each.start, each.end) == span for each in node.lineage())
            found.append((node.start, node.label, node.word, node.parent.label, span, depth))
    return found


def taken_back(converter, sentences, seed, steps=6):
    """For each edit: the edited tree, and any of the parser's next trees that lack some edit so far."""
    chance, fit = random.Random(seed), converter.fit(sentences)
    for sentence in sentences:
        tree, constraints, touched = (
            alternatives(converter, sentence, fit, count=1)[0].tree,
            Constraints(),
            set(),
        )
        for _ in range(steps):
            before, tree = tree, random_edit(tree, chance)
            constraints = constraints.after_edit(before, tree)
            old, new = chains(before), chains(tree)
            # Where an index is all that a phrase has lost, nothing about the phrase was decided.
            touched |= {span for span in {*old, *new} if _changed(old[span], new[span])}
            offered = alternatives(converter, sentence, fit, current=tree, constraints=constraints, count=5)
            yield tree, [one.tree for one in offered if not _keeps(one.tree, tree, touched)]


def _changed(old, new):
    return new != old and new != [parse_label(label).without_indices for label in old]


def _keeps(redone, edited, touched):
    ours, theirs = chains(edited), chains(redone)
    return empty_nodes(redone) == empty_nodes(edited) and all(ours[span] == theirs[span] for span in touched)

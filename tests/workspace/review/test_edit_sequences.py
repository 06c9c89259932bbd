from contextlib import suppress
from random import Random

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.edits.draft import Draft, EditRefused, Run
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from tests.trees.test_edits import EDITS


def test_undo_restores_every_tree_of_any_sequence_of_edits(project):
    rng = Random(0)
    for number in (1, 2):
        version = version_of(project, number, "Ada")
        trees = [version.tree]
        while len(trees) < 25:
            size = len(Draft(version.tree).nodes)
            node = rng.randrange(size)
            with suppress(EditRefused):
                tree, _ = rng.choice(EDITS)(version.tree, Run(node, node), rng.randrange(size))
                if tree != version.tree:
                    version = reviews.save(project, version, "Edited", tree=tree)
                    trees.append(tree)
        for tree in reversed(trees):
            assert version.tree == tree
            assert parse_tree(format_tree(tree)).words() == version.source.words
            version = reviews.undo(project, version)
        assert not version.can_undo

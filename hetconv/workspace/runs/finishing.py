"""Whether a project's trees are finished: given the target's empty elements, links, words and lemmas."""

from dataclasses import replace
from functools import lru_cache

from hetconv.convert.settings import Settings
from hetconv.trees.edits.words import Spelling
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.treebanks import target_edition, target_trees
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review.status import CORRECTED, sql_list
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Project

#: A treebank joins words if this share of them have its mark. Others have it in a file name or two.
_JOINED_SHARE = 0.001
_FINISHING = "json_extract(settings, '$.finish')"
_BEGUN_UNFINISHED = f"""
    SELECT r.tree FROM verdicts v JOIN revisions r ON r.id = v.revision
        LEFT JOIN first_looks l USING (sentence)
    WHERE v.status IN {sql_list(CORRECTED)} AND iif(l.run IS NULL,
        (SELECT min(made_at) FROM revisions WHERE sentence = v.sentence)
            < (SELECT min(finished_at) FROM runs WHERE {_FINISHING}),
        l.run NOT IN (SELECT id FROM runs WHERE {_FINISHING}))"""


def usual_finish(project: Project) -> bool:
    """For the next conversion: as in the current run, and on in a new project."""
    run = current_run(project)
    return run is None or run.settings.finish


def finishing_as_usual(project: Project, settings: Settings) -> Settings:
    """The settings with the project's own choices that tuning does not vary."""
    run = current_run(project)
    own = run.settings if run else Settings(finish=True)
    return replace(settings, finish=own.finish, keep_tags=own.keep_tags, retag=own.retag)


def pruning_keeps(project: Project) -> str:
    """Ends "Pruning keeps the share that..."."""
    return "is likeliest to need no change" if usual_finish(project) else kind_of(project).pruning_keeps


def left_unfinished(project: Project) -> tuple[str, ...]:
    """What the target has and the current run's trees lack, such as "empty elements"."""
    if usual_finish(project) or not kind_of(project).needs_target:
        return ()
    return _beyond_phrases(project, target_edition(project))


def unfinished_reviews(project: Project) -> set[Tree]:
    """The corrected trees that no finisher had seen, and that show no sign of being finished by hand."""
    with project.reading() as db:
        trees = [unpack_tree(tree) for (tree,) in db.execute(_BEGUN_UNFINISHED)]
    return {tree for tree in trees if not any(map(_is_finishing, tree.nodes()))}


def _is_finishing(node: Tree) -> bool:
    has = node.attributes
    return node.label == EMPTY_TAG or bool(has.lemma or has.source_words or has.secondary)


@lru_cache(maxsize=4)
def _beyond_phrases(project: Project, _edition: str) -> tuple[str, ...]:
    target = target_trees(project)
    spelling, words = Spelling(target), [word for tree in target for word in tree.words()]
    found = {
        "empty elements": any(node.label == EMPTY_TAG for tree in target for node in tree.nodes()),
        "secondary edges": any(node.attributes.secondary for tree in target for node in tree.nodes()),
        "split words": bool(spelling.affixes),
        "joined words": sum(spelling.join_mark in word[1:-1] for word in words) > _JOINED_SHARE * len(words),
        "lemmas": spelling.has_lemmas,
    }
    return tuple(name for name, is_there in found.items() if is_there)

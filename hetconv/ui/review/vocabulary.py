"""What the editor offers an annotator: the target's labels with their keys, and the source's relations."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from hetconv.trees.dependency import BLANK
from hetconv.trees.edits.words import Spelling
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree
from hetconv.trees.scheme import Scheme
from hetconv.workspace.corpus.sentences import sample_sentences
from hetconv.workspace.corpus.treebanks import target_edition, target_trees
from hetconv.workspace.overview import overview
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review.status import Status
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.scopes import Scope, read_trees

#: The letters that no action in browser/actions.js has.
FREE_LETTERS = "ABCDIJNPQSV"
#: Those of them that actions have where branches may cross, and where edges have labels.
_CROSSING_LETTER, _EDGE_LETTER = "A", "D"
_CATEGORIES_WITH_KEYS = 8
_RELATION_SAMPLE = 300
_OWN_TREES = 2000
#: For a target without empty elements: those of the Penn Treebank.
_USUAL_EMPTY_ELEMENTS = ("NP *", "NP *T*", "NP *PRO*", "0", "*", "*T*", "*U*", "*ICH*", "*EXP*", "*RNR*")


class Vocabulary(NamedTuple):
    scheme: Scheme
    spelling: Spelling
    #: For the browser's pickers, each commonest first.
    choices: dict[str, object]
    #: If not, the project's own trees show the scheme.
    is_the_targets: bool = True


def vocabulary(project: Project) -> Vocabulary:
    run = None if _follows_target(project) else current_run(project)
    return _vocabulary(project.whole, target_edition(project), run.id if run else None)


def examples_of(project: Project) -> Scheme:
    """The trees that are worth following: the target's, and accepted ones where that may be missing."""
    if _follows_target(project):
        return vocabulary(project).scheme
    return _examples(project, target_edition(project), overview(project).statuses[Status.ACCEPTED])


def _follows_target(project: Project) -> bool:
    return kind_of(project).needs_target and bool(target_edition(project))


@lru_cache(maxsize=2)
def _examples(project: Project, _edition: str, _accepted: int) -> Scheme:
    reviewed = read_trees(project, Scope.REVIEWED)
    accepted = (stored.tree for stored in reviewed if stored.status == Status.ACCEPTED)
    return Scheme([*target_trees(project), *islice(accepted, _OWN_TREES)])


@lru_cache(maxsize=4)
def _vocabulary(project: Project, _edition: str, parser_run: int | None) -> Vocabulary:
    target = target_trees(project)
    if parser_run:
        target += tuple(stored.tree for stored in islice(read_trees(project, Scope.CONVERTED), _OWN_TREES))
    scheme = Scheme(target, "project" if parser_run else "target")
    spelling = Spelling(target)
    sample = sample_sentences(project, _RELATION_SAMPLE)
    relations = Counter(relation for sentence in sample for relation in sentence.relations)
    taken = _CROSSING_LETTER * scheme.has_crossing + _EDGE_LETTER * bool(scheme.edges)
    choices: dict[str, object] = {
        "keys": category_keys(scheme.categories, taken),
        "edges": scheme.edges.labels,
        "secondary": [
            (name, scheme.edges.secondary_under(name)) for name in scheme.categories if scheme.edges
        ],
        "has": {
            "crossing": scheme.has_crossing,
            "edges": bool(scheme.edges),
            # A scheme with edges seldom has these, and their buttons make room.
            "functions": not scheme.edges or any(map(scheme.functions, scheme.categories)),
            "empties": not scheme.edges or bool(scheme.empty_elements),
        },
        "labels": [*dict.fromkeys((*scheme.labels, *scheme.categories))],
        "functions": [(category, scheme.functions(category)) for category in scheme.categories],
        "tags": scheme.tags,
        "empties": [*dict.fromkeys((*_empty_phrases(target), *scheme.empty_elements))]
        or _USUAL_EMPTY_ELEMENTS,
        "spelling": {
            "affixes": spelling.affixes,
            "splitMark": spelling.split_mark,
            "joinMark": spelling.join_mark,
        },
        "relations": [relation for relation, _ in relations.most_common() if relation != BLANK],
    }
    return Vocabulary(scheme, spelling, choices, not parser_run)


def category_keys(categories: Sequence[str], taken: str = "") -> list[tuple[str, str]]:
    """A letter for each of the commonest categories: its first, else another of its own, else any."""
    common = categories[:_CATEGORIES_WITH_KEYS]
    letters: dict[str, str] = {}
    offered = set(FREE_LETTERS) - set(taken)
    for wishes in ([name[:1] for name in common], common, [FREE_LETTERS] * len(common)):
        for category, wished in zip(common, wishes, strict=True):
            free = [each for each in wished.upper() if each in offered and each not in letters.values()]
            if free:
                letters.setdefault(category, free[0])
    return [(letters[category], category) for category in common]


def _empty_phrases(target: Sequence[Tree]) -> list[str]:
    """The phrases that hold only an empty element, as in "NP-SBJ *T*"."""
    found: Counter[str] = Counter()
    for tree in target:
        for node in tree.nodes():
            if len(node.children) == 1 and node.children[0].label == EMPTY_TAG:
                element = parse_label(node.children[0].word or "").without_indices
                found[f"{parse_label(node.label).without_indices} {element}"] += 1
    return [text for text, _ in found.most_common()]

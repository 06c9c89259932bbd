"""What a node may carry besides its label and word."""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, NamedTuple


class Header(NamedTuple):
    """What a file says of a tree as a whole."""

    id: str = ""
    comments: tuple[str, ...] = ()
    metadata: tuple[tuple[str, str], ...] = ()


class SecondaryEdge(NamedTuple):
    label: str
    #: The `anchor` of the node that is the secondary parent.
    parent: int


class Aside(NamedTuple):
    """A node about the text and not of it, such as a page number or an editor's comment."""

    #: How many of its parent's children come before it; or, on a root, BEFORE_TREE or AFTER_TREE.
    place: int
    brackets: str


BEFORE_TREE, AFTER_TREE = -1, -2


@dataclass(frozen=True, slots=True, kw_only=True)
class Attributes:
    """Annotation counts in comparisons. Where a word or a tree came from does not."""

    lemma: str = ""
    morphology: str = ""
    #: The label of the edge to the node's parent.
    edge: str = ""
    #: The word's place in the sentence, from 0. Either all the words of a tree have one, or none.
    place: int | None = None
    secondary: tuple[SecondaryEdge, ...] = ()
    #: What secondary edges call this node, or 0. Unlike a place in `Tree.nodes()`, it outlasts edits.
    anchor: int = 0
    #: Whatever else its file says of the node, by name.
    features: tuple[tuple[str, str], ...] = ()
    #: The node's id in its file.
    name: str = field(default="", compare=False)
    #: The words of the source sentence, from 0, that this word was split or joined from.
    source_words: tuple[int, ...] = field(default=(), compare=False)
    asides: tuple[Aside, ...] = field(default=(), compare=False)
    #: Only a root has one.
    header: Header = field(default=Header(), compare=False)

    def changed(self, **changes: Any) -> "Attributes":
        """As `dataclasses.replace`, which is too slow to call for each word of a treebank."""
        new = object.__new__(Attributes)
        for setter, value in zip(_SETTERS.values(), _values(self), strict=True):
            setter(new, value)
        for name, value in changes.items():
            _SETTERS[name](new, value)
        return new


_SETTERS = {each.name: getattr(Attributes, each.name).__set__ for each in fields(Attributes)}
_values = attrgetter(*_SETTERS)

#: Shared by all nodes that carry nothing.
PLAIN = Attributes()

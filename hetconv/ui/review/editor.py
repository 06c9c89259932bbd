"""What one browser tab has before it: a version of a sentence, the open panel, and the last answer."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from hetconv.convert.finish.marks import Mark
from hetconv.errors import HetconvError
from hetconv.trees.codec import pack_tree
from hetconv.trees.constraints import Constraints
from hetconv.trees.crossing import Constituent, constituents, has_crossing
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edits.draft import Selection
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import bracket_nodes
from hetconv.ui.review.cursor import QueueCursor
from hetconv.ui.review.learning import as_on_screen
from hetconv.ui.review.parser import Parser, parser_of
from hetconv.ui.review.rules import RuleCheck
from hetconv.ui.review.vocabulary import vocabulary
from hetconv.workspace.corpus.sentences import number_of
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review import reviews
from hetconv.workspace.review.chances import chances
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import Version, version_of
from hetconv.workspace.runs.learning import learned_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.holds import Hold
from hetconv.workspace.wording import quoted

if TYPE_CHECKING:
    from hetconv.assist.converter import Alternative

_FEW_REVIEWS, _CHANCES_SECONDS = 100, 600


@dataclass(frozen=True)
class Reply:
    """What the browser does when a command is done."""

    message: str = ""
    tone: Literal["news", "warning", "refusal"] = "news"
    select: Selection | None = None
    #: A name and a text to download.
    file: dict[str, str] | None = None
    #: Drop the keys that are waiting, as they were typed for something that did not happen.
    halt: bool = False
    #: The new tree is what was typed or was seen before, so a verdict typed ahead counts for it.
    foreseen: bool = False
    #: The broken rules that Accept asks about.
    errors: list[dict[str, object]] | None = None


class Offer(NamedTuple):
    """Alternatives, with what they are alternatives to. It stands while the annotator tries them in turn."""

    tree: Tree
    constraints: Constraints
    marks: tuple[Mark, ...]
    alternatives: list[Alternative]
    #: The one that is shown, as it was before the finisher went over it.
    adopted: Tree | None = None


class Editor:
    version: Version
    tree: Tree

    def __init__(
        self,
        project: Project,
        annotator: str,
        wanted: QueueFilter,
        number: int | None = None,
        hold: Hold | None = None,
    ) -> None:
        # Whoever reviews is blind, a lead too.
        self.project, self.annotator = project.seen_by(annotator), annotator
        self.cursor = QueueCursor(self.project, wanted, annotator, hold or Hold())
        self.vocabulary = vocabulary(self.project)
        self.rules = RuleCheck(project)
        self.kind = kind_of(project)
        self.panel = ""
        #: Only the view that the browser shows is drawn, once a request has said which.
        self.wants_outline: bool | None = None
        #: The width in which the browser would show the two trees side by side, unless it does so in any.
        self.room: float | None = None
        #: The selection that the examples are for.
        self.focus: Constituent | None = None
        self.collapsed: set[Constituent] = set()
        #: The last run that came by itself and that the annotator knows of.
        self.learned = learned_run(project)
        self.chances, self._chances_at = chances(self.project), time.monotonic()
        self.open(number or self.cursor.start())

    def open(self, number: int) -> None:
        self.show(as_on_screen(self.project, version_of(self.project, number, self.annotator)))
        self.cursor.arrive(self.version)
        self.conflict = next(iter(reviews.conflicts(self.project, self.annotator, number)), None)
        self.collapsed, self.focus = set(), None
        #: The sentence whose tree the Context panel shows, if one was chosen.
        self.neighbour: int | None = None
        # Many reviews are slow to read, and one more hardly moves the figure.
        if self.chances.reviews < _FEW_REVIEWS or time.monotonic() > self._chances_at + _CHANCES_SECONDS:
            self.chances, self._chances_at = chances(self.project), time.monotonic()

    def follow_source(self) -> bool:
        """A revised source may have renumbered the sentence. If it has dropped it, another is opened."""
        number = number_of(self.project, self.version.key)
        if number != self.version.number:
            self.cursor = self.cursor.in_order(self.cursor.wanted.order)
            self.open(number or self.cursor.start())
        return number is not None

    def show(self, version: Version) -> None:
        if version.tree is None:
            raise HetconvError(
                f"Sentence {version.number} has no tree yet. Convert the source on the Jobs page."
            )
        self.version, self.tree = version, version.tree
        self.offer: Offer | None = None
        #: The phrases that the last command brought in unasked, which the annotator should check.
        self.fresh: list[Constituent] = []
        #: The same for nodes that the finisher changed.
        self.proposed: frozenset[int] = frozenset()
        #: The sentence whose verdict has just led here, which is what Undo takes back.
        self.just_judged: int | None = None
        self._parser = parser_of(self.project.whole, version.converted.run) if version.converted else None

    def save(self, action: str, **changes: Any) -> None:
        """One edit, with `changes` as in `reviews.save`."""
        # A flag is a question, and an edit does not answer it.
        status = Status.FLAGGED if self.version.status == Status.FLAGGED else Status.EDITED
        self.show(reviews.save(self.project, self.version, action, status=status, **changes))

    @property
    def own_commands(self) -> Mapping[str, Callable[..., Reply]]:
        """Those that another kind of editor carries out in its own way."""
        return {}

    def amended(self, screen: dict[str, Any]) -> dict[str, Any]:
        """For another kind of editor to change what is shown."""
        return screen

    @property
    def token(self) -> str:
        """Names what is shown. A command for any other tree must not be applied: its node numbers differ."""
        shown = f"{self.version.key} {self.annotator} {self.version.revision} {pack_tree(self.tree)}"
        return hashlib.blake2s(shown.encode(errors="replace"), digest_size=8).hexdigest()

    @property
    def phrases(self) -> dict[int, Constituent]:
        """Those with words, by their places in `Tree.nodes()`."""
        return dict(zip(bracket_nodes(self.tree), constituents(self.tree), strict=True))

    @property
    def allows_crossing(self) -> bool:
        """A tree that came crossing from another editor can be mended in any project."""
        return self.vocabulary.scheme.has_crossing or has_crossing(self.tree)

    @property
    def can_reopen(self) -> bool:
        return self.version.status not in OPEN

    @property
    def parser(self) -> Parser:
        if self._parser is None:
            raise HetconvError(
                "The current model has not converted this sentence. Convert it on the Jobs page."
            )
        return self._parser

    def load_parser(self) -> None:
        if self._parser:
            self._parser.load()

    def refinished(
        self, source: DependencyTree, before: Tree, after: Tree, decided: Collection[Mark]
    ) -> tuple[Tree, tuple[Mark, ...]] | None:
        """`source` is that of `after`. Unless `before` is the same tree, it has the source that is shown."""
        earlier = source if before is after else self.version.source
        return self._parser.refinished(source, before, after, decided, earlier) if self._parser else None

    def alternatives(self) -> Offer:
        if self.offer is None:
            constraints = self.version.constraints
            trees = self.parser.trees(self.version.source, self.tree, constraints)
            self.offer = Offer(self.tree, constraints, self.version.marks, trees)
        return self.offer

    def quote(self, words: Iterable[int], most: int = 6) -> str:
        return quoted(self.version.source.words, words, most)

"""The team's rules and guidelines, for the tree in the editor."""

from collections.abc import Collection
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.crossing import word_sets
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import Mark, MarkKind, Marks
from hetconv.workspace.rules.checker import FOR_EDITS
from hetconv.workspace.rules.guidelines import parse_guidelines
from hetconv.workspace.rules.stored import guarded_rules
from hetconv.workspace.rules.texts import Kind, read_text
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import quoted

_ERROR = MarkKind("rule-error", "§", "Error", "This breaks one of the team's rules. Accept will ask.")
_WARNING = MarkKind("rule-warning", "§", "Warning", "One of the team's rules warns of this.")
_QUOTED_WORDS = 8


class Breach(NamedTuple):
    """A violation as the browser shows it."""

    #: Empty if the rules could not be checked, which counts as an error.
    rule: str
    message: str
    is_error: bool
    node: int
    where: str


class RuleCheck:
    """Remembers its last answer, since an edit asks for it several times."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._asked: object = None
        self._found: list[Breach] = []
        self.refresh()
        if self._rules_text:
            FOR_EDITS.start()

    def refresh(self) -> None:
        """Before each command, as a lead may have changed the rules or the guidelines."""
        with self._project.reading() as db:
            self._rules_text = read_text(db, Kind.RULES).content
            self._guidelines = parse_guidelines(read_text(db, Kind.GUIDELINES).content)

    def breaches(self, tree: Tree) -> list[Breach]:
        """Errors first. It raises no error, so that editing goes on."""
        if (self._rules_text, tree) != self._asked:
            self._asked, self._found = (self._rules_text, tree), _check(self._rules_text, tree)
        return self._found

    def errors(self, tree: Tree, despite: Collection[str]) -> list[dict[str, object]]:
        """What Accept must ask about: all errors, unless the annotator has been asked about each rule."""
        errors = [breach for breach in self.breaches(tree) if breach.is_error]
        return [] if all(one.rule in despite for one in errors) else [one._asdict() for one in errors]

    def news(self, before: Collection[Breach], tree: Tree) -> str:
        """Tells of a rule that the tree breaks more often than it did `before` an edit."""
        now, earlier = self.breaches(tree), [breach.rule for breach in before]
        rules = [breach.rule for breach in now]
        return next((_note(one) for one in now if rules.count(one.rule) > earlier.count(one.rule)), "")

    def mark(self, tree: Tree, marks: Marks) -> None:
        """Before the node's other marks, whose notes may not all fit on the line."""
        for breach in reversed(self.breaches(tree)):
            mark = Mark(_ERROR if breach.is_error else _WARNING, _note(breach))
            marks.nodes.setdefault(breach.node, []).insert(0, mark)

    def guidance(self, tree: Tree) -> dict[str, object] | None:
        """The places of each node's sections, and those sections: a whole manual would slow each edit."""
        if not self._guidelines:
            return None
        nodes = [self._guidelines.about(node) for node in tree.nodes()]
        needed = {at: self._guidelines.sections[at] for places in nodes for at in places}
        return {
            "nodes": nodes,
            "sections": {at: {"title": one.title, "html": one.html} for at, one in needed.items()},
        }


def _check(rules_text: str, tree: Tree) -> list[Breach]:
    try:
        rules = guarded_rules(rules_text)
        found = rules.violations([tree])[0] if rules else []
    except HetconvError as error:
        return [Breach("", f"This tree is not checked. {error}", True, _place(tree, 0)[0], "")]
    breaches = (
        Breach(rule.name, rule.message, rule.level == "error", *_place(tree, node))
        for rule, node, *_ in found
    )
    return sorted(breaches, key=lambda breach: not breach.is_error)


def _note(breach: Breach) -> str:
    stop = "." * breach.message[-1].isalnum()
    return f"Rule {breach.rule}: {breach.message}{stop}" if breach.rule else breach.message


def _place(tree: Tree, number: int) -> tuple[int, str]:
    if number == 0 and tree.wrapper is not None and len(tree.children) == 1:
        number = 1  # Such a wrapper is not drawn.
    label, words = [*tree.nodes()][number].label, word_sets(tree)[number]
    return number, f"{label} “{quoted(tree.words(), words, _QUOTED_WORDS)}”" if words else f"an empty {label}"

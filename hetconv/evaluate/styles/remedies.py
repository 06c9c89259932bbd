"""The rewrite that removes a difference in style."""

from hetconv.evaluate.styles.findings import Finding, StyleReport, Usage
from hetconv.evaluate.styles.questions import Question
from hetconv.trees.rewrites.catalogue import CONVENTIONS, REWRITES
from hetconv.trees.rewrites.draft import Rewrite

_HEADS = {"content": 0, "function": 1, "first": 0, "second": 1}
#: An answer that has this share of the commas is a rule of the style, though another may be commoner.
_COMMON = 0.2
_MARKS = {
    "top": "final-mark-on-root",
    "lower": "final-mark-on-last-word",
    "between": "comma-between",
    "opens": "comma-on-next",
    "closes": "comma-on-previous",
}


def convention_of(question: Question) -> str | None:
    """The key of CONVENTIONS that the question is about."""
    if question.classes == ("PROPN", "PROPN"):
        return "names"
    return next((key for key in (question.construction, question.aspect) if key in CONVENTIONS), None)


def rewrite_towards(question: Question, usage: Usage) -> Rewrite | None:
    """What makes dependency trees do as `usage` mostly does."""
    convention, answer = convention_of(question), usage.commonest
    if convention is None:
        return None
    if question.aspect == "head":
        return CONVENTIONS[convention][_HEADS[answer]] if answer in _HEADS else None
    if convention == "final" and answer == "outside":
        return REWRITES["final-mark-as-root"]
    if convention == "inner" and min(usage.rate("opens"), usage.rate("closes")) >= _COMMON:
        return REWRITES["comma-on-dependent"]
    if convention == "inner" and answer == "between" and usage.rate("opens") >= _COMMON:
        return REWRITES["comma-on-conjunct"]
    return REWRITES.get(_MARKS.get(answer, f"{convention}-{answer}"))


def remedy(report: StyleReport, finding: Finding) -> Rewrite | None:
    """The rewrite that makes the first treebank like the second."""
    if report.a.kind != "dependency" or finding not in report.differences:
        return None
    return rewrite_towards(finding.question, finding.b)

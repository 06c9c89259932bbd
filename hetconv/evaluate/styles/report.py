"""A comparison of styles as JSON and as text."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from hetconv.evaluate.styles.classes import Origin
from hetconv.evaluate.styles.findings import WITH, Example, Finding, Profile, StyleReport, Usage
from hetconv.evaluate.styles.questions import DISPLACEMENT, Question
from hetconv.evaluate.styles.remedies import remedy
from hetconv.formats.brackets.discbracket import format_placed
from hetconv.formats.brackets.writer import format_tree
from hetconv.trees.crossing import has_crossing
from hetconv.trees.phrase import Tree

NO_DIFFERENCES = "No difference in style was found."
_PRINTED_FREQUENCIES = 25
#: Of a longer sentence, only the phrase around the example's node is printed.
_PRINTED_WORDS = 12
_ORIGINS = {
    Origin.UPOS: "word classes from its UPOS tags",
    Origin.PENN: "word classes from its Penn tags",
    Origin.SHARED_TAGS: "word classes from the other treebank, which has the same tags",
    Origin.ALIGNED: "word classes estimated from the words and features that it shares with the other",
    Origin.OWN_TAGS: "its own tags as word classes",
}


def describe(profile: Profile) -> str:
    sample = f" ({profile.sentences_read:,} read)" if profile.sentences_read < profile.sentences else ""
    trees = "tree" if profile.sentences == 1 else "trees"
    return f"{profile.sentences:,} {profile.kind} {trees}{sample}; {_ORIGINS[profile.classes]}"


def percent(rate: float) -> str:
    """Only all and none read as 100% and 0%."""
    if rate in (0, 1) or 0.05 <= rate <= 0.95:
        return f"{rate:.0%}"
    if rate < 0.001:
        return f"{rate:.{-math.floor(math.log10(rate)) - 2}%}"
    return f"{min(rate, 0.999):.1%}"


def contrast(finding: Finding) -> str:
    """How much more often one side has a structure."""
    sides = ("A", finding.a), ("B", finding.b)
    (name, more), (other, less) = sides if finding.a.answer == WITH else sides[::-1]
    if not less.counts[WITH]:
        return f"only in {name}, {more.counts[WITH]:,} times"
    ratio = more.rate(WITH) / less.rate(WITH)
    return f"{ratio:,.{0 if ratio >= 10 else 1}f} times as frequent in {name} as in {other}"


def expectation(finding: Finding) -> str:
    """How many cases of a structure A has too many or too few, if B is the standard."""
    found, expected = finding.a.counts[WITH], round(finding.b.rate(WITH) * finding.a.cases)
    return f"A has {found:,}, and at B’s rate would have {expected:,}"


def report_data(report: StyleReport) -> dict[str, object]:
    return {
        "a": asdict(report.a),
        "b": asdict(report.b),
        "differences": [_finding_data(report, finding) for finding in report.differences],
        "frequencies": [_finding_data(report, finding) for finding in report.frequencies],
        "alike": [_finding_data(report, finding) for finding in report.alike],
        "undecided": [_question_data(one.question) | {"reason": one.reason} for one in report.undecided],
    }


def _question_data(question: Question) -> dict[str, object]:
    classes = {"classes": list(question.classes)} if question.classes else {}
    return {
        "construction": question.construction,
        "aspect": question.aspect,
        "title": question.title,
        **classes,
    }


def _finding_data(report: StyleReport, finding: Finding) -> dict[str, object]:
    rewrite = remedy(report, finding)
    sizes = {"gap": finding.gap, "strength": finding.strength}
    return {
        **_question_data(finding.question),
        **sizes,
        "rewrite": rewrite.name if rewrite else None,
        "a": _usage_data(finding.a),
        "b": _usage_data(finding.b),
    }


def _usage_data(usage: Usage) -> dict[str, object]:
    example = usage.examples[0]
    tree = example.tree
    structure: dict[str, object] = (
        {"tree": _tree_text(tree)}
        if isinstance(tree, Tree)
        else {"tags": tree.tags, "heads": tree.heads, "relations": tree.relations}
    )
    return {
        "answer": usage.answer,
        "commonest": usage.commonest,
        "description": usage.wordings[usage.answer],
        "cases": usage.cases,
        "rates": {answer: usage.rate(answer) for answer in usage.counts},
        "items": usage.items,
        **({"pattern": usage.pattern._asdict()} if usage.pattern else {}),
        "example": {
            "sentence": example.number,
            "sent_id": example.sent_id,
            "words": example.words,
            "marked": [word + 1 for word in example.marked],
            **structure,
        },
    }


def format_styles(report: StyleReport) -> str:
    lines = [f"{side}: {one.name}: {describe(one)}" for side, one in (("A", report.a), ("B", report.b))]
    if not report.differences and not report.frequencies:
        lines += ["", NO_DIFFERENCES]
    for rank, finding in enumerate(report.differences, 1):
        lines += ["", f"{rank}. {finding.question.title} [{finding.question.construction}]"]
        lines += _finding_lines(finding)
        if rewrite := remedy(report, finding):
            lines.append(f"   rewrite for A: {rewrite.name}")
    for rank, finding in enumerate(report.frequencies[:_PRINTED_FREQUENCIES], len(report.differences) + 1):
        lines += [
            "",
            f"{rank}. {finding.question.title}: {contrast(finding)} [{finding.question.construction}]",
        ]
        lines += [
            f"   {expectation(finding)} (log-likelihood {finding.strength:,.0f}).",
            *_finding_lines(finding),
        ]
    if rest := report.frequencies[_PRINTED_FREQUENCIES:]:
        lines += ["", f"Weaker differences in frequency: {len(rest):,} more, which --json lists."]
    if report.alike:
        lines += ["", "Alike: " + "; ".join(finding.question.title for finding in report.alike) + "."]
    # What is displaced is worth telling even where the rates agree.
    for finding in report.alike:
        if finding.question is DISPLACEMENT:
            lines += [
                "",
                f"{finding.question.title} [{finding.question.construction}]",
                *_finding_lines(finding),
            ]
    if report.undecided:
        lines += ["", "Not decided:", *(f"   {one.question.title}: {one.reason}" for one in report.undecided)]
    return "\n".join(lines)


def _finding_lines(finding: Finding) -> Iterator[str]:
    for side, usage, other_side, other in (
        ("A", finding.a, "B", finding.b),
        ("B", finding.b, "A", finding.a),
    ):
        answer, example = usage.answer, usage.examples[0]
        rates = f"{percent(usage.rate(answer))} of {usage.cases:,} {finding.question.unit}"
        yield f"   {side}: {usage.wordings[answer]} ({rates}; {percent(other.rate(answer))} in {other_side})"
        if usage.items:
            yield f"      most often: {', '.join(usage.items)}"
        yield f"      sentence {example.sent_id or example.number}: {_example_text(example)}"


def _tree_text(tree: Tree) -> str:
    return format_placed(tree) if has_crossing(tree) else format_tree(tree)


def _example_text(example: Example) -> str:
    tree, words, marked = example.tree, example.words, example.marked
    text = " ".join(f"[{word}]" if at in marked else word for at, word in enumerate(words))
    if isinstance(tree, Tree):
        if example.node and len(words) > _PRINTED_WORDS and not has_crossing(tree):
            nodes = list(tree.nodes())
            shown = nodes[example.node]
            tree = next(node for node in nodes if any(child is shown for child in node.children))
        return f"{text}\n      {_tree_text(tree)}"
    arcs = [f"{words[tree.heads[at] - 1]} → {words[at]}" for at in marked if tree.heads[at] - 1 in marked]
    return f"{text}   ({', '.join(arcs)})" if arcs else text

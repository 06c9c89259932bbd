"""The ranked findings, and the chosen one with its rates and examples."""

from importlib.resources import files
from itertools import pairwise

import streamlit as st

from hetconv.evaluate.styles.findings import Example, Finding, Profile, StyleReport, Usage
from hetconv.evaluate.styles.remedies import remedy
from hetconv.evaluate.styles.report import NO_DIFFERENCES, describe, percent
from hetconv.trees.crossing import word_sets
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.drawing.svg import escape
from hetconv.ui.styles.choice import offer_download
from hetconv.ui.tree_view.component import tree_view
from hetconv.ui.widgets.plain import heading, literal, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.wording import counted

_STYLE = files(__package__).joinpath("styles.css").read_text(encoding="utf-8")
_SHOWN = MarkKind("fixed", "•")
_TREE_HEIGHT = 310


def show_report(report: StyleReport) -> None:
    st.html(f"<style>{_STYLE}</style>")
    for column, profile in zip(st.columns(2), (report.a, report.b), strict=True):
        with column:
            remark(f"{profile.name}: {describe(profile)}.")
    differing, alike, undecided = st.tabs(
        [
            f"Differences ({len(report.differences)})",
            f"Alike ({len(report.alike)})",
            f"Not decided ({len(report.undecided)})",
        ],
        key="styles_tab",
        on_change="rerun",
    )
    if alike.open:
        with alike:
            _browse(report, report.alike, "alike", "Nothing was found to be alike.")
    elif undecided.open:
        with undecided:
            _list_undecided(report)
    else:
        with differing:
            advice = "“Alike” has the rates, and “Not decided” what these treebanks cannot show."
            _browse(report, report.differences, "differences", f"{NO_DIFFERENCES} {advice}")
    offer_download(report)


def _browse(report: StyleReport, findings: tuple[Finding, ...], key: str, if_none: str) -> None:
    if not findings:
        notice(if_none)
        return
    # Another pair of treebanks starts again at its first finding.
    key = f"styles_{key}_{abs(hash((report.a, report.b)))}"
    ranking, detail = st.columns([1, 3.2])
    with ranking, st.container(key="styles_ranking"):
        chosen = st.radio(
            "Finding",
            range(len(findings)),
            format_func=lambda at: literal(findings[at].question.title),
            captions=list(map(_summary, findings)),
            key=key,
            label_visibility="collapsed",
        )
    with detail, st.container(key="styles_finding", gap="xsmall"):
        _show_finding(report, findings[chosen], f"{key}_{chosen}")


def _summary(finding: Finding) -> str:
    # Where nearly every case has one answer, the other is the one to tell of.
    answer = next((key for key in ("crossing", "own") if key in finding.a.counts), finding.a.answer)
    wording, in_a, in_b = finding.a.wordings[answer], finding.a.rate(answer), finding.b.rate(answer)
    return f"{literal(wording[0].upper() + wording[1:])}: A\u00a0{percent(in_a)}, B\u00a0{percent(in_b)}"


def _show_finding(report: StyleReport, finding: Finding, key: str) -> None:
    count = max(len(finding.a.examples), len(finding.b.examples))
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(finding.question.title, finding.question.construction)
        if st.button("Other examples", disabled=count < 2):
            st.session_state[f"{key}_turn"] = st.session_state.get(f"{key}_turn", 0) + 1
    turn = st.session_state.get(f"{key}_turn", 0)
    sides = ("A", report.a, finding.a), ("B", report.b, finding.b)
    # Two rows, so that the trees are level however long the wordings are.
    for column, (side, profile, usage) in zip(st.columns(2), sides, strict=True):
        column.html(_rates(side, profile, usage, finding.question.unit))
    for column, (side, _, usage) in zip(st.columns(2), sides, strict=True):
        with column, st.container(gap="xxsmall"):
            _draw(usage.examples[turn % len(usage.examples)], f"{key}_{side}")
    if rewrite := remedy(report, finding):
        st.caption(f"The rewrite {rewrite.name}, on the Transfer page, makes A like B.")


def _rates(side: str, profile: Profile, usage: Usage, unit: str) -> str:
    rows = "".join(
        f'<div class="rate{" shown" * (answer == usage.answer)}" style="--share: {usage.rate(answer):.1%}">'
        f"<span>{escape(usage.wordings[answer])}</span><b>{percent(usage.rate(answer))}</b></div>"
        for answer in usage.counts
    )
    items = f'<div class="remark">Most often: {escape(", ".join(usage.items))}</div>' if usage.items else ""
    name = f"<b>{side}</b> <bdi>{escape(profile.name)}</bdi> <small>{usage.cases:,} {unit}</small>"
    return f'<div class="rates"><div class="name">{name}</div>{rows}{items}</div>'


def _draw(example: Example, key: str) -> None:
    tree = example.tree
    marked = sorted(set(example.marked))
    gaps = ["", *(" " if word == before + 1 else " … " for before, word in pairwise(marked))]
    shown = "".join(gap + example.words[word] for gap, word in zip(gaps, marked, strict=True))
    remark(f"Sentence {example.sent_id or f'{example.number:,}'}: “{shown}”")
    tree_view(
        tree if isinstance(tree, Tree) else None,
        None if isinstance(tree, Tree) else tree,
        key=key,
        sentence=f"{key} {example.number}",
        marks=_marks(example),
        height=_TREE_HEIGHT,
    )


def _marks(example: Example) -> Marks:
    """The lowest node over the example's words, or the arcs between them."""
    marks, tree = Marks(), example.tree
    if isinstance(tree, Tree):
        nodes = [number for number, words in enumerate(word_sets(tree)) if words.issuperset(example.marked)]
        marks.mark_node(max(nodes, default=0), _SHOWN)
    else:
        linked = [word for word in example.marked if tree.heads[word] - 1 in example.marked]
        for word in linked or example.marked:
            marks.mark_arc(word, _SHOWN)
    return marks


def _list_undecided(report: StyleReport) -> None:
    if not report.undecided:
        notice("Every convention could be compared.")
        return
    remark(
        f"{counted(len(report.undecided), 'convention')} may differ or not: these treebanks do not show it."
    )
    rows = [(one.question.title, one.reason) for one in report.undecided]
    table(("Convention", "Why"), rows, key="styles_undecided", wide="Why", wrap=True)

"""The ranked findings, and the chosen one with its rates and examples."""

from collections import Counter
from importlib.resources import files

import streamlit as st

from hetconv.evaluate.styles.findings import WITH, WITHOUT, Finding, Profile, StyleReport, Usage
from hetconv.evaluate.styles.remedies import remedy
from hetconv.evaluate.styles.report import NO_DIFFERENCES, contrast, describe, expectation, percent
from hetconv.evaluate.styles.structure_names import KIND_TITLES
from hetconv.ui.drawing.svg import escape
from hetconv.ui.styles.choice import Comparison, offer_download
from hetconv.ui.styles.examples import show_example
from hetconv.ui.widgets.plain import heading, literal, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.wording import counted

_STYLE = files(__package__).joinpath("styles.css").read_text(encoding="utf-8")
_ALL, _CONVENTIONS = "All", "Conventions"
#: A longer list is slow to draw.
_MOST_LISTED = 40


def show_report(comparison: Comparison) -> None:
    report = comparison.report
    differences = report.differences + report.frequencies
    st.html(f"<style>{_STYLE}</style>")
    for column, profile in zip(st.columns(2), (report.a, report.b), strict=True):
        with column:
            remark(f"{profile.name}: {describe(profile)}.")
    differing, alike, undecided = st.tabs(
        [
            f"Differences ({len(differences)})",
            f"Alike ({len(report.alike)})",
            f"Not decided ({len(report.undecided)})",
        ],
        key="styles_tab",
        on_change="rerun",
    )
    if alike.open:
        with alike:
            _browse(comparison, report.alike, "alike", "Nothing was found to be alike.")
    elif undecided.open:
        with undecided:
            _list_undecided(report)
    else:
        with differing:
            advice = "“Alike” has the rates, and “Not decided” what these treebanks cannot show."
            _browse(comparison, differences, "differences", f"{NO_DIFFERENCES} {advice}")
    offer_download(report)


def _browse(comparison: Comparison, findings: tuple[Finding, ...], key: str, if_none: str) -> None:
    if not findings:
        notice(if_none)
        return
    # Other findings start again at the first.
    report, titles = comparison.report, tuple(finding.question.title for finding in findings)
    key = f"styles_{key}_{abs(hash((report.a, report.b, titles)))}"
    ranking, detail = st.columns([1, 3.2])
    with ranking:
        kind = _choose_kind(findings, f"{key}_kind")
        with st.container(key="styles_ranking"):
            places = [at for at, finding in enumerate(findings) if kind in (_ALL, _kind(finding))]
            chosen = st.radio(
                "Finding",
                places[:_MOST_LISTED],
                format_func=lambda at: literal(titles[at]),
                captions=[_summary(findings[at]) for at in places[:_MOST_LISTED]],
                key=f"{key}_{kind}",
                label_visibility="collapsed",
                persist_state="session",
            )
            if weaker := len(places[_MOST_LISTED:]):
                remark(f"The download has {weaker:,} more, which are weaker.")
    with detail, st.container(key="styles_finding", gap="xsmall"):
        _show_finding(comparison, findings[chosen], f"{key}_{chosen}")


def _kind(finding: Finding) -> str:
    return KIND_TITLES.get(finding.question.construction, _CONVENTIONS)


def _choose_kind(findings: tuple[Finding, ...], key: str) -> str:
    counts = Counter(map(_kind, findings))
    if len(counts) < 2:
        return _ALL
    counts = Counter({_ALL: len(findings), **counts})
    return st.selectbox(
        "Kind of difference",
        list(counts),
        format_func=lambda kind: f"{kind} ({counts[kind]})",
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )


def _summary(finding: Finding) -> str:
    if WITH in finding.a.counts:
        return _sentence_case(contrast(finding))
    # Where nearly every case has one answer, the other is the one to tell of.
    answer = next((key for key in ("crossing", "own") if key in finding.a.counts), finding.a.answer)
    wording, in_a, in_b = finding.a.wordings[answer], finding.a.rate(answer), finding.b.rate(answer)
    return f"{literal(_sentence_case(wording))}: A\u00a0{percent(in_a)}, B\u00a0{percent(in_b)}"


def _sentence_case(text: str) -> str:
    return text[0].upper() + text[1:]


def _show_finding(comparison: Comparison, finding: Finding, key: str) -> None:
    report, count = comparison.report, max(len(finding.a.examples), len(finding.b.examples))
    with st.container(horizontal=True, vertical_alignment="center"):
        is_frequency = WITH in finding.a.counts
        title = finding.question.title
        about = expectation(finding) if is_frequency else finding.question.construction
        heading(title, "" if about == title.lower() else about)
        whole = is_frequency and st.toggle("Whole sentences", key="styles_whole")
        if st.button("Other examples", disabled=count < 2):
            st.session_state[f"{key}_turn"] = st.session_state.get(f"{key}_turn", 0) + 1
    turn = st.session_state.get(f"{key}_turn", 0)
    sides = ("A", report.a, finding.a), ("B", report.b, finding.b)
    # Two rows, so that the trees are level however long the wordings are.
    for column, (side, profile, usage) in zip(st.columns(2), sides, strict=True):
        column.html(_rates(side, profile, usage, finding.question.unit))
    for column, (side, _, usage), stored in zip(st.columns(2), sides, comparison.sides, strict=True):
        with column, st.container(gap="xxsmall"):
            show_example(usage, turn, stored, f"{key}_{side}", whole=whole)
    if rewrite := remedy(report, finding):
        st.caption(f"The rewrite {rewrite.name}, on the Transfer page, makes A like B.")


def _rates(side: str, profile: Profile, usage: Usage, unit: str) -> str:
    rows = "".join(
        f'<div class="rate{" shown" * (answer == usage.answer)}" style="--share: {usage.rate(answer):.1%}">'
        f"<span>{escape(usage.wordings[answer])}</span><b>{percent(usage.rate(answer))}</b></div>"
        for answer in usage.counts
        if answer != WITHOUT
    )
    items = f'<div class="remark">Most often: {escape(", ".join(usage.items))}</div>' if usage.items else ""
    name = f"<b>{side}</b> <bdi>{escape(profile.name)}</bdi> <small>{usage.cases:,} {unit}</small>"
    return f'<div class="rates"><div class="name">{name}</div>{rows}{items}</div>'


def _list_undecided(report: StyleReport) -> None:
    if not report.undecided:
        notice("Every convention could be compared.")
        return
    remark(
        f"{counted(len(report.undecided), 'convention')} may differ or not: these treebanks do not show it."
    )
    rows = [(one.question.title, one.reason) for one in report.undecided]
    table(("Convention", "Why"), rows, key="styles_undecided", wide="Why", wrap=True)

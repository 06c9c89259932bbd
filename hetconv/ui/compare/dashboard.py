"""A corpus diff's figures as HTML for the app and the report. Every bar, cell and row is a button."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hetconv.evaluate.brackets import GRAPH_MEASURES
from hetconv.evaluate.diff.corpus import Contest, CorpusDiff, Pairing
from hetconv.evaluate.diff.edges import EDGE_LABEL, SECONDARY_EDGE
from hetconv.evaluate.diff.model import GAP, Difference, counted_as
from hetconv.evaluate.diff.report import SIGNIFICANT_BELOW, p_value, verdict
from hetconv.evaluate.finished import MEASURES
from hetconv.ui.drawing.svg import escape
from hetconv.workspace.wording import counted

DIFFERING, ALL = "differing", "all"
#: Starts the keys of the figures that count everything, whatever the page is set to count.
WHOLE = "whole"
_ERROR_TYPES = {
    "words": "Word boundary",
    "tags": "Tag",
    "empties": "Empty element",
    "links": "Link",
    "edges": EDGE_LABEL,
    "secondary": SECONDARY_EDGE,
}
_OPEN_ROWS = 10
_MATRIX_LABELS = 14


class Selection(NamedTuple):
    """The sentences behind a figure, and which of their differences it counts."""

    title: str
    #: An index into `CorpusDiff.pairings`.
    pairing: int
    sentences: Sequence[int]
    error_type: str = ""
    #: Pairs of the reference's label and the other's.
    labels: Sequence[tuple[str, str]] = ()

    def first_of(self, differences: Sequence[Difference]) -> int:
        counts = (
            self.error_type in counted_as(one) or any(change.labels in self.labels for change in one.changes)
            for one in differences
        )
        return next((at for at, is_counted in enumerate(counts) if is_counted), 0)


class Dashboard:
    """`selections` has what each button's `data-key` opens."""

    def __init__(self, diff: CorpusDiff) -> None:
        self.diff = diff
        between = len(diff.pairings) - 1
        self.selections = {
            DIFFERING: Selection("Sentences that differ", between, diff.pairings[between].differing),
            ALL: Selection("All sentences", between, range(len(diff.sentences))),
        }
        self._sides = list(enumerate(diff.scored))
        has_labels = diff.measures[0] != diff.measures[1]
        parts = [
            self._scores(),
            self._error_types(),
            self._gaps_and_edges(),
            self._whole_trees(),
            self._lengths(),
        ]
        if has_labels:
            parts += [*(self._matrix(*side) for side in self._sides), self._labels()]
        self.html = f'<div class="dashboard">{"".join(parts)}</div>'

    def _button(self, key: str, selection: Selection, content: str, css: str = "", style: str = "") -> str:
        self.selections[key] = selection
        name = escape(f"{selection.title}: {counted(len(selection.sentences), 'sentence')}")
        state = "" if selection.sentences else " disabled"
        return (
            f'<button class="{css}" style="{style}" data-key="{escape(key)}" title="{name}"{state}>'
            f"{content}</button>"
        )

    def _of(self, side: int) -> str:
        return f", in {self.diff.scored[side].titles[1]}" if self.diff.has_gold else ""

    def _bar(self, key: str, selection: Selection, share: float, value: str) -> str:
        content = f'<i style="width:{max(share, 0) * 86:.1f}%"></i><span>{value}</span>'
        return self._button(key, selection, content, f"bar side{selection.pairing}")

    def _scores(self) -> str:
        cards = "".join(self._score_card(*side) for side in self._sides)
        contest = self.diff.contest
        last = self._contest(contest) if contest else self._agreement(self.diff.scored[0])
        return f'<div class="scores">{cards}{last}</div>'

    def _score_card(self, side: int, pairing: Pairing) -> str:
        (measure, unlabelled), counts = self.diff.measures, pairing.labelled
        figures = {unlabelled.removesuffix(" F1"): pairing.unlabelled.f1} if unlabelled != measure else {}
        if self.diff.kind == "phrase":
            figures = {"Recall": counts.recall, "Precision": counts.precision} | figures
        others = "".join(f"<span>{name} <b>{value:.2f}</b></span>" for name, value in figures.items())
        reference, version = map(escape, pairing.titles)
        low, high = pairing.interval
        letter = "AB"[side] if self.diff.has_gold else "B"
        content = (
            f'<span class="who"><i class="side{side}">{letter}</i> <bdi>{version}</bdi> '
            f"<small>against <bdi>{reference}</bdi></small></span>"
            f'<span class="score"><b>{counts.f1:.2f}</b> {measure} '
            f"<small>95% interval {low:.2f} to {high:.2f}</small></span>"
            f'<span class="figures"><span>Identical trees <b>{pairing.identical:.1f}%</b></span></span>'
            f'<span class="figures">{others}</span>'
        )
        title = f"Where {pairing.titles[1]} differs from {pairing.titles[0]}"
        return self._button(f"score {side}", Selection(title, side, pairing.differing), content, "card")

    def _agreement(self, pairing: Pairing) -> str:
        same = [at for at, diff in enumerate(pairing.diffs) if not diff.differences]
        shares = self._shares(
            {
                "same": ("identical", Selection("Identical sentences", 0, same)),
                "worse": ("differ", self.selections[DIFFERING]),
            }
        )
        note = "To test whether one version is significantly better than another, compare both with gold."
        return f'<div class="card"><span class="who">By sentence</span>{shares}<small>{note}</small></div>'

    def _contest(self, contest: Contest) -> str:
        first, second = self.diff.pairings[-1].titles
        shares = self._shares(
            {
                "better": ("better", Selection(f"{second} is better than {first}", 2, contest.better)),
                "same": ("the same", Selection("Both score the same", 2, contest.same)),
                "worse": ("worse", Selection(f"{second} is worse than {first}", 2, contest.worse)),
            }
        )
        result, (measure, unlabelled) = contest.labelled, self.diff.measures
        finding, evidence = verdict(self.diff, contest)
        note = f"{evidence} Sign test: {p_value(result.p_sign)}."
        if unlabelled != measure:
            other = contest.unlabelled
            note += f" {unlabelled} {other.difference:+.2f}, {p_value(other.p_randomisation)}."
        css = "verdict significant" if result.p_randomisation < SIGNIFICANT_BELOW else "verdict"
        return (
            f'<div class="card"><span class="{css}">{escape(finding)}</span>'
            f"{shares}<small>{escape(note)}</small></div>"
        )

    def _shares(self, parts: dict[str, tuple[str, Selection]]) -> str:
        buttons = (
            self._button(key, one, f"{len(one.sentences):,} {name}", key, f"flex-grow:{len(one.sentences)}")
            for key, (name, one) in parts.items()
        )
        return f'<div class="shares">{"".join(buttons)}</div>'

    def _error_types(self) -> str:
        totals = Counter[str]()
        for pairing in self.diff.scored:
            totals.update({name: tally.count for name, tally in pairing.error_types.items()})
        most = max((tally.count for one in self.diff.scored for tally in one.error_types.values()), default=1)
        unit = "phrase" if self.diff.kind == "phrase" else "arc"
        rows = []
        for name, _ in totals.most_common():
            bars = ""
            for side, pairing in self._sides:
                tally = pairing.error_types.get(name)
                selection = Selection(name + self._of(side), side, tally.sentences if tally else (), name)
                count = tally.count if tally else 0
                more = (
                    f" <small>({counted(tally.changes, unit)})</small>"
                    if tally and tally.changes > count and name not in _ERROR_TYPES.values()
                    else ""
                )
                bars += self._bar(f"type {side} {name}", selection, 0.85 * count / most, f"{count:,}{more}")
            rows.append(_row(name, bars))
        note = f"One decision that changes several {unit}s counts once."
        return _section("Error types", note, _folded(rows, "type") or "<p>There are no differences.</p>")

    def _gaps_and_edges(self) -> str:
        rows = []
        for name, title in GRAPH_MEASURES.items():
            bars, size = "", 0
            for side, pairing in self._sides:
                if counts := pairing.graph_counts.get(name):
                    wrong = pairing.differing_in(name)
                    heading = f"{title} that differ{self._of(side)}"
                    selection = Selection(heading, side, wrong, _ERROR_TYPES.get(name, GAP))
                    bars += self._bar(f"apart {side} {name}", selection, counts.f1 / 100, f"{counts.f1:.1f}")
                    size = counts.gold
            if bars:
                rows.append(_row("Discontinuous" if name == "discontinuous" else title, bars, f"({size:,})"))
        note = "F1, with how many the reference has. An edge label is right only on a phrase that is right."
        return _section("Gaps and edges", note, "".join(rows)) if rows else ""

    def _whole_trees(self) -> str:
        sides = [(side, pairing.finished) for side, pairing in self._sides if pairing.finished]
        if not sides:
            return ""
        rows = []
        for name, title in MEASURES.items():
            bars = ""
            for side, scores in sides:
                wrong = [at for at, one in enumerate(scores.sentences) if not one.is_right(name)]
                selection = Selection(
                    f"{title} that differ{self._of(side)}", side, wrong, _ERROR_TYPES.get(name, "")
                )
                f1 = scores.counts(name).f1
                bars += self._bar(f"{WHOLE} {side} {name}", selection, 0.75 * f1 / 100, f"{f1:.1f}")
            if any(scores.f1(name) is not None for _, scores in sides):
                rows.append(_row(title, bars, f"({sides[0][1].counts(name).gold:,})"))
        bars = ""
        for side, scores in sides:
            wrong = [at for at, one in enumerate(scores.sentences) if not one.is_finished]
            value = f"{scores.finished:.1f}% <small>({scores.changes:.2f} changes a sentence)</small>"
            selection = Selection(f"Unfinished trees{self._of(side)}", side, wrong)
            bars += self._bar(f"{WHOLE} {side} trees", selection, 0.75 * scores.finished / 100, value)
        note = "Trees that need no change but in tags, and the F1 of each part. Phrases have function tags."
        return _section("The whole tree", note, _row("Finished trees", bars) + "".join(rows))

    def _lengths(self) -> str:
        scores = [counts.f1 for one in self.diff.scored for counts, _ in one.by_length.values()]
        floor = max(math.floor(min(scores) / 10 - 0.5) * 10, 0)
        rows = []
        for name, (_, sentences) in self.diff.scored[0].by_length.items():
            bars = ""
            for side, pairing in self._sides:
                score = pairing.by_length[name][0].f1
                selection = Selection(
                    f"{name} words{self._of(side)}", side, _differing_first(pairing, sentences)
                )
                bars += self._bar(
                    f"length {side} {name}", selection, (score - floor) / (100 - floor), f"{score:.1f}"
                )
            rows.append(_row(f"{name} words", bars, f"({len(sentences):,})"))
        note = f"With the number of sentences. The bars run from {floor} to 100."
        return _section(f"{self.diff.measures[0]} by sentence length", note, "".join(rows))

    def _labels(self) -> str:
        rows = []
        for label in dict.fromkeys(label for pairing in self.diff.scored for label in pairing.by_label):
            bars, size = "", 0
            for side, pairing in self._sides:
                cells = [cell for cell, tally in pairing.confusion.items() if label in cell and tally.changes]
                wrong = [at for at in _sentences(pairing, cells) if _has_change(pairing, at, label)]
                selection = Selection(f"Differences in {label}{self._of(side)}", side, wrong, labels=cells)
                if not wrong:
                    selection = Selection(
                        f"{label}{self._of(side)}", side, _sentences(pairing, [(label, label)])
                    )
                counts = pairing.by_label.get(label)
                value = f"{counts.f1:.1f}" if counts else "none"
                bars += self._bar(f"label {side} {label}", selection, counts.f1 / 100 if counts else 0, value)
                size = counts.gold if counts else size
            rows.append(_row(label, bars, f"({size:,})"))
        return _section("F1 by label", "With how many the reference has.", _folded(rows, "label"))

    def _matrix(self, side: int, pairing: Pairing) -> str:
        """The labels that are confused most get a row and a column, and the others share one."""
        confused = Counter(dict.fromkeys(pairing.by_label, 0))
        for cell, tally in pairing.confusion.items():
            confused.update({label: tally.count for label in cell if label and cell[0] != cell[1]})
        own = {label for label, _ in confused.most_common(_MATRIX_LABELS)}
        axis = {label: [label] for label in pairing.by_label if label in own}
        if rest := [label for label in pairing.by_label if label not in own]:
            axis["(others)"] = rest
        if self.diff.kind == "phrase":
            axis["(none)"] = [""]
        place = {label: name for name, labels in axis.items() for label in labels}
        cells: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for ours, theirs in pairing.confusion:
            # Among the other labels, agreement would hide the confusions.
            if ours != theirs or ours in own:
                cells.setdefault((place[ours], place[theirs]), []).append((ours, theirs))
        counts = {at: sum(pairing.confusion[cell].count for cell in held) for at, held in cells.items()}
        most = max((count for at, count in counts.items() if at[0] != at[1] or at[0] not in own), default=1)

        def draw(row: str, column: str) -> str:
            if (row, column) not in cells:
                return "<td></td>"
            held, count = cells[row, column], counts[row, column]
            title = f"{row} in {pairing.titles[0]}, {column} in {pairing.titles[1]}"
            selection = Selection(title, side, _sentences(pairing, held), labels=held)
            css = "agreed" if row == column and row in own else "confused"
            heat = f"--heat:{12 + 58 * math.sqrt(min(count / most, 1)):.0f}%"
            text = f"{count / 1000:.0f}k" if count >= 10_000 else str(count)
            return f"<td>{self._button(f'cell {side} {row} {column}', selection, text, css, heat)}</td>"

        head = "".join(f'<th scope="col"><span>{escape(name)}</span></th>' for name in axis)
        body = "".join(
            f'<tr><th scope="row">{escape(row)}</th>{"".join(draw(row, column) for column in axis)}</tr>'
            for row in axis
        )
        table = f'<div class="matrix"><table><thead><tr><td></td>{head}</tr></thead>'
        table += f"<tbody>{body}</tbody></table></div>"
        return _section("Label confusion", "Rows: {}. Columns: {}.".format(*pairing.titles), table)


def _sentences(pairing: Pairing, cells: Iterable[tuple[str, str]]) -> list[int]:
    tallies = filter(None, map(pairing.confusion.get, cells))
    return sorted({at for tally in tallies for at in tally.sentences})


def _differing_first(pairing: Pairing, sentences: Iterable[int]) -> list[int]:
    return sorted(sentences, key=lambda at: not pairing.diffs[at].differences)


def _has_change(pairing: Pairing, at: int, label: str) -> bool:
    return any(label in change.labels for one in pairing.diffs[at].differences for change in one.changes)


def _row(name: str, bars: str, size: str = "") -> str:
    title = (
        f'<span class="name" title="{escape(name)}"><bdi>{escape(name)}</bdi> <small>{size}</small></span>'
    )
    return f'<div class="row">{title}<div class="bars">{bars}</div></div>'


def _folded(rows: Sequence[str], noun: str) -> str:
    shown, rest = "".join(rows[:_OPEN_ROWS]), rows[_OPEN_ROWS:]
    summary = counted(len(rest), f"more {noun}")
    return f"{shown}<details><summary>{summary}</summary>{''.join(rest)}</details>" if rest else shown


def _section(title: str, note: str, content: str) -> str:
    return f"<section><h3>{title}</h3><p>{escape(note)}</p>{content}</section>"

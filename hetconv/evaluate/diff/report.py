"""A corpus diff as plain data for JSON, and as text for a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from hetconv.evaluate.brackets import GRAPH_MEASURES
from hetconv.evaluate.diff.corpus import Contest, CorpusDiff, Pairing
from hetconv.evaluate.diff.model import Change, Detail, Difference, subject, words_of
from hetconv.evaluate.finished import MEASURES
from hetconv.evaluate.parameters import COLLINS
from hetconv.evaluate.report import Report, count_figures, finished_report, format_p, format_table

SIGNIFICANT_BELOW = 0.05
_LISTED_CONFUSIONS = 10
_LISTED_LEFT_OUT = 10


def diff_report(diff: CorpusDiff) -> Report:
    contest = diff.contest
    return {
        "kind": diff.kind,
        "measure": diff.measures[0],
        "unlabelled_measure": diff.measures[1],
        "counted": what_counts(diff),
        "sentences": len(diff.sentences),
        "left_out": [one._asdict() for one in diff.left_out],
        "comparisons": [_pairing_report(diff, pairing) for pairing in diff.pairings],
        "significance": contest
        and {
            "labelled": asdict(contest.labelled),
            "unlabelled": asdict(contest.unlabelled),
            "interval": contest.interval,
        },
    }


def _pairing_report(diff: CorpusDiff, pairing: Pairing) -> Report:
    return {
        "reference": pairing.titles[0],
        "version": pairing.titles[1],
        "score": pairing.labelled.f1,
        "interval": pairing.interval,
        "unlabelled_score": pairing.unlabelled.f1,
        "identical": pairing.identical,
        "finished_trees": pairing.finished and finished_report(pairing.finished),
        "counts": count_figures(pairing.labelled),
        **{name: count_figures(counts) for name, counts in pairing.graph_counts.items()},
        "error_types": {
            name: {"count": tally.count, "changes": tally.changes, "sentences": len(tally.sentences)}
            for name, tally in pairing.error_types.items()
        },
        "confusion": [
            {"reference": ours or None, "version": theirs or None, "count": tally.count}
            for (ours, theirs), tally in sorted(pairing.confusion.items())
        ],
        "labels": {label: count_figures(counts) for label, counts in pairing.by_label.items()},
        "by_length": {
            name: {"sentences": len(sentences), "score": counts.f1}
            for name, (counts, sentences) in pairing.by_length.items()
        },
        "differing": [
            {
                "number": diff.sentences[at].number,
                "id": diff.sentences[at].id,
                "words": words_of(diff.sentences[at].tree),
                "differences": list(map(_difference_report, pairing.diffs[at].differences)),
            }
            for at in pairing.differing
        ],
    }


def _difference_report(difference: Difference) -> Report:
    changes = [
        {"kind": one.kind, "start": one.start, "end": one.end}
        | {"reference": one.labels[0] or None, "version": one.labels[1] or None}
        | _runs_report(one)
        for one in difference.changes
    ]
    return {
        "type": difference.error_type,
        "start": difference.start,
        "end": difference.end,
        **_runs_report(difference),
        "changes": changes,
    }


def _runs_report(found: Change | Difference) -> Report:
    return {"runs": found.runs} if found.runs else {}


def p_value(p: float) -> str:
    text = format_p(p)
    return f"p < {text[1:]}" if text.startswith("<") else f"p = {text}"


def verdict(diff: CorpusDiff, contest: Contest) -> tuple[str, str]:
    """What the significance test says, and its figures, each as a sentence."""
    first, second = diff.pairings[-1].titles
    result, (low, high) = contest.labelled, contest.interval
    evidence = (
        f"{diff.measures[0]} {result.difference:+.2f} (95% interval {low:+.2f} to {high:+.2f}), "
        f"{p_value(result.p_randomisation)} by paired randomisation."
    )
    if result.p_randomisation >= SIGNIFICANT_BELOW:
        return f"{second} does not differ significantly from {first}.", evidence
    direction = "better" if result.difference > 0 else "worse"
    return f"{second} is significantly {direction} than {first}.", evidence


def what_counts(diff: CorpusDiff) -> str:
    """Without this, a score cannot be set beside any other."""
    if not any(pairing.graph_counts for pairing in diff.pairings):
        return _what_counts(diff, is_graph=False)
    return (
        f"{_what_counts(diff, is_graph=True)} A phrase is its set of words. "
        "Edge labels and secondary edges are listed, and scored apart."
    )


def _what_counts(diff: CorpusDiff, *, is_graph: bool) -> str:
    settings, parameters = diff.settings, diff.settings.parameters
    if diff.kind != "phrase":
        arcs = "heads" if diff.measures[0] == diff.measures[1] else "heads and relations"
        return f"Counted: {arcs}, {'with' if settings.punctuation else 'without'} punctuation."
    if settings.detail == Detail.EVERYTHING:
        labels = "labels with function tags" if parameters.labelled else "spans, without labels"
        return f"Counted: {labels}, and with punctuation. Tags, empty elements and links are only listed."
    labels = f"categories, {'with' if settings.detail == Detail.FUNCTIONS else 'without'} function tags"
    parts = [labels if parameters.labelled else "spans, without labels"]
    if is_graph and parameters == COLLINS:
        parts.append("without punctuation")
    elif deleted := " ".join(sorted(parameters.deleted_tags | parameters.deleted_categories)):
        parts.append(f"without {'punctuation' if parameters == COLLINS else 'some labels'} ({deleted})")
    else:
        parts.append("with punctuation")
    parts += [f"{one} equals {other}" for one, other in parameters.equal_labels]
    return f"Counted: {'; '.join(parts)}."


def left_out_summary(diff: CorpusDiff) -> str:
    counts = Counter(one.version for one in diff.left_out)
    differing = sum(one.words_differ for one in diff.left_out)
    sizes = ", ".join(f"{count:,} of {version}" for version, count in counts.items())
    remark = f" In {differing:,} of these the words differ between the versions." if differing else ""
    return f"Sentences not compared: {sizes}.{remark}"


def format_left_out(diff: CorpusDiff) -> str:
    lines = [
        f"{one.version}:{one.line}: sentence {one.number}{f' ({one.id})' if one.id else ''}: {one.reason}"
        for one in diff.left_out[:_LISTED_LEFT_OUT]
    ]
    if more := len(diff.left_out) - len(lines):
        lines.append(f"... and {more:,} more, which --json and --html list.")
    return "\n".join([left_out_summary(diff), *lines])


def format_summary(diff: CorpusDiff) -> str:
    scored, (measure, unlabelled) = diff.scored, diff.measures
    titles = [pairing.titles[1] for pairing in scored]
    scores: dict[str, Sequence[object]] = {
        measure: [one.labelled.f1 for one in scored],
        "95% interval": ["{:.2f} to {:.2f}".format(*one.interval) for one in scored],
        unlabelled: [one.unlabelled.f1 for one in scored],
    }
    if diff.kind == "phrase":
        scores["Recall"] = [one.labelled.recall for one in scored]
        scores["Precision"] = [one.labelled.precision for one in scored]
    for name, title in GRAPH_MEASURES.items():
        if any(name in one.graph_counts for one in scored):
            counts_of = (one.graph_counts.get(name) for one in scored)
            scores[f"{title}, F1"] = [counts.f1 if counts else None for counts in counts_of]
    scores["Identical trees"] = [one.identical for one in scored]
    parts = [
        f"Sentences compared: {len(diff.sentences):,}. The reference is {scored[0].titles[0]}.\n"
        + what_counts(diff),
        format_table([["", *titles], *([name, *values] for name, values in scores.items())]),
    ]
    if finished := [one.finished for one in scored if one.finished]:
        rows: list[Sequence[object]] = [
            *([f"{title}, F1", *(one.f1(name) for one in finished)] for name, title in MEASURES.items()),
            ["Finished trees", *(one.finished for one in finished)],
            ["Changes per sentence", *(one.changes for one in finished)],
        ]
        parts.append(format_table([["The whole tree", *titles], *rows]))
    if contest := diff.contest:
        counts = f"better in {len(contest.better):,}, the same in {len(contest.same):,}"
        parts.append(
            "\n".join(
                [*verdict(diff, contest), f"By sentence it is {counts}, worse in {len(contest.worse):,}."]
            )
        )
    types = [{name: tally.count for name, tally in one.error_types.items()} for one in scored]
    confusions = [
        {
            f"{ours or '(none)'} -> {theirs or '(none)'}": tally.count
            for (ours, theirs), tally in one.confusion.items()
            if ours != theirs
        }
        for one in scored
    ]
    parts += _counts_table("Error type", titles, types, None)
    parts += _counts_table("Most confused labels", titles, confusions, _LISTED_CONFUSIONS)
    lengths = [
        [name, len(sentences), *(one.by_length[name][0].f1 for one in scored)]
        for name, (_, sentences) in scored[0].by_length.items()
    ]
    parts.append(format_table([[f"{measure} by length", "Sentences", *titles], *lengths]))
    return "\n\n".join(parts)


def _counts_table(
    heading: str, titles: Sequence[str], columns: Sequence[dict[str, int]], limit: int | None
) -> list[str]:
    totals = sum(map(Counter, columns), Counter[str]())
    rows = [[name, *(column.get(name, 0) for column in columns)] for name, _ in totals.most_common(limit)]
    return [format_table([[heading, *titles], *rows])] if rows else []


def format_sentence(diff: CorpusDiff, at: int, error_type: str = "") -> Iterator[str]:
    """The lines for one sentence: each difference, or each of one type, with what either tree does."""
    item = diff.sentences[at]
    words = words_of(item.tree)
    yield f"Sentence {item.number}{f' ({item.id})' if item.id else ''}: {' '.join(words)}"
    for pairing in diff.scored:
        width = max(map(len, pairing.titles))
        if not pairing.diffs[at].differences:
            yield f"  {pairing.titles[1]} is the same as {pairing.titles[0]}."
        for difference in pairing.diffs[at].differences:
            if error_type in ("", difference.error_type):
                yield f"  {difference.error_type}: {subject(difference, words)}"
                for sign, title, reading in zip("-+", pairing.titles, difference.readings, strict=True):
                    yield f"    {sign} {title:{width}}  {reading}"

"""Tables 2 and 3 and Figure 3 of Zeman and Resnik (2008), for either kind of parser."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

from hetconv.evaluate.tables import Chart, Table
from hetconv.experiments.curves import check_sizes
from hetconv.experiments.driver import Planned, Tables, run_plan
from hetconv.experiments.settings import transfer_lacks
from hetconv.progress import SILENT, Progress
from hetconv.transfer.learners import AnyTrees
from hetconv.transfer.parser import TransferredParser
from hetconv.transfer.scoring import Scorer, System
from hetconv.transfer.settings import VIAS, TransferSettings
from hetconv.transfer.tags import decoded, find_tag_set, tag_set_of
from hetconv.transfer.training import Transfer, TransferData, checked_settings, transfer_parser
from hetconv.trees.any_tree import sentence_of
from hetconv.trees.dependency import BLANK

#: The paper's sizes. The whole treebank is the last.
_SIZES = (50, 100, 250, 500, 1000, 2500, 5000)


def transfer_tables(
    data: TransferData,
    test: AnyTrees,
    settings: TransferSettings | None = None,
    *,
    tables: Sequence[str] = (),
    curve: AnyTrees = (),
    sizes: Sequence[int] = (),
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Tables:
    """Each of `tables` with its name, as soon as it is made. By default, all that the data allows.

    table2 compares the routes on `test`, which holds trees of the new language, and table3 does so after
    self-training. figure3 trains on the first `sizes` trees of `curve`, to say what the best of those systems
    is worth. Alone, it says so of the one system that `settings` describe.
    """
    settings = checked_settings(data, settings or TransferSettings())
    scorer = Scorer(test, settings, jobs, progress, [*data.treebank, *curve, *data.text])
    transfer = cache(partial(Transfer, data, settings, jobs, progress))
    sizes = sorted(set(sizes or (*(size for size in _SIZES if size < len(curve)), len(curve))))
    systems: list[System] = []

    def parser(via: str, self_trained: bool) -> TransferredParser:
        first = transfer().first_parser(via)
        return transfer().self_trained(first) if self_trained else first

    def routes(title: str, self_trained: bool) -> Table:
        parsers = (parser(via, self_trained) for via in VIAS if via != "gloss" or data.glosses)
        systems.extend(found := scorer.with_and_without_reranker(parsers))
        return scorer.table(title, found)

    def check_curve() -> None:
        checked_settings(TransferData(treebank=curve), _native(settings, curve))
        check_sizes(sizes, len(curve), "curve")

    def worth() -> Table:
        compared = systems or [scorer.score(parser(settings.via, bool(data.text)))]
        return _curve(max(compared, key=lambda one: one.merit), curve, sizes, settings, scorer)

    lacks = transfer_lacks(has_text=bool(data.text), has_curve=bool(curve))
    plan = {
        "table2": Planned(partial(routes, "Table 2: parsing across languages", False)),
        "table3": Planned(partial(routes, "Table 3: after self-training", True), lacks=lacks["table3"]),
        "figure3": Planned(worth, check_curve, lacks["figure3"]),
    }
    yield from run_plan(plan, tables)


def _curve(
    best: System, trees: AnyTrees, sizes: Sequence[int], settings: TransferSettings, scorer: Scorer
) -> Table:
    native, points = _native(settings, trees), {}
    for size in sizes:
        data = TransferData(treebank=trees[:size])
        parser = transfer_parser(data, native, jobs=scorer.jobs, progress=scorer.progress)
        points[size] = scorer.score(parser, f"the first {size:,} trees")
    worth = trees_worth(best.merit, {size: system.merit for size, system in points.items()})
    if worth is not None:
        amount = f"about {worth:,}"
    elif best.merit < points[sizes[0]].merit:
        amount = f"fewer than {sizes[0]:,}"
    else:
        amount = f"more than {sizes[-1]:,}"
    measure = scorer.columns[0]
    level = f"{measure} of the transfer"
    return Table(
        "Figure 3: what the transfer is worth",
        ("Trees", *scorer.columns, level),
        tuple((size, *system.figures, best.merit) for size, system in points.items()),
        f"By {measure}, the transfer ({best.name}) is worth {amount} hand-made trees. {scorer.note}",
        Chart(x="Trees", y=(measure, level), y_title=measure, kind="log"),
    )


def trees_worth(score: float, curve: dict[int, float]) -> int | None:
    """The size at which the curve first reaches `score`, on a log scale. None if it is off the curve."""
    points = sorted(curve.items())
    if score <= points[0][1]:
        return points[0][0] if score == points[0][1] else None
    for (smaller, lower), (larger, higher) in pairwise(points):
        if score <= higher:
            return round(float(smaller * (larger / smaller) ** ((score - lower) / (higher - lower))))
    return None


def _native(settings: TransferSettings, trees: AnyTrees) -> TransferSettings:
    """For a parser of the new language's own trees, which may read all of their words and features."""
    sentences = list(map(sentence_of, trees))
    tag_set = find_tag_set(sentences, tag_set_of(settings.new_tags))
    cells = {feats for one in decoded(sentences, tag_set, Counter()) for feats in one.feats}
    features = tuple(sorted({one for feats in cells - {BLANK} for one in feats.split("|")}))
    return replace(
        settings, via="plain", rewrites=(), tags=settings.new_tags, features=features, rerank=False
    )

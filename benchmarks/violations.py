"""How long a large project takes to check its trees against a team's rules, and to filter on them."""

import time
from collections.abc import Callable

from benchmarks.harness import print_table
from hetconv.trees.scheme import Scheme
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.corpus.treebanks import target_trees
from hetconv.workspace.exchange.exports import ExportOptions, export_trees
from hetconv.workspace.review import bulk, queue
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.rules.guidelines import save_guidelines
from hetconv.workspace.rules.saving import save_rules, with_proposals
from hetconv.workspace.rules.texts import Text
from hetconv.workspace.rules.violations import count_violators
from hetconv.workspace.store.project import Project

_PARAGRAPH = "A paragraph of **guidance**, with an example such as `(NP (DT the) (NN cell))`. " * 12


def add_rules(project: Project) -> None:
    """The proposed rules, and a paragraph of guidelines for each label and tag."""
    scheme, proposed = Scheme(target_trees(project)), with_proposals(project, "")
    names = dict.fromkeys((*scheme.categories, *scheme.labels, *scheme.tags))
    save_guidelines(project, Text(), "".join(f"## {name}\n{_PARAGRAPH}\n\n" for name in names))
    with_errors = QueueFilter(violations="errors")
    steps: dict[str, Callable[[], object]] = {
        "save the rules and check every tree": lambda: save_rules(project, Text(), proposed),
        "count the trees that break each rule": lambda: count_violators(project),
        "count the queue's trees with an error": lambda: queue.count(project, with_errors),
        "find the next of them": lambda: queue.next_sentence(project, with_errors),
        "count an export without errors": lambda: export_trees(
            project, None, ExportOptions(violations="no-errors")
        ),
        "preview a bulk accept": lambda: bulk.preview_by_chance(project, 0.5),
    }
    rows = []
    for name, step in steps.items():
        started = time.perf_counter()
        step()
        rows.append([name, f"{1000 * (time.perf_counter() - started):,.0f}"])
    print_table(
        f"{len(count_violators(project))} rules on {count_sentences(project):,} sentences", ["", "ms"], rows
    )

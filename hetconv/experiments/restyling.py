"""What a conversion to another dependency style has changed."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from hetconv.evaluate.tables import Chart, Table
from hetconv.trees.dependency import DependencyTree

_LISTED_RELATIONS = 12


def changes_table(source: Sequence[DependencyTree], converted: Sequence[DependencyTree]) -> Table:
    """The source's relations whose words most often got another head or relation."""
    became: defaultdict[str, Counter[str]] = defaultdict(Counter)
    moved, changed = Counter[str](), Counter[str]()
    for before, after in zip(source, converted, strict=True):
        for word, relation in enumerate(before.relations):
            has_moved = before.heads[word] != after.heads[word]
            became[relation][after.relations[word]] += 1
            moved[relation] += has_moved
            changed[relation] += has_moved or relation != after.relations[word]
    rows = []
    for relation, _ in (+changed).most_common(_LISTED_RELATIONS):
        new = became[relation]
        usual = ", ".join(f"{name} ({count:,})" for name, count in new.most_common(2))
        rows.append((relation, new.total(), moved[relation], new.total() - new[relation], usual))
    chart = Chart(x="Relation in the source", y=("New head", "New relation"), y_title="Words", kind="bars")
    header = (chart.x, "Words", *chart.y, "Most often became")
    return Table("What the conversion changed most", header, tuple(rows), chart=chart)

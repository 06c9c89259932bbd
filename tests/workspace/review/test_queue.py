import pytest

from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.corpus import sentences
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.overview import overview
from hetconv.workspace.review import queue, queue_shortcuts, reviews
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import all_versions, project_version, version_of
from tests.workspace.support import accept, edit


def has_label(version, start):
    return any(f"{bracket.label}-".startswith(f"{start}-") for bracket in version.tree.brackets())


@pytest.mark.parametrize("few", [1, 3000])
def test_filters_and_orders_agree_with_reading_every_sentence(project, monkeypatch, few):
    monkeypatch.setattr(queue, "_FEW_REVIEWS", few)
    monkeypatch.setattr(queue_shortcuts, "_FEW", few)
    for number in range(1, 40, 3):
        accept(project, number)
        edit(project, number + number % 2, "Bo", "NEW-TAG-1")
    reviews.flag(project, version_of(project, 50, "Bo"), "Why?")
    reviews.undo(project, accept(project, 60))
    with project.writing() as db:  # Ties must not make the queue skip or repeat.
        db.execute("UPDATE conversions SET doubt = round(doubt, 2), priority = round(priority, 1)")
        priorities = dict(map(tuple, db.execute("SELECT sentence, priority FROM conversions")))
    everything = [project_version(project, number) for number in range(1, 126)]

    def has(version, name):
        return any(other.annotator == name for other in all_versions(project, version.number))

    cases = [
        ({}, lambda v: True),
        ({"statuses": OPEN}, lambda v: v.status in OPEN),
        ({"statuses": (Status.FLAGGED, Status.EDITED)}, lambda v: v.status in ("flagged", "edited")),
        ({"annotator": "Bo"}, lambda v: has(v, "Bo")),
        ({"annotator": "Ada", "statuses": (Status.UNREVIEWED,)}, lambda v: not has(v, "Ada")),
        ({"min_length": 12, "max_length": 15}, lambda v: 12 <= len(v.source) <= 15),
        ({"min_length": 25}, lambda v: len(v.source) >= 25),
        ({"max_length": 9}, lambda v: len(v.source) <= 9),
        ({"label": "NEW"}, lambda v: has_label(v, "NEW")),
        ({"label": "PP-LOC"}, lambda v: has_label(v, "PP-LOC")),
        ({"text": "OF  The"}, lambda v: "of the" in " ".join(v.source.words).lower()),
        ({"text": everything[8].source.sent_id}, lambda v: v.number == 9),
    ]
    for fields, passes in cases:
        passing = list(filter(passes, everything))
        assert passing, fields
        for order, ordered in (
            (Order.CORPUS, passing),
            (Order.PRIORITY, sorted(passing, key=lambda v: -priorities[v.key])),
            (Order.DOUBT, sorted(passing, key=lambda v: v.converted.p_finished)),
        ):
            wanted, numbers = QueueFilter(order=order, **fields), [version.number for version in ordered]
            walked = []
            while rows := queue.page(project, wanted, after=walked[-1] if walked else None, limit=7):
                walked += [row.number for row in rows]
            assert walked == numbers, fields
            assert [
                row.number for row in queue.page(project, wanted, before=numbers[-1], limit=999)
            ] == numbers[:-1]
            assert queue.count(project, wanted) == len(numbers)
    assert queue.count(project, QueueFilter(text="%")) == sum(
        "%" in "".join(v.source.words) for v in everything
    )
    assert overview(project).statuses == {s: sum(v.status == s for v in everything) for s in Status}


def test_the_queue_goes_on_from_a_sentence_that_has_left_it(project):
    wanted = QueueFilter(statuses=OPEN)
    first, second, third = (row.number for row in queue.page(project, wanted, limit=3))
    accept(project, second)
    assert queue.next_sentence(project, wanted, second) == third
    assert queue.previous_sentence(project, wanted, second) == first
    assert queue.previous_sentence(project, wanted, first) is None


def test_context_is_in_source_order(project, sample):
    before, after = sentences.context(project, 2, reach=2)
    assert [[line.number for line in lines] for lines in (before, after)] == [[1], [3, 4]]
    assert after[0].text == " ".join(sample.source[2].words)
    assert sentences.find_sentence(project, after[0].sent_id) == 3


def test_a_bracket_is_found_however_the_source_spells_it(empty):
    text = "".join(f"1\t{word}\t_\t_\tX\t_\t0\troot\t_\t_\n\n" for word in ("(", "-LRB-", "-LSB-"))
    import_files(empty, Role.SOURCE, [MemoryFile("s.conllu", text.encode())])
    with empty.reading() as db:
        assert [queue_shortcuts.with_text(empty, db, wanted) for wanted in ("(", "-LRB-")] == [(1, 2)] * 2

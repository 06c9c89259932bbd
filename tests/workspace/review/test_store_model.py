"""Three people do anything in any order, from tabs and files of any age, and a model keeps their word.

1. The exported tree is the one that the pages say it is.
2. No acknowledged decision stops counting, unless someone who saw it replaced it.
"""

import io
from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace import runs
from hetconv.workspace.corpus import outside
from hetconv.workspace.exchange import exports
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.verdicts import UNSETTLED
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.team.adjudication import StaleAdjudication, adjudicate, cases, withdraw_adjudication
from tests.workspace.support import exported, wrapped

PEOPLE = ("Ada", "Bo", "Cy")
NUMBERS = (1, 2, 3)
STEPS = 110


def says(version):
    """What a version holds about its sentence. None if nobody has looked."""
    if version.status in (Status.UNREVIEWED, Status.UNSEEN):
        return None
    if version.status == Status.REJECTED:
        return "rejected"
    return version.status == Status.FLAGGED, format_tree(version.tree), version.source.relations


class Team:
    def __init__(self, project, rng):
        self.project, self.rng, self.seen = project, rng, Counter()
        # The model: what each person has said of each sentence, step by step, and each adjudication.
        self.steps = defaultdict(lambda: [None])
        self.adjudicated = {}
        self.counting = dict.fromkeys(NUMBERS)
        # What people have open.
        self.tabs, self.team_tabs, self.files, self.batches = {}, {}, [], []

    def held(self, number):
        return {name: said for name in PEOPLE if (said := self.steps[number, name][-1])}

    def tab(self, name, number):
        if (name, number) not in self.tabs or self.rng.random() < 0.7:
            self.tabs[name, number] = version_of(self.project, number, name)
        return self.tabs[name, number]

    def team_tab(self, name, number):
        if (name, number) not in self.team_tabs or self.rng.random() < 0.6:
            known = self.held(number), self.adjudicated.get(number)
            self.team_tabs[name, number] = standing_of(self.project, number), known
        return self.team_tabs[name, number]

    def own_change(self, name, number):
        """The sentences whose exported version may go, if this person now changes theirs."""
        holders = [each for each, said in self.held(number).items() if said == self.counting[number]]
        return {number} if holders == [name] and number not in self.adjudicated else set()

    def save(self, name, number):
        base, rng = self.tab(name, number), self.rng
        source = replace(base.source, relations=(rng.choice("ab"), *base.source.relations[1:]))
        others = [version.tree for version in standing_of(self.project, number).versions]
        change = rng.choice(
            [
                {"tree": wrapped(base.converted.tree, rng.choice("XY"))},
                {"tree": rng.choice(others or [base.tree]), "source": base.imported},
                {"source": source},
                *({"status": Status(each)} for each in ("accepted", "accepted", "flagged", "rejected")),
            ]
        )
        may_go, before = self.own_change(name, number), version_of(self.project, number, name)
        try:
            saved = reviews.save(self.project, base, "Changed", **change)
        except reviews.StaleSave as stale:
            self.seen["stale save"] += 1
            assert stale.conflict in reviews.conflicts(self.project, name, number)
            if rng.random() < 0.5:
                return set()
            saved = reviews.resolve(self.project, stale.conflict, use_it=True)
        else:
            assert says(before) in (None, says(base), says(saved))
        wanted = replace(base, **{"status": Status.EDITED, **change})
        if saved.revision != before.revision:
            self.steps[number, name].append(says(wanted))
        return may_go

    def undo(self, name, number):
        base, may_go = self.tab(name, number), self.own_change(name, number)
        if not says(base):
            return set()
        try:
            reviews.undo(self.project, base)
        except reviews.StaleSave:
            return set()
        self.steps[number, name].pop()
        return may_go

    def adjudicate(self, name, number):
        seen, known = self.team_tab(name, number)
        if not seen.versions:
            return set()
        chosen = self.rng.choice(seen.versions)
        try:
            adjudicate(self.project, seen, chosen, name)
        except StaleAdjudication:
            self.seen["stale judge"] += 1
            return set()
        assert known == (self.held(number), self.adjudicated.get(number))
        decision = chosen if chosen.status == Status.REJECTED else replace(chosen, status=Status.ACCEPTED)
        self.adjudicated[number] = says(decision), self.held(number)
        return {number}

    def withdraw(self, name, number):
        seen, (_, adjudicated) = self.team_tab(name, number)
        try:
            withdraw_adjudication(self.project, seen, name)
        except StaleAdjudication:
            return set()
        assert self.adjudicated.pop(number, None) == adjudicated
        return {number} if adjudicated else set()

    def convert(self, *_):
        runs.restore_run(self.project, self.rng.choice((1, 2)))
        return set()

    def accept_in_bulk(self, name, _):
        if self.batches:
            bulk.undo(self.project, self.batches.pop().id, name)
        else:
            try:
                self.batches.append(bulk.accept(self.project, bulk.preview(self.project, 99), name))
            except HetconvError:
                self.seen["nothing to accept"] += 1
        return set()

    def export(self, *_):
        self.files.append((exported(self.project).splitlines(), dict(self.counting)))
        return set()

    def bring_back(self, name, number):
        """One tree of any export so far gets a correction that nobody else has made."""
        if not self.files:
            return set()
        lines, counted_then = self.rng.choice(self.files[-3:])
        self.seen["import"] += 1
        text = format_tree(wrapped(parse_tree(lines[number - 1]), f"NEW{self.seen['import']}"))
        file = "\n".join([*lines[: number - 1], text, *lines[number:]])
        saw_it = counted_then[number] == self.counting[number] and number not in self.adjudicated
        may_go = {number} if saw_it else self.own_change(name, number)
        report = outside.import_version(self.project, [MemoryFile("back", file.encode())], name)
        assert report.imported + report.conflicts == 1
        if report.conflicts:
            assert format_tree(reviews.conflicts(self.project, name, number)[0].tree) == text
            return set()
        now = version_of(self.project, number, name)
        assert (format_tree(now.tree), now.status) == (text, Status.ACCEPTED)
        self.steps[number, name].append(says(now))
        return may_go

    def check(self, may_go):
        project, output = self.project, io.StringIO()
        with pytest.MonkeyPatch.context() as patch:
            # Nobody takes this file away, so it must not become a rival of those that people have.
            patch.setattr(exports, "record_export", lambda *_: None)
            report = exports.export_trees(project, output)
        rows = queue.page(project, queue.QueueFilter(order=queue.Order.CORPUS), limit=len(NUMBERS))
        waiting = []
        for number, line, row in zip(NUMBERS, output.getvalue().splitlines(), rows, strict=False):
            standing, held = standing_of(project, number), self.held(number)
            self.seen[standing.basis] += 1
            assert (format_tree(standing.exported.tree), standing.exported.status) == (line, row.status)
            assert {version.annotator: says(version) for version in standing.versions} == held

            counting = says(standing.exported)
            if self.counting[number] and number not in may_go:
                assert counting == self.counting[number]
            self.counting[number] = counting
            decision, judged = self.adjudicated.get(number, (None, {}))
            assert counting == decision if decision else counting in (held.values() or [None])
            passed_over = any(said not in (counting, judged.get(name)) for name, said in held.items())
            assert passed_over == row.is_unsettled == (standing.basis in UNSETTLED)
            waiting += [number] * passed_over
        assert report.unsettled == overview(project).unsettled == len(waiting)
        listed = {case.number: case.basis for case in cases(project)}
        assert listed.keys() == {*waiting, *self.adjudicated}


ACTIONS = {
    Team.save: 9,
    Team.undo: 5,
    Team.adjudicate: 2,
    Team.withdraw: 3,
    Team.convert: 1,
    Team.accept_in_bulk: 1,
    Team.export: 2,
    Team.bring_back: 2,
}


@pytest.mark.parametrize("seed", range(3))
def test_the_export_is_what_the_pages_say_and_no_decision_is_overridden_unseen(two_runs, seed):
    rng = Random(seed)
    people = Team(two_runs, rng)
    for action in rng.choices([*ACTIONS], [*ACTIONS.values()], k=STEPS):
        people.check(action(people, rng.choice(PEOPLE), rng.choice(NUMBERS)))
    assert {"disputed", "adjudicated", "outdated", "stale save", "import"} <= people.seen.keys()

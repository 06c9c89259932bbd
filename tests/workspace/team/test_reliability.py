import pytest
from nltk.metrics.agreement import AnnotationTask

from hetconv.evaluate.finished import plain_label
from hetconv.evaluate.reliability import Confusion
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.team.reliability import team_agreement
from tests.workspace.support import accept, adjudicate, edit

WHO = {1: ("Ada", "Bo", "Cy"), 2: ("Ada", "Bo"), 3: ("Bo", "Cy"), 4: ("Ada", "Bo")}


def nltk_alpha(project, names):
    triples = []
    for number, people in WHO.items():
        brackets = {one: version_of(project, number, one).tree.brackets() for one in people if one in names}
        for span in {bracket[:2] for side in brackets.values() for bracket in side}:
            for name, side in brackets.items():
                triples.append(
                    (name, (number, span), tuple(plain_label(one.label) for one in side if one[:2] == span))
                )
    return AnnotationTask(triples).alpha()


def test_three_annotators_who_share_some_sentences(two_runs):
    project = two_runs
    accept(project, 5, "Di")
    assert "not measured" in team_agreement(project).summary()
    for number, people in WHO.items():
        for name in people:
            accept(project, number, name)
    assert team_agreement(project).alpha == 1

    edit(project, 1, "Cy", "X"), edit(project, 2, "Ada", "X"), edit(project, 1, "Bo", "Y")
    reviews.reject(project, version_of(project, 5, "Ada"))
    reviews.flag(project, version_of(project, 1, "Di"), "Unsure")
    found = team_agreement(project)
    assert (found.sentences, found.annotators) == (4, ["Ada", "Bo", "Cy"])
    assert found.alpha == pytest.approx(nltk_alpha(project, found.annotators)) != 1
    assert [pair.sentences for pair in found.pairs.values()] == [3, 1, 2]
    for names, pair in found.pairs.items():
        assert pair.alpha == pytest.approx(nltk_alpha(project, names))
    assert [*found.confusions.items()] == [
        (Confusion("X", ""), [1, 2]),
        (Confusion("X", "Y"), [1]),
        (Confusion("Y", ""), [1]),
    ]
    assert f"is {found.alpha:.3f}, among 3 annotators, over 4 sentences" in found.summary()

    adjudicate(project, 1, "Cy")
    assert team_agreement(project) == found

"""The forms for dependency parsers, for conversion between dependency styles, and for their studies."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from hetconv.experiments.settings import STUDIES, DependencyStudy
from hetconv.parsers.dependency.settings import (
    ADAPT_METHODS,
    SUPPORT_METHOD,
    UNWEIGHTED_METHODS,
    DependencySettings,
)
from hetconv.self_training.settings import CONFIDENCES, ConfidentSelfTraining
from hetconv.ui.jobs.fields import Form, Incomplete, choose_encoder, choose_passes, choose_seed, number_list
from hetconv.ui.widgets.plain import remark
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, has_treebank, treebank_name
from hetconv.workspace.corpus.uploads import Upload
from hetconv.workspace.jobs.tasks.inputs import Treebank

_MOST_TREEBANKS = 5
_METHODS_HELP = (
    "concat trains on all the trees as if they had one style. shared learns each feature once for all "
    "treebanks and once for each. guided reads the trees of parsers of the other styles. combined is shared "
    "and guided. joint has the parsers of all styles agree over several rounds, and is the slowest."
)
_CONFIDENCE_HELP = (
    "score is the parse's score, adjusted for length. delta is its lead on the best other trees. "
    "random is the control."
)
_STUDY_TITLES = {
    "adapt": "Ways to use another treebank",
    "adapt-curve": "Error reduction by treebank size",
    "joint": "Joint inference",
    "confidence": "Accuracy by confidence",
    "self-training": "Self-training",
}


class _Treebanks:
    """Upload fields for treebanks. The project's source stands in for the first that is left empty."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._spare = (
            treebank_name(form.project, Role.SOURCE) if has_treebank(form.project, Role.SOURCE) else ""
        )
        self._chosen: list[Treebank] = []
        self._lacking: list[str] = []

    def ask(self, label: str, help: str) -> None:
        upload = self._form.upload(label, "dependencies", help)
        if upload is None and self._spare:
            remark(f"Without a file, the project's {self._spare} serves, with your corrections.")
            self._spare = ""
        elif upload is None:
            self._lacking.append(label)
        self._chosen.append(upload)

    def chosen(self) -> tuple[Treebank, ...]:
        """Call it after the form's last field."""
        if self._lacking:
            raise Incomplete(f"Upload a file under “{self._lacking[0]}”.")
        return tuple(self._chosen)


def train_dependencies_form(form: Form) -> jobs.Task:
    remark("Trains a dependency parser. Treebanks in other styles can support it.")
    return _training(form, "Trees in the treebank's style, to score the parser on.")


def self_train_dependencies_form(form: Form) -> jobs.Task:
    remark("Trains a parser, parses your text, and trains another on the most confident parses too.")
    text = form.text("Text")
    confidence = st.selectbox("Confidence", CONFIDENCES, help=_CONFIDENCE_HELP)
    self_training = ConfidentSelfTraining(confidence=confidence, percents=_choose_percents(form))
    training = _training(form, "Trees of the text's domain. They choose how much of the text to add.")
    if text is None:
        raise Incomplete("Upload a text to learn from.")
    return jobs.SelfTrainDependencyParser(**vars(training), text=text, self_training=self_training)


def restyle_form(form: Form) -> jobs.Task:
    remark("Gives trees the heads and relations of another treebank's style. The two need share no sentence.")
    treebanks = _Treebanks(form)
    treebanks.ask("Trees to convert", "Everything but their heads and relations stays as it is.")
    treebanks.ask("Trees in the wanted style", "A dependency treebank of the same language.")
    with st.container(horizontal=True):
        help = "How often training learns from its own conversion."
        rounds, seed = st.number_input("Rounds", 0, 50, None, placeholder="Usual", help=help), choose_seed()
    source, style = treebanks.chosen()
    return jobs.ConvertDependencies(source=source, style=style, rounds=rounds, seed=seed)


def dependency_study_form(form: Form) -> jobs.Task:
    name = st.selectbox("Study", STUDIES, format_func=_STUDY_TITLES.__getitem__)
    kind = STUDIES[name]
    remark(f"After {kind.paper}: {kind.subject}.")
    return _support_study(form, name) if kind.has_support else _domain_study(form, name)


def _training(form: Form, about_development: str) -> jobs.TrainDependencyParser:
    treebanks, adapt = _Treebanks(form), DependencySettings.adapt
    treebanks.ask("Treebank", "Dependency trees in the style that the parser is to learn.")
    supports = st.number_input("Supporting treebanks", 0, _MOST_TREEBANKS - 1, 0)
    for number in range(1, supports + 1):
        treebanks.ask(f"Supporting treebank {number}", "Its style, relations and tags may differ.")
    if supports:
        adapt = st.selectbox("Method", ADAPT_METHODS, ADAPT_METHODS.index(SUPPORT_METHOD), help=_METHODS_HELP)
    development = form.upload("Development trees", "dependencies", about_development)
    hold_out = development is None and st.checkbox(
        "Score on the treebank's last tenth", True, help="Those trees are then left out of training."
    )
    with st.expander("More settings", type="compact"):
        settings = replace(_choose_effort(), adapt=adapt, order=_choose_order())
        if supports and adapt not in UNWEIGHTED_METHODS:
            weights = number_list(form, "Weights of the treebanks", float, "All the same", "dependencies")
            settings = replace(settings, weights=weights)
    return jobs.TrainDependencyParser(
        treebanks=treebanks.chosen(), settings=settings, development=development, hold_out=hold_out
    )


def _support_study(form: Form, name: str) -> jobs.Task:
    treebanks = _Treebanks(form)
    tests: list[Upload] = []
    for number in range(1, st.number_input("Treebanks", 2, _MOST_TREEBANKS, 2) + 1):
        treebanks.ask(f"Treebank {number}", "Dependency trees in a style of their own.")
        # Test files pair off with the treebanks in order, so none may be skipped.
        if len(tests) == number - 1:
            help = "Other sentences in that style. A treebank without test trees only supports the others."
            if test := form.upload(f"Test trees {number}", "dependencies", help):
                tests.append(test)
    study = DependencyStudy(name=name)
    if name == "adapt-curve":
        study = replace(
            study, sizes=number_list(form, "Numbers of trees", int, "All, a half, a quarter, …", name)
        )
    else:
        help = "Use only so many of each treebank's first trees when it is the one that is tested."
        study = replace(
            study, size=st.number_input("Number of trees", 1, None, None, placeholder="All", help=help)
        )
    if name == "joint":
        orders = _several("Orders", ("1", "2"), ("1", "2"), "Order 2 also scores siblings and grandchildren.")
        study = replace(study, orders=tuple(map(int, orders)))
    else:
        study = replace(
            study, methods=_several("Methods", ADAPT_METHODS, study.compared_methods(), _METHODS_HELP)
        )
    with st.expander("More settings", type="compact"):
        parser = _choose_effort() if name == "joint" else replace(_choose_effort(), order=_choose_order())
        study = replace(study, parser=parser, punctuation=st.checkbox("Score punctuation", True))
    chosen = treebanks.chosen()
    if not tests:
        raise Incomplete("Upload a file under “Test trees 1”.")
    return jobs.RunDependencyStudy(study=study, treebanks=chosen, tests=tuple(tests))


def _domain_study(form: Form, name: str) -> jobs.Task:
    treebanks, study, text = _Treebanks(form), DependencyStudy(name=name), None
    treebanks.ask("Treebank", "Dependency trees to train on.")
    development = form.upload("Development trees", "dependencies", "Trees of the new domain, to tune on.")
    test = form.upload("Test trees", "dependencies", "Other trees of that domain. They are only scored.")
    if name == "self-training":
        text = form.text("Text")
        confidences = _several("Confidence", CONFIDENCES, CONFIDENCES, _CONFIDENCE_HELP)
        study = replace(study, confidences=confidences, percents=_choose_percents(form))
    with st.expander("More settings", type="compact"):
        study = replace(study, parser=replace(_choose_effort(), order=_choose_order()))
    chosen = treebanks.chosen()
    needed = {"Development trees": development} | (
        {"Test trees": test, "Text": text} if name == "self-training" else {}
    )
    for label, upload in needed.items():
        if upload is None:
            raise Incomplete(f"Upload a file under “{label}”.")
    return jobs.RunDependencyStudy(
        study=study, treebanks=chosen, tests=(test,) if test else (), development=development, text=text
    )


def _several(label: str, options: Sequence[str], usual: Sequence[str], help: str) -> tuple[str, ...]:
    """With none chosen, the usual ones."""
    chosen = st.pills(label, options, selection_mode="multi", default=usual, help=help) or usual
    return tuple(option for option in options if option in chosen)


def _choose_percents(form: Form) -> tuple[float, ...]:
    usual = ", ".join(f"{percent:g}" for percent in ConfidentSelfTraining().percents_to_try(True))
    return number_list(form, "Percents of the text to try", float, usual, "dependencies")


def _choose_effort() -> DependencySettings:
    with st.container(horizontal=True):
        return DependencySettings(passes=choose_passes(), seed=choose_seed(), encoder=choose_encoder())


def _choose_order() -> int:
    help = "This is the second order. Without it the parser is faster, and less accurate."
    return 2 if st.checkbox("Score siblings and grandchildren", True, help=help) else 1

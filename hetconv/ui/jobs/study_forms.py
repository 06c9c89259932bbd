"""The forms for learning curves and experiments, and the fields that searches share with them."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from hetconv.convert.settings import METHODS
from hetconv.experiments.niu2009.settings import SEARCH_METHODS, Search
from hetconv.parsers.settings import ParserSettings
from hetconv.self_training.settings import SelfTraining
from hetconv.ui.jobs import fields
from hetconv.ui.jobs.fields import Content, Form
from hetconv.ui.widgets.plain import remark
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, treebank_name
from hetconv.workspace.corpus.uploads import Upload
from hetconv.workspace.jobs.tasks.studies import EXPERIMENT_FILES, FILE_TITLES

_TABLES = {
    "Table 2: conversion of the source": "table2",
    "Table 3: conversion of a large source": "table3",
    "Table 4: corpus weights": "table4",
    "Table 5: parsing with the converted source": "table5",
    "Table 6: score interpolation": "table6",
    "Table 7: self-training": "table7",
    "All that the files allow": "all",
}
_FILES: dict[str, tuple[Content, str]] = {
    "source_gold": ("trees", "The right phrase tree of each source sentence, in order."),
    "large_source": ("dependencies", "Another dependency treebank to convert."),
    "large_gold": ("trees", "The right phrase tree of each of its sentences, in order."),
    "test": ("trees", "Trees in the target's scheme, of other sentences. They are only scored."),
    "text": ("sentences", "CoNLL, or tagged or tokenised text with a sentence a line."),
}


def curve_form(form: Form) -> jobs.Task:
    remark("Shows what more target trees are worth, by training on more and more of them.")
    system = st.selectbox("Curve of", ("parser", *METHODS), format_func=_system_name)
    sizes = fields.number_list(form, "Numbers of trees", int, "All, a half, a quarter, …", "curve")
    if system != "parser":
        gold = _file(form, "source_gold")
        with st.expander("More settings", type="compact"):
            converter, selection = fields.choose_conversion(form, system)
        return jobs.LearningCurve(converter=converter, selection=selection, sizes=sizes, gold=gold)
    with st.container(horizontal=True):
        parser = ParserSettings(steps=fields.choose_steps(), seed=fields.choose_seed())
    parser = replace(parser, rerank=fields.choose_reranker())
    gold = form.upload("Test trees", "trees", "Without a file, the target's last tenth is held out.")
    return jobs.LearningCurve(parser=parser, sizes=sizes, gold=gold)


def experiment_form(form: Form) -> jobs.Task:
    remark("Reruns a table of Niu, Wang and Wu (2009) on your treebanks. It can take hours.")
    table = _TABLES[st.selectbox("Table", _TABLES)]
    files = {name: _file(form, name) for name in EXPERIMENT_FILES.get(table, FILE_TITLES)}
    search, development = Search(kind="lambda", method="nbest"), None
    with st.expander("More settings", type="compact"):
        if table not in ("table2", "table3"):
            search = replace(search, method=st.selectbox("Method", SEARCH_METHODS[::-1]))
            has_lambdas = table not in ("table4", "table5")
            search = choose_grids(form, search, ("weights", "lambdas") if has_lambdas else ("weights",))
            development = form.development()
        search = choose_effort(form, search)
        self_training = fields.choose_self_training() if "text" in files else SelfTraining()
    task = jobs.RunExperiment(
        table=table, search=search, self_training=self_training, development=development
    )
    return replace(task, **files)  # type: ignore[arg-type]


def _system_name(system: str) -> str:
    return "The parser" if system == "parser" else f"The {system} converter"


def _file(form: Form, name: str) -> Upload | None:
    upload = form.upload(FILE_TITLES[name], *_FILES[name])
    if name == "source_gold" and not upload and (own := treebank_name(form.project, Role.GOLD)):
        remark(f"Without a file, the project's {own} serves.")
    return upload


def choose_grids(form: Form, search: Search, shown: Iterable[str]) -> Search:
    """An empty field stands for the grid of `search`, which shows in it."""
    usual = zip(*search.points(), strict=True)
    labels = {"weights": "Weights", "lambdas": "Lambdas", "keep_percents": "Percents to keep"}
    weights, lambdas, percents = (
        fields.number_list(form, label, float, _listed(values), search.kind) if name in shown else ()
        for (name, label), values in zip(labels.items(), usual, strict=True)
    )
    return replace(
        search,
        weights=weights or search.weights,
        lambdas=lambdas or search.lambdas,
        keep_percents=percents or search.keep_percents,
    )


def _listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:g}" for value in dict.fromkeys(values))


def choose_effort(form: Form, search: Search) -> Search:
    with st.container(horizontal=True):
        rounds, n_best = fields.choose_rounds(search.method), fields.choose_candidates(form, search.method)
    with st.container(horizontal=True):
        steps, seed = fields.choose_steps(), fields.choose_seed()
    head_table = fields.choose_head_table(form)
    return replace(search, rounds=rounds, n_best=n_best, steps=steps, seed=seed, head_table=head_table)

"""The forms for training a parser, and for parsing with one."""

import streamlit as st

from hetconv.parsers.settings import ParserSettings
from hetconv.ui.jobs.fields import (
    Form,
    Incomplete,
    choose_encoder,
    choose_reranker,
    choose_seed,
    choose_self_training,
    choose_steps,
)
from hetconv.ui.widgets.amounts import choose_amount
from hetconv.ui.widgets.plain import notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.jobs.tasks.transfer import NO_TAGGER
from hetconv.workspace.overview import overview
from hetconv.workspace.runs.results import Kind, list_results
from hetconv.workspace.tuning.applied import latest_tuning

#: The session's key for the parser that "Parse a file" starts with.
CHOSEN_PARSER = "chosen_parser"

_UNTAGGED = (
    "This text lacks tags, and the parser has no tagger of its language, so the trees will be far worse. "
    "Upload tagged text, or transfer again with tagged text for a tagger."
)


def train_form(form: Form) -> jobs.Task:
    remark("Trains a phrase parser on the target and on the project's trees, with your corrections.")
    return _training(form)


def self_train_form(form: Form) -> jobs.Task:
    remark("Trains a parser, parses your text with it, and trains another on those parses too.")
    text, self_training, training = form.text("Text"), choose_self_training(), _training(form)
    if text is None:
        raise Incomplete("Upload a text to learn from.")
    return jobs.SelfTrain(**vars(training), text=text, self_training=self_training)


def parse_form(form: Form) -> jobs.Task:
    parsers = {parser.id: parser for parser in list_results(form.project, Kind.PARSER)}
    if not parsers:
        raise Incomplete("There is no parser yet. Train one, or transfer one, first.")
    chosen = st.session_state.get(CHOSEN_PARSER)
    first = list(parsers).index(chosen) if chosen in parsers else 0
    parser = st.selectbox("Parser", parsers, first, format_func=lambda key: parsers[key].name)
    text = form.text("File to parse")
    pretty = parsers[parser].is_phrase_parser and st.checkbox("Indent the trees")
    if text is None:
        raise Incomplete("Upload the file to parse.")
    if text in form.untagged and parsers[parser].summary.endswith(NO_TAGGER):
        notice(_UNTAGGED, "warning")
    return jobs.ParseFile(parser=parser, text=text, pretty=pretty)


def parse_source_form(form: Form) -> jobs.Task:
    remark("Gives the project's sentences another parser's trees. Reviews stay.")
    parsers = {one.id: one.name for one in list_results(form.project, Kind.PARSER) if one.is_phrase_parser}
    if not parsers:
        raise Incomplete("There is no phrase parser. Make one on the Transfer page.")
    return jobs.ParseSource(parser=st.selectbox("Parser", parsers, format_func=parsers.__getitem__))


def _training(form: Form) -> jobs.TrainParser:
    add_converted = st.checkbox(
        "Add the converted trees", overview(form.project).converted > 0, help="Rejected trees are left out."
    )
    weights: tuple[float, ...] = ()
    keep, tuned = 100.0, latest_tuning(form.project)
    if add_converted:
        with st.container(horizontal=True):
            help = "How much a target tree counts against a converted one."
            weights = choose_amount("Target's weight", 0.1, 1000, tuned.weight, 1, help), 1.0
            help = "Of the trees that no person has looked at, the share that agrees best with the source."
            keep = choose_amount("Percent to keep", 1, 100, tuned.keep_percent, 5, help)
    with st.container(horizontal=True):
        steps, seed = choose_steps(), choose_seed()
    rerank, encoder = choose_reranker(), choose_encoder()
    hold_out = st.checkbox(
        "Score on the target's last tenth", True, help="Those trees are then left out of training."
    )
    return jobs.TrainParser(
        settings=ParserSettings(weights=weights, rerank=rerank, steps=steps, seed=seed, encoder=encoder),
        add_converted=add_converted,
        keep_percent=keep,
        hold_out=hold_out,
    )

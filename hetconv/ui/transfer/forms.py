"""The forms of the jobs that transfer a parser, and that measure a transfer."""

from dataclasses import replace

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.experiments.driver import choose_tables
from hetconv.experiments.settings import transfer_lacks
from hetconv.normalising.tagsets.mapping import TAG_SETS
from hetconv.transfer.settings import PARSER_KINDS, TransferSettings
from hetconv.transfer.tags import read_tag_set
from hetconv.ui.jobs.fields import (
    Form,
    Incomplete,
    choose_encoder,
    choose_passes,
    choose_reranker,
    choose_seed,
    choose_steps,
    number_list,
)
from hetconv.ui.transfer.kept_plan import current_plan
from hetconv.ui.widgets.plain import remark
from hetconv.workspace import jobs
from hetconv.workspace.corpus.normalised import list_normalised
from hetconv.workspace.corpus.treebanks import Role, has_treebank
from hetconv.workspace.corpus.uploads import Upload

_CURRENT, _SOURCE, _UPLOAD = "The result of step 4", "The project’s source", "Upload a file"
_VIAS = {"delex": "Tags alone (delex)", "plain": "The words as they are (plain)", "gloss": "Glosses (gloss)"}
_PARALLEL, _TABLE = "A parallel text", "A table of glosses"
_TAGGED, _TEXT, _TEST = "Tagged text for a tagger", "Text to self-train on", "Trees to score on"
_RECOGNISE = "Recognise it"
_TAG_CHOICES = ("The treebank’s tags", "Your tags")
_TAG_SETS = {_RECOGNISE: ""} | {title: name for name, title in TAG_SETS.items()}
_TABLES = {
    "table2": "Each route (Table 2)",
    "table3": "Each route after self-training (Table 3)",
    "figure3": "What it is worth in trees (Figure 3)",
}


def transfer_form(form: Form) -> jobs.Task:
    remark("Trains a parser for your language on a related language's treebank.")
    treebank, lack = _choose_treebank(form)
    with st.container(horizontal=True):
        help = "Choose by the trees that you want. A dependency parser is faster, but needs dependency trees."
        kinds = ("phrase",) if treebank in form.with_phrases else PARSER_KINDS
        key = form.keeper.key("kind", kinds)
        kind = st.selectbox("Kind of parser", kinds, format_func=str.capitalize, help=help, key=key)
        help = "Tags alone need nothing more. Glosses translate your words into the treebank's language."
        key = form.keeper.key("via", _VIAS)
        via = st.selectbox("It reads", _VIAS, format_func=_VIAS.__getitem__, help=help, key=key)
    glosses, parallel = _choose_glosses(form) if via == "gloss" else (None, ())
    # A file from an earlier visit must not take part unseen.
    is_open = form.keeper.has_file(_TAGGED, _TEXT, _TEST)
    with st.expander("A tagger, self-training and a score", is_open, type="compact"):
        help = "Sentences of your language with tags. With a tagger, the parser can take text that has none."
        tagged = form.upload(_TAGGED, "sentences", help)
        text = form.text(_TEXT)
        test = form.upload(_TEST, "treebank", "Trees of your language. Nothing learns from them.")
    has_own_tags = any(form.keeper.chosen(label) not in (None, _RECOGNISE) for label in _TAG_CHOICES)
    with st.expander("More settings", has_own_tags, type="compact"):
        settings = _choose_settings(form, TransferSettings(via=via, parser=kind), has_text=text is not None)
    if lack:
        raise Incomplete(lack)
    if via == "gloss" and not glosses and len(parallel) < 2:
        raise Incomplete("Upload both sides of the parallel text, or a table of glosses.")
    if len({form.sizes[side] for side in parallel}) > 1:
        raise HetconvError("The two sides of a parallel text must have the same number of lines.")
    return jobs.TransferParser(
        treebank=treebank,
        settings=settings,
        tagged=tagged,
        glosses=glosses,
        parallel=parallel,
        texts=(text,) if text else (),
        test=test,
    )


def tables_form(form: Form) -> jobs.Task:
    remark("Compares the routes of a transfer, and says how many hand-made trees it saves.")
    earlier = {
        job.id: job.task
        for job in jobs.list_jobs(form.project)
        if type(job.task) is jobs.TransferParser and job.state == jobs.JobState.DONE
    }
    if not earlier:
        raise Incomplete("Transfer a parser first. This job uses the same files and settings.")
    help = "Its files and settings are used. Glosses are compared only if it had some."
    number = st.selectbox("Transfer", earlier, format_func=lambda key: _title(key, earlier[key]), help=help)
    task = earlier[number]
    test = form.upload("Test trees", "treebank", "Trees of your language. Nothing learns from them.")
    if test is None and task.test:
        remark(f"Without a file, {task.test.name} serves.")
    help = "Other trees of your language. Parsers are trained on more and more of them."
    curve = form.upload("Trees for the learning curve", "treebank", help)
    sizes = number_list(form, "Numbers of trees", int, "50, 100, 250, …, all", "transfer") if curve else ()
    possible = choose_tables(transfer_lacks(has_text=bool(task.texts), has_curve=bool(curve)), ())
    tables = tuple(
        name for name in possible if st.checkbox(_TABLES[name], True, key=f"transfer_table_{name}")
    )
    if not (test or task.test):
        raise Incomplete("Upload trees of your language to test on.")
    if not tables:
        raise Incomplete("Tick at least one table.")
    measuring = jobs.TransferTables(**vars(task), tables=tables, curve=curve, sizes=sizes)
    return replace(measuring, test=test or task.test)


def _title(number: int, task: jobs.TransferParser) -> str:
    route = ", ".join(
        filter(None, (task.settings.parser, task.settings.via, "self-trained" * bool(task.texts)))
    )
    return f"Job {number}: {route}, from {task.treebank.name if task.treebank else 'the source'}"


def _choose_treebank(form: Form) -> tuple[Upload | None, str]:
    """The treebank, which is None for the project's source, and what the user still has to do for it."""
    plan = current_plan()
    listed = enumerate(reversed(list_normalised(form.project)), 1)
    stored = {f"Stored {number}: {one.upload.name}": one.upload for number, one in listed}
    has_source = has_treebank(form.project, Role.SOURCE)
    options = [*[_CURRENT] * bool(plan.neighbour), *reversed(stored), *[_SOURCE] * has_source, _UPLOAD]
    choice = st.selectbox("Treebank", options, key=form.keeper.key("treebank", options))
    if choice == _CURRENT:
        form.files.append(plan.outcome().file)
        return Upload.of(plan.outcome().file), ""
    if choice != _UPLOAD:
        return stored.get(choice), ""
    upload = form.upload("The neighbour’s trees", "treebank", "Dependency or phrase trees, used as they are.")
    return upload, "" if upload else "Upload the neighbour’s trees, or normalise them in steps 1 to 4."


def _choose_glosses(form: Form) -> tuple[Upload | None, tuple[Upload, ...]]:
    key = form.keeper.key("glosses", (_PARALLEL, _TABLE))
    if st.radio("Glosses from", (_PARALLEL, _TABLE), horizontal=True, key=key) == _TABLE:
        return form.upload("Table of glosses", "glosses", "A word, a tab and its gloss on each line."), ()
    help = "Raw text. Each line translates the same line of the other file."
    sides = [form.upload(f"Text in {whose} language", "lines", help) for whose in ("the treebank’s", "your")]
    return None, tuple(filter(None, sides))


def _choose_settings(form: Form, settings: TransferSettings, *, has_text: bool) -> TransferSettings:
    with st.container(horizontal=True):
        if settings.parser == "phrase":
            settings = replace(settings, steps=choose_steps())
        else:
            settings = replace(settings, passes=choose_passes())
        settings = replace(settings, seed=choose_seed(), encoder=choose_encoder())
    if settings.parser == "phrase":
        settings = replace(settings, rerank=choose_reranker())
    elif has_text:
        help = "Self-training adds this share of the text: the most confident parses."
        percent = st.slider("Percent of the text", 1, 100, int(settings.add_percent), help=help)
        settings = replace(settings, add_percent=percent)
    tags, new_tags = (_choose_tag_set(form, label) for label in _TAG_CHOICES)
    return replace(settings, tags=tags, new_tags=new_tags)


def _choose_tag_set(form: Form, label: str) -> str:
    options = [*_TAG_SETS, _UPLOAD]
    choice = st.selectbox(label, options, key=form.keeper.key(label, options))
    if choice != _UPLOAD:
        return _TAG_SETS[choice]
    table = form.keeper.file(f"{label}: the table", "As under “Tags”, in UTF-8.")
    if table is None:
        raise Incomplete("Upload the table of tags, or choose a tag set.")
    return read_tag_set(table)

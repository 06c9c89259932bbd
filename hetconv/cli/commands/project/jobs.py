"""The actions of `hetconv project` that queue a job and follow it: convert, parse and retrain."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from typing import TYPE_CHECKING

from hetconv.cli import interruption
from hetconv.cli.commands.project.names import open_project, project_exists
from hetconv.cli.options import conversion as conversion_options
from hetconv.cli.options.shared import add_encoding, add_jobs, add_seed, add_text_kind_or_raw
from hetconv.errors import HetconvError
from hetconv.workspace.store.project import Project

if TYPE_CHECKING:
    from hetconv.workspace.jobs import Task


def add_convert_arguments(parser: argparse.ArgumentParser) -> None:
    conversion_options.add_training(parser)
    conversion_options.add_selection(parser)
    parser.epilog = (
        "A new project's trees are finished, and later conversions do as the current model does. "
        "A project keeps every tree. To prune, see hetconv project export."
    )
    add_seed(parser)
    add_jobs(parser)


def add_parse_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="TEXT", help="CoNLL, brackets, or text with a sentence a line")
    parser.add_argument(
        "--model", metavar="M", help="a model from hetconv train or transfer (default: the project's own)"
    )
    add_text_kind_or_raw(parser)
    add_encoding(parser)
    add_jobs(parser)


def convert(arguments: argparse.Namespace) -> int:
    """Train a model and convert the source."""
    from hetconv.workspace.jobs import Convert
    from hetconv.workspace.runs.finishing import usual_finish

    (settings, selection), project = conversion_options.chosen(arguments), open_project(arguments.project)
    if arguments.finish is None:
        settings = replace(settings, finish=usual_finish(project))
    return _follow(project, Convert(settings=settings, selection=selection, cores=arguments.jobs))


def parse(arguments: argparse.Namespace) -> int:
    """Open a parser's trees of a text for review. The project is created if it is new."""
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.scan import held_in_memory
    from hetconv.workspace.corpus.uploads import read_text
    from hetconv.workspace.parses import add_text, read_model

    text, _ = held_in_memory(arguments.input, arguments.encoding)
    sentences = read_text(text, arguments.encoding, "raw" if arguments.raw else arguments.text)
    model = read_model(arguments.model) if arguments.model else None
    is_new = model is not None and not project_exists(arguments.project)
    project = open_project(arguments.project, create=is_new)
    with ProgressBars() as progress:
        task = add_text(project, text, sentences, model, arguments.jobs, progress, is_raw=arguments.raw)
    return _follow(project, replace(task, cores=arguments.jobs))


def retrain(arguments: argparse.Namespace) -> int:
    """Learn from the corrections, and convert again what is unreviewed."""
    from hetconv.workspace.jobs import Retrain

    return _follow(open_project(arguments.project), Retrain(cores=arguments.jobs))


def _follow(project: Project, task: Task) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.workspace import jobs

    try:
        job = jobs.submit(project, task)
        if job.state == jobs.JobState.QUEUED:
            print("Waiting for an earlier job...", file=sys.stderr)
        with ProgressBars() as progress:
            job = jobs.wait(project, job.id, progress)
    except KeyboardInterrupt:
        # The job may have been queued before `submit` could say so.
        with interruption.finishing():
            for listed in jobs.list_jobs(project):
                if listed.is_active and listed.task == task:
                    jobs.cancel(project, listed.id)
        raise
    if job.state != jobs.JobState.DONE:
        raise HetconvError(job.message)
    print(job.message)
    return 0

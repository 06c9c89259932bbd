"""Train a parser for a language with no treebank on the treebank of a related one."""

from __future__ import annotations

import argparse
from pathlib import Path

import hetconv
from hetconv.cli.options.checks import check_outputs, named_paths, refuse_options
from hetconv.cli.options.shared import (
    add_encoder,
    add_passes,
    add_rerank,
    add_run_options,
    add_scheduler,
    add_steps,
    add_text_kind,
    read_given,
)
from hetconv.cli.options.values import name_list, percentage
from hetconv.progress import Progress
from hetconv.transfer.settings import PARSER_KINDS, VIAS, TransferSettings
from hetconv.workspace.wording import counted

#: The options that name files to read, one or several.
INPUTS = ("treebank", "like", "tags", "new_tags", "tagged", "glosses", "parallel", "self_train")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "treebank", metavar="TREEBANK", help="the related language's dependency or phrase trees"
    )
    parser.add_argument("-o", "--output", metavar="M", required=True, help="the model, for hetconv parse")
    add_via(parser)
    add_rerank(parser)
    add_shared_arguments(parser)
    add_scheduler(parser, "with --self-train, parse the text")


def add_via(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--via",
        choices=VIAS,
        help="the parser reads the new language's words, their glosses, or only tags "
        f"(default: {TransferSettings.via})",
    )


def add_shared_arguments(parser: argparse.ArgumentParser, default_kind: str | None = None) -> None:
    """Those that the experiments have too."""
    parser.add_argument(
        "--parser",
        choices=PARSER_KINDS,
        default=default_kind,
        help=f"the kind of parser (default: {default_kind or 'that of the treebank'})",
    )

    style = parser.add_argument_group("style and tags")
    rewrites = style.add_mutually_exclusive_group()
    rewrites.add_argument(
        "--like", metavar="TREES", help="first rewrite the treebank into these trees' style"
    )
    rewrites.add_argument(
        "--rewrites",
        type=name_list,
        default=(),
        metavar="A,B",
        help="first apply these, as in hetconv normalise",
    )
    style.add_argument(
        "--tags", metavar="TAGSET", help="the treebank's tag set or table (default: recognise it)"
    )
    style.add_argument("--new-tags", metavar="TAGSET", help="the same for the new language")
    style.add_argument(
        "--features",
        type=name_list,
        metavar="A,B=C",
        default=",".join(TransferSettings.features),
        help="what the parser reads of FEATS (default: %(default)s)",
    )

    new = parser.add_argument_group("what there is of the new language")
    new.add_argument("--tagged", metavar="FILE", help="tagged text, to train a tagger on; trees are not read")
    glosses = new.add_mutually_exclusive_group()
    glosses.add_argument("--glosses", metavar="TABLE", help="a table from hetconv gloss")
    glosses.add_argument(
        "--parallel",
        nargs=2,
        metavar=("OLD", "NEW"),
        help="raw text in the treebank's language, and the same lines in the new one",
    )
    new.add_argument(
        "--self-train", action="append", metavar="TEXT", help="raw, tokenised or tagged text; may be repeated"
    )
    add_text_kind(new)

    training = parser.add_argument_group("training")
    training.add_argument(
        "--add",
        type=percentage,
        metavar="PERCENT",
        help="the share of the text that a dependency parser learns from, most confident first "
        f"(default: {TransferSettings.add_percent:g})",
    )
    add_passes(training)
    add_steps(training)
    add_encoder(training)
    add_run_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output

    check_outputs(named_paths(arguments, INPUTS), [arguments.output])
    if not arguments.self_train:
        refuse_options(arguments, ["scheduler"], "goes with --self-train TEXT")
    settings = settings_of(arguments, arguments.rerank)
    # Open the output and read every input first: a mistake should not cost a training run.
    with atomic_output(arguments.output, True) as output, ProgressBars() as progress:
        data = data_of(arguments, progress)

        parser = hetconv.transfer_parser(data, settings, jobs=arguments.jobs, progress=progress)
        parser.save(output)
    text = f" and {counted(parser.self_trained_on, 'sentence')} of text" * bool(parser.self_trained_on)
    progress.note(
        f"Trained a {parser.settings.parser} parser on {counted(len(data.treebank), 'tree')}{text}."
    )
    return 0


def settings_of(arguments: argparse.Namespace, rerank: bool) -> TransferSettings:
    from hetconv.transfer.tags import read_tag_set

    if not arguments.self_train:
        refuse_options(arguments, ("add", "text"), "goes with --self-train TEXT")
    tags, new_tags = (
        read_tag_set(given, encoding=arguments.encoding) if given else ""
        for given in (arguments.tags, arguments.new_tags)
    )
    return TransferSettings(
        via=arguments.via or TransferSettings.via,
        encoder=arguments.encoder or "",
        parser=arguments.parser,
        rewrites=arguments.rewrites,
        tags=tags,
        new_tags=new_tags,
        features=arguments.features,
        add_percent=arguments.add or TransferSettings.add_percent,
        passes=arguments.passes,
        rerank=rerank,
        steps=arguments.steps,
        seed=arguments.seed,
    )


def data_of(arguments: argparse.Namespace, progress: Progress) -> hetconv.TransferData:
    from hetconv.formats.read import read_dependencies, read_treebank
    from hetconv.transfer.tokenising import tokenised

    encoding = arguments.encoding
    treebank = read_treebank(arguments.treebank, encoding=encoding)
    like = read_given(read_dependencies, arguments, "like")
    tagged = read_given(hetconv.read_sentences, arguments, "tagged")
    text = []
    for path in arguments.self_train or ():
        sentences = hetconv.read_sentences(path, encoding=encoding, text=arguments.text)
        text += sentences if arguments.text else tokenised(sentences)
    glosses = hetconv.read_glosses(arguments.glosses, encoding=encoding) if arguments.glosses else {}
    if arguments.parallel:
        glosses = hetconv.learn_glosses(*arguments.parallel, encoding=encoding, progress=progress)
    name = Path(arguments.treebank).name
    return hetconv.TransferData(
        treebank=treebank, name=name, like=like, tagged=tagged, glosses=glosses, text=text
    )

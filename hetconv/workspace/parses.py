"""Opens a parser's parses for review, so that annotators correct instead of starting from nothing.

A phrase parser becomes the project's model, and the text its source. A dependency parser's trees become an
ordinary source, whose own flat trees are the target.
"""

import io
import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePath

from hetconv.convert.settings import Settings
from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_dependencies
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import build_tree
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, file_content, import_files, import_text, list_files
from hetconv.workspace.corpus.uploads import Upload, uploaded_file, uploaded_sentences
from hetconv.workspace.project_kind import PARSING, kind_of
from hetconv.workspace.runs import current_run
from hetconv.workspace.runs.results import CONLLU, MODEL, Kind, Result, add_result, list_results, result_file
from hetconv.workspace.store.folder import ProjectFolder, project_name
from hetconv.workspace.store.project import Project, single

_LONGEST_STEM = 35
#: The ending of a source file that holds a dependency parser's trees.
_PARSED = ".parsed.conllu"
#: A flat converter learns a label for each tag, which this many trees show.
_FLAT_TREES = 2000
# A double click, or two tabs, must make one project.
_opening = threading.Lock()


def can_open(result: Result) -> bool:
    return result.kind == Kind.PARSED and (CONLLU in result.suffixes or "parser" in result.details)


def is_open(project: Project, parsed: Result) -> bool:
    """Whether the parsed text is among those that the project itself has for review."""
    return _has_text(project, project, parsed)


def opened_in(project: Project, parsed: Result, folder: ProjectFolder | None) -> Project | None:
    """The project where the parses are under review already. It is known by what it holds."""
    if is_open(project, parsed):
        return project
    if folder is None:
        return None
    made_for_it = re.compile(re.escape(_first_name(parsed.title)) + r"( \d+)?", re.IGNORECASE)
    for name in filter(made_for_it.fullmatch, folder.names()):
        # A damaged project, or one that was deleted just now, holds nothing.
        with suppress(HetconvError):
            other = folder.open(name)
            if _has_text(other, project, parsed) and _has_parser(other, project, parsed):
                return other
    return None


def _has_text(holder: Project, project: Project, parsed: Result) -> bool:
    """`parsed` is a result of `project`."""
    files = list_files(holder, Role.SOURCE)
    if CONLLU in parsed.suffixes:
        trees = result_file(project, parsed.id, CONLLU)
        return any(file_content(holder, file) == trees for file in files if file.name.endswith(_PARSED))
    texts = (MemoryFile(file.name, file_content(holder, file)) for file in files)
    checksum = parsed.details["text"]["checksum"]
    return kind_of(holder) is PARSING and any(Upload.of(text).checksum == checksum for text in texts)


def _has_parser(holder: Project, project: Project, parsed: Result) -> bool:
    """A dependency parser's trees are the source itself, so they need no such test."""
    if CONLLU in parsed.suffixes:
        return True
    model = result_file(project, parsed.details["parser"], MODEL)
    return any(result_file(holder, one.id, MODEL) == model for one in list_results(holder, Kind.PARSER))


def is_free(project: Project) -> bool:
    """Whether it has no treebank yet, so that parses can be opened in it."""
    return not list_files(project)


def open_result(project: Project, parsed: Result, folder: ProjectFolder | None, author: str = "") -> Project:
    """Where it was opened before; else in the project itself if that is free; else in a new one.

    If the trees are not made yet, a job is making them when this returns.
    """
    with _opening:
        return opened_in(project, parsed, folder) or _open_anew(project, parsed, folder, author)


def _open_anew(project: Project, parsed: Result, folder: ProjectFolder | None, author: str) -> Project:
    if CONLLU in parsed.suffixes:
        file = MemoryFile(parsed.title, result_file(project, parsed.id, CONLLU))
        with _destination(project, parsed.title, folder) as opened:
            task = _add_dependencies(opened, file)
    else:
        text = Upload(**parsed.details["text"])
        parser = next((one for one in list_results(project) if one.id == parsed.details["parser"]), None)
        if parser is None:
            raise HetconvError("The parser of these trees has been deleted. Parse the file with another.")
        with _destination(project, parsed.title, folder) as opened:
            import_text(opened, uploaded_file(project, text), uploaded_sentences(project, text))
            key = parser.id
            if opened != project:
                key = _add_parser(opened, parser.title, parser.summary, result_file(project, key, MODEL))
            task = jobs.ParseSource(parser=key)
    jobs.submit(opened, task, author)
    return opened


def read_model(path: str) -> MemoryFile:
    """A parser's file, checked, so that no project is made for a bad one."""
    from hetconv.transfer.saved_parsers import load_parser

    load_parser(path)
    return MemoryFile(path, Path(path).read_bytes())


def add_text(
    project: Project,
    text: MemoryFile,
    sentences: Sequence[Sentence],
    model: MemoryFile | None = None,
    cores: int | None = None,
    progress: Progress = SILENT,
    *,
    is_raw: bool = False,
) -> jobs.Task:
    """Import the text, and give the job that makes its trees. The default model is the project's own."""
    from hetconv.transfer.saved_parsers import cut_for, is_phrase_parser, load_parser, write_parses

    if model is None:
        task = parsing_task(project)
        own = [one for one in list_results(project, Kind.PARSER) if one.is_phrase_parser]
        if is_raw and own:
            sentences = list(
                cut_for(load_parser(io.BytesIO(result_file(project, own[0].id, MODEL))), sentences)
            )
        import_text(project, text, sentences)
        return task
    parser = load_parser(io.BytesIO(model.content))
    sentences = list(cut_for(parser, sentences)) if is_raw else sentences
    if is_phrase_parser(parser):
        import_text(project, text, sentences)
        key = _add_parser(project, PurePath(model.name).name, "From a model file.", model.content)
        return jobs.ParseSource(parser=key)
    if not is_free(project):
        raise HetconvError("A dependency parser's trees need a project that has no treebank yet.")
    trees = io.StringIO()
    write_parses(parser, parser.n_best(sentences, 1, jobs=cores, progress=progress), trees)
    return _add_dependencies(project, MemoryFile(text.name, trees.getvalue().encode()))


def parsing_task(project: Project) -> jobs.Task:
    """The job that gives every sentence a tree: by the current model, else by the latest phrase parser."""
    if kind_of(project) is PARSING and current_run(project):
        return jobs.Reconvert()
    for parser in list_results(project, Kind.PARSER):
        if parser.is_phrase_parser:
            return jobs.ParseSource(parser=parser.id)
    raise HetconvError("The project has no phrase parser. Make one on the Transfer page, or give a model.")


def _add_parser(project: Project, title: str, summary: str, model: bytes) -> int:
    with project.writing() as db:
        add_result(db, Kind.PARSER, title, summary, {MODEL: model}, {"f1": None})
        return int(single(db, "SELECT max(id) FROM results"))


def _add_dependencies(project: Project, file: MemoryFile) -> jobs.Task:
    from hetconv.transfer.flat import flat_tree
    from hetconv.transfer.tags import decoded, find_tag_set

    stem, trees = PurePath(file.name).stem, read_dependencies(file)[:_FLAT_TREES]
    classed = decoded(trees, find_tag_set(trees, None), Counter())
    flat = (
        build_tree(own.words, own.tags, flat_tree(tree).brackets())
        for own, tree in zip(trees, classed, strict=True)
    )
    target = MemoryFile(f"{stem}.flat.mrg", "".join(format_tree(tree) + "\n" for tree in flat).encode())
    import_files(project, Role.SOURCE, [MemoryFile(stem + _PARSED, file.content)])
    import_files(project, Role.TARGET, [target])
    return jobs.Convert(settings=Settings(method="flat"))


@contextmanager
def _destination(project: Project, text_name: str, folder: ProjectFolder | None) -> Iterator[Project]:
    if is_free(project):
        yield project
        return
    if folder is None:
        raise HetconvError(
            "This project has treebanks of its own, and this server cannot create another. "
            "Download the model, and give it to hetconv project parse."
        )
    created = folder.create(_unused_name(folder, text_name))
    try:
        yield created
    except BaseException:
        created.path.unlink()
        raise


def _first_name(text_name: str) -> str:
    words = re.findall(r"[^\W_]+", PurePath(text_name).stem)
    return project_name(f"Parses of {' '.join(words)[:_LONGEST_STEM].strip() or 'a text'}")


def _unused_name(folder: ProjectFolder, text_name: str) -> str:
    first, taken = _first_name(text_name), set(map(str.casefold, folder.names()))
    names = (first if number == 1 else f"{first} {number}" for number in count(1))
    return next(name for name in names if name.casefold() not in taken)

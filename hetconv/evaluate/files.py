"""Scores one file against another, by the kind of trees that they hold."""

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.evaluate.alignment import AlignmentError
from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.evaluate.report import Report, bracket_report, dependency_report
from hetconv.formats.entry import Entry
from hetconv.formats.read import valid_entries
from hetconv.formats.scan import scan
from hetconv.formats.source import Source, source_name
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree


def evaluate_files(
    gold: Source,
    test: Source,
    *,
    parameters: Parameters | None = None,
    function_tags: bool = False,
    encoding: str | None = None,
) -> Report:
    """Every figure for a pair of files. `parameters` and `function_tags` are for phrase trees only."""
    if gold == test == "-":
        raise HetconvError("gold and test cannot both come from standard input")
    gold_entries, test_entries = files = _read_all((gold, test), encoding)
    gold_kind, test_kind = ("phrase" if isinstance(file[0].content, Tree) else "dependency" for file in files)
    if gold_kind != test_kind:
        raise HetconvError(
            f"{source_name(gold)} has {gold_kind} trees but {source_name(test)} has {test_kind} trees; "
            "both must be of one kind"
        )
    if gold_kind == "dependency" and (parameters or function_tags):
        raise HetconvError(
            "--params and --function-tags are for phrase trees, and these are dependency trees"
        )
    try:
        if gold_kind == "phrase":
            return _score_phrases(files, parameters or COLLINS, function_tags)
        return _score_dependencies(files)
    except AlignmentError as error:
        places = [(source_name(test), test_entries), (source_name(gold), gold_entries)]
        raise FormatError([_locate(error, places)]) from None


def _read_all(sources: tuple[Source, ...], encoding: str | None) -> list[list[Entry]]:
    """Each file's entries, or the problems of all the files at once."""
    files: list[list[Entry]] = []
    problems: list[Problem] = []
    for source in sources:
        try:
            files.append(list(valid_entries(scan(source, encoding=encoding))))
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(dict.fromkeys(problems))
    return files


def _score_phrases(files: list[list[Entry]], parameters: Parameters, function_tags: bool) -> Report:
    gold, test = ([tree for tree, *_ in file if isinstance(tree, Tree)] for file in files)
    return bracket_report(score_brackets(gold, test, parameters, function_tags), parameters.cutoff_length)


def _score_dependencies(files: list[list[Entry]]) -> Report:
    gold, test = ([tree for tree, *_ in file if isinstance(tree, DependencyTree)] for file in files)
    return dependency_report(
        score_dependencies(gold, test), score_dependencies(gold, test, punctuation=False)
    )


def _locate(error: AlignmentError, files: list[tuple[str, list[Entry]]]) -> Problem:
    """The sentence's line in the first file that has it, with its line in the other and its id."""
    (name, entry), *others = [(name, file[error.index]) for name, file in files if error.index < len(file)]
    ids = [found.id for _, found in (*others, (name, entry)) if found.id]
    sentence = f"sentence {error.index + 1}" + (f" ({ids[0]})" if ids else "")
    other = "".join(f" from {other_name}:{found.line}" for other_name, found in others)
    return Problem(name, entry.line, f"{sentence} differs{other}: {error.cause}")

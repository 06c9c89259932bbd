"""Scores one file against another, by the kind of trees that they hold."""

import logging
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import TypeVar

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.evaluate.alignment import AlignmentError, check_alignment
from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.dependencies import DependencyScores, score_dependencies
from hetconv.evaluate.finished import score_finished
from hetconv.evaluate.parameters import COLLINS, Parameters, representatives
from hetconv.evaluate.report import Report, bracket_report, dependency_report, finished_report
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import Source, check_standard_input, source_name
from hetconv.formats.read import read_entries
from hetconv.formats.skipping import current_skipped
from hetconv.trees.any_tree import kind_of
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

_Kind = TypeVar("_Kind")
_Scores = TypeVar("_Scores")
#: A name and its entries.
_File = tuple[str, list[Entry]]

_log = logging.getLogger(__name__)


def evaluate_files(
    gold: Source,
    test: Source,
    *,
    against: Source | None = None,
    parameters: Parameters | None = None,
    function_tags: bool = False,
    subtypes: bool = True,
    skip_mismatched: bool = False,
    shuffles: int | None = None,
    seed: int = 0,
    encoding: str | None = None,
) -> Report:
    """Every figure for a pair of files. `parameters` and `function_tags` are for phrase trees only.

    With `against`, a second system's trees, the report also says whether the two differ significantly.
    With `skip_mismatched`, a sentence whose words differ is a warning, and is left out of all the files.
    """
    sources = (gold, test) if against is None else (gold, test, against)
    check_standard_input(sources)
    files = _read_all(sources, encoding)
    kinds = [kind_of(file[0].content) for file in files]
    for source, kind in zip(sources, kinds, strict=True):
        if kind != kinds[0]:
            raise HetconvError(
                f"{source_name(gold)} has {kinds[0]} trees but {source_name(source)} has {kind} trees; "
                "both must be of one kind"
            )
    named = list(zip(map(source_name, sources), files, strict=True))
    if kinds[0] == "phrase" and not subtypes:
        raise HetconvError("--no-subtypes is for dependency trees, and these are phrase trees")
    if kinds[0] != "phrase" and (parameters or function_tags):
        raise HetconvError(
            "--params and --function-tags are for phrase trees, and these are dependency trees"
        )
    skipped = {}
    if skip_mismatched:
        named, numbers = _without_mismatched(named, parameters or COLLINS)
        skipped = {"skipped": numbers}
    if kinds[0] == "phrase":
        return _report_phrases(named, parameters or COLLINS, function_tags, shuffles, seed) | skipped
    return _report_dependencies(named, subtypes, shuffles, seed) | skipped


def _without_mismatched(files: list[_File], parameters: Parameters) -> tuple[list[_File], list[int]]:
    """The files without the sentences whose words differ, and those sentences' numbers."""
    (_, gold), same_words = files[0], representatives(parameters.equal_words)
    problems: dict[int, Problem] = {}
    for file in files[1:]:
        if len(file[1]) != len(gold):
            return files, []  # Which sentences belong together is unknown, and scoring will say so.
        for index, (expected, found) in enumerate(zip(gold, file[1], strict=True)):
            try:
                check_alignment([expected.words], [found.words], same_words, by_letters=True)
            except AlignmentError as error:
                problems[index] = _locate(AlignmentError(index, error.cause), [file, files[0]])
    if len(problems) == len(gold):
        raise FormatError([problems[0], Problem(files[0][0], 0, "no sentence is the same in all the files")])
    for index in sorted(problems):
        _log.warning("%s; it is not scored", problems[index])
    kept = [(name, [one for at, one in enumerate(entries) if at not in problems]) for name, entries in files]
    return kept, [index + 1 for index in sorted(problems)]


def _read_all(sources: tuple[Source, ...], encoding: str | None) -> list[list[Entry]]:
    """Each file's entries, or the problems of all the files at once."""
    files: list[list[Entry]] = []
    problems: list[Problem] = []
    for source in sources:
        try:
            files.append(read_entries(source, encoding=encoding))
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(dict.fromkeys(problems))
    skipped = current_skipped()
    return skipped.in_step(files, list(map(source_name, sources))) if skipped else files


def _report_phrases(
    files: list[_File], parameters: Parameters, function_tags: bool, shuffles: int | None, seed: int
) -> Report:
    scores = _score_each(
        files, Tree, partial(score_brackets, parameters=parameters, function_tags=function_tags)
    )
    report = bracket_report(scores[0], parameters.cutoff_length)
    finished = _score_each(files, Tree, score_finished)
    report["finished_trees"] = finished_report(finished[0])
    if len(scores) > 1:
        # Only these tests need numpy, which is slow to import.
        from hetconv.evaluate.significance import SHUFFLES, compare, compare_brackets

        shuffles = SHUFFLES if shuffles is None else shuffles
        f1 = compare_brackets(*scores, shuffles=shuffles, seed=seed)
        ours, theirs = ([(int(one.is_finished), 1) for one in side.sentences] for side in finished)
        whole = compare(ours, theirs, shuffles=shuffles, seed=seed)
        report["against"] = {"shuffles": shuffles, "seed": seed, "f1": asdict(f1), "finished": asdict(whole)}
    return report


def _report_dependencies(files: list[_File], subtypes: bool, shuffles: int | None, seed: int) -> Report:
    score = partial(score_dependencies, subtypes=subtypes)
    every_word = _score_each(files, DependencyTree, score)
    unpunctuated = _score_each(files, DependencyTree, partial(score, punctuation=False))
    report = dependency_report(every_word[0], unpunctuated[0])
    if len(every_word) > 1:
        from hetconv.evaluate.significance import SHUFFLES, compare_dependencies

        shuffles = SHUFFLES if shuffles is None else shuffles
        compare = partial(compare_dependencies, shuffles=shuffles, seed=seed)

        def tests(test: DependencyScores, other: DependencyScores) -> Report:
            las = asdict(compare(test, other, labelled=True)) if test.labelled else None
            return {"uas": asdict(compare(test, other)), "las": las}

        report["against"] = {
            "shuffles": shuffles,
            "seed": seed,
            **tests(*every_word),
            "without_punctuation": tests(*unpunctuated),
        }
    return report


def _score_each(
    files: list[_File], kind: type[_Kind], score: Callable[[list[_Kind], list[_Kind]], _Scores]
) -> list[_Scores]:
    """Each file but the first, against the first."""

    def trees(entries: list[Entry]) -> list[_Kind]:
        return [tree for tree, *_ in entries if isinstance(tree, kind)]

    gold, *tests = (trees(entries) for _, entries in files)
    scores = []
    for file, test in zip(files[1:], tests, strict=True):
        try:
            scores.append(score(gold, test))
        except AlignmentError as error:
            problems = [_locate(error, [file, files[0]])]
            if len(test) == len(gold) > 1:
                problems.append(Problem(file[0], 0, "to score the other sentences, add --skip-mismatched"))
            raise FormatError(problems) from None
    return scores


def _locate(error: AlignmentError, files: list[_File]) -> Problem:
    """The sentence's line in the first file that has it, with its line in the other and its id."""
    (name, entry), *others = [(name, file[error.index]) for name, file in files if error.index < len(file)]
    ids = [found.id for _, found in (*others, (name, entry)) if found.id]
    sentence = f"sentence {error.index + 1}" + (f" ({ids[0]})" if ids else "")
    other = "".join(f" from {other_name}:{found.line}" for other_name, found in others)
    return Problem(name, entry.line, f"{sentence} differs{other}: {error.cause}")

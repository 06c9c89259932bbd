"""What bracket scoring ignores, and EVALB's parameter files that say so."""

from collections.abc import Iterable
from dataclasses import dataclass

from hetconv.errors import FormatError, Problem
from hetconv.formats.files.source import Source, read_chunks, source_name


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameters:
    """Empty elements and root wrappers are ignored whatever these say."""

    labelled: bool = True
    #: Sentences of up to this many words get figures of their own.
    cutoff_length: int = 40
    #: Words with these gold tags are left out of spans and of tagging accuracy.
    deleted_tags: frozenset[str] = frozenset()
    #: Phrases of these categories are not counted. Their children are.
    deleted_categories: frozenset[str] = frozenset()
    #: Words with these gold tags do not count towards `cutoff_length`.
    tags_without_length: frozenset[str] = frozenset()
    #: A quotation mark with a deleted one of these in gold still counts, if test has one that is not deleted.
    quote_tags: frozenset[str] = frozenset()
    #: Pairs of categories or tags that match each other.
    equal_labels: tuple[tuple[str, str], ...] = ()
    equal_words: tuple[tuple[str, str], ...] = ()


#: EVALB's COLLINS.prm, by which results on the Penn Treebank are reported.
COLLINS = Parameters(deleted_tags=frozenset({",", ":", "``", "''", "."}), equal_labels=(("ADVP", "PRT"),))

#: Punctuation in the German and Dutch schemes with crossing branches. It is deleted along with that of
#: COLLINS.prm, in trees of such a scheme. A bare $ is a currency sign.
GRAPH_PUNCTUATION = frozenset(
    {"$,", "$.", "$(", "$[", "$LRB", "$*LRB*", "$-LRB-", "punct", "let", "LET", "LET()"}
)

#: How many values each key takes. The last two steer EVALB's own output and its skipping of sentences.
_KEYS = {
    "LABELED": 1,
    "CUTOFF_LEN": 1,
    "DELETE_LABEL": 1,
    "DELETE_LABEL_FOR_LENGTH": 1,
    "EQ_LABEL": 2,
    "EQ_WORD": 2,
    "QUOTE_LABEL": 1,
    "DEBUG": 1,
    "MAX_ERROR": 1,
}


def read_parameters(source: Source, *, encoding: str | None = None) -> Parameters:
    """An EVALB .prm file. As in EVALB, it starts from nothing deleted, and not from COLLINS.prm."""
    name = source_name(source)
    given: dict[str, list[list[str]]] = {key: [] for key in _KEYS}
    problems = []
    for number, line in enumerate("".join(read_chunks(source, encoding)).split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        key, *values = line.split()
        if fault := _fault(key, values):
            problems.append(Problem(name, number, fault))
        else:
            given[key].append(values)
    if not any(given.values()):
        raise FormatError(problems[:1] or [Problem(name, 0, "the file sets no EVALB parameter")])
    if problems:
        raise FormatError(problems)
    deleted = frozenset(label for (label,) in given["DELETE_LABEL"])
    unset = Parameters()
    return Parameters(
        labelled=int(given["LABELED"][-1][0]) != 0 if given["LABELED"] else unset.labelled,
        cutoff_length=int(given["CUTOFF_LEN"][-1][0]) if given["CUTOFF_LEN"] else unset.cutoff_length,
        deleted_tags=deleted,
        deleted_categories=deleted,
        tags_without_length=frozenset(tag for (tag,) in given["DELETE_LABEL_FOR_LENGTH"]),
        quote_tags=frozenset(tag for (tag,) in given["QUOTE_LABEL"]),
        equal_labels=tuple((first, second) for first, second in given["EQ_LABEL"]),
        equal_words=tuple((first, second) for first, second in given["EQ_WORD"]),
    )


def _fault(key: str, values: list[str]) -> str:
    if key not in _KEYS:
        return f"{key[:40]!r} is not an EVALB parameter; they are {', '.join(_KEYS)}"
    if len(values) != _KEYS[key]:
        return f"{key} takes {'one value' if _KEYS[key] == 1 else 'two values'}, not {len(values)}"
    if key in ("LABELED", "CUTOFF_LEN") and not (values[0].isdecimal() and len(values[0]) < 10):
        return f"{key} takes a whole number, not {values[0]!r}"
    return ""


def representatives(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each item of the pairs, the first of all those that the pairs join it to."""
    found: dict[str, str] = {}
    for first, second in pairs:
        kept, replaced = found.setdefault(first, first), found.setdefault(second, second)
        found = {item: kept if other == replaced else other for item, other in found.items()}
    return found

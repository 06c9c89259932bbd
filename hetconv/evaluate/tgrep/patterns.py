"""Matches tgrep patterns. One with labels or macros may take any time, so a search has a process of its own.

nltk reads every pattern, and evaluates no code from it. Most are then matched against many trees at once, by
`table_matching`. The rest are matched by nltk's own predicates, node by node.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from nltk import tgrep
from pyparsing import ParseBaseException

from hetconv.errors import HetconvError
from hetconv.evaluate.tgrep.conditions import without_conditions
from hetconv.evaluate.tgrep.nltk_nodes import nltk_nodes
from hetconv.evaluate.tgrep.node_table import Names, NodeTable
from hetconv.evaluate.tgrep.table_matching import Test, compile_for_tables
from hetconv.formats.files.source import compose_accents
from hetconv.trees.codec import unpack_tree
from hetconv.trees.crossing import has_crossing
from hetconv.trees.phrase import Tree

# nltk lowers the case of the whole expression, which turns \S into \s.
_SPOILT_BY_LOWERING = re.compile(r"i@/(?:[^/\\]|\\[^A-Z])*\\[A-Z]")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"|/(?:[^/\\]|\\.)*/')
TREES_AT_ONCE = 500
#: nltk reads these relations off the tree's order, which is not the words' if branches cross.
_BY_WORD_ORDER = frozenset({".", ",", "..", ",,", "<<'", ">>'"})


class PatternError(HetconvError):
    """The message says what is wrong with the pattern."""


class Found(NamedTuple):
    start: int
    end: int
    node: int
    is_word: bool


class _Stored(Protocol):
    @property
    def packed(self) -> str: ...


_Tree = TypeVar("_Tree", bound=_Stored)


class Pattern:
    def __init__(self, text: str, categories_only: bool = False) -> None:
        self._names = Names(categories_only)
        if _SPOILT_BY_LOWERING.search(text):
            raise PatternError("i@/…/ cannot hold escapes such as \\S or \\W. Write /(?i)…/ instead.")
        try:
            # nltk still calls pyparsing by its old names.
            with warnings.catch_warnings(action="ignore"):
                plain, conditionals = without_conditions(compose_accents(text))
                self._matches = tgrep.tgrep_compile(plain)
                self._stand_ins = {
                    stand_in: (tgrep.tgrep_compile(name), conditions)
                    for stand_in, (name, conditions) in conditionals.items()
                }
                tokens = tgrep.tgrep_tokenize(plain)
                self._for_tables = compile_for_tables(tokens, conditionals)
                # A tree position has commas of its own.
                relations = re.sub(r"N\( [\d, ]*\)", "", _QUOTED.sub("", " ".join(tokens))).split(" ")
                self._needs_word_order = not _BY_WORD_ORDER.isdisjoint(relations)
                if "=" in tokens:
                    self._matches = tgrep.tgrep_compile(_with_labels_on_macros(tokens))
        except ParseBaseException as error:
            raise PatternError(_explain(text, error.loc)) from None
        except AssertionError:
            # nltk reads an unclosed " or / as the start of a bare name, and then asserts its end.
            raise PatternError(
                _explain(text, _QUOTED.sub(_blank, text).replace("/", '"').find('"'))
            ) from None
        except RecursionError:
            raise PatternError("The pattern is too long or nested too deeply. Simplify it.") from None
        except (tgrep.TgrepException, ValueError, re.error) as error:
            raise PatternError(_reworded(error)) from None

    def search(self, trees: Iterable[_Tree]) -> Iterator[tuple[_Tree, list[Found]]]:
        """Each tree with its matches, parents before children.

        A leaf is found once, even if both its tag and its word match.
        """
        with _explaining():
            if self._for_tables is None:
                yield from ((stored, self._find_by_nltk(unpack_tree(stored.packed))) for stored in trees)
                return
            (test, required), waiting = self._for_tables, iter(trees)
            # A category is only the start of its label.
            texts = [name if self._names.categories_only else f'"{name}"' for name in required]
            while batch := list(islice(waiting, TREES_AT_ONCE)):
                likely = [stored.packed for stored in batch]
                for text in texts:
                    likely = [packed for packed in likely if text in packed]
                found = _find_in_table(test, NodeTable(likely, self._names)) if likely else []
                by_text = dict(zip(likely, found, strict=True))
                yield from ((stored, by_text.get(stored.packed, [])) for stored in batch)

    def find(self, packed: Sequence[str], table: NodeTable) -> list[list[Found]]:
        """Like `search`, for patterns that share a table of the trees. It always has the same `Names`."""
        with _explaining():
            if self._for_tables is None:
                return [self._find_by_nltk(unpack_tree(text)) for text in packed]
            return _find_in_table(self._for_tables.test, table)

    def _find_by_nltk(self, tree: Tree) -> list[Found]:
        if self._needs_word_order and has_crossing(tree):
            raise PatternError(
                "These trees have crossing branches, where a pattern with labels (=x) or macros (@name) "
                "cannot follow the order of words. Write it without them, or without . , .. ,, <<' and >>'."
            )
        found: dict[int, Found] = {}
        for node in nltk_nodes(tree, self._names.categories_only, self._stand_ins):
            if self._matches(node):
                found.setdefault(node.number, Found(node.start, node.end, node.number, not node))
        return [*found.values()]


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except tgrep.TgrepException as error:
        raise PatternError(_reworded(error)) from None
    except RecursionError:
        raise PatternError("A macro of the pattern uses itself too many times over.") from None
    except TimeoutError:
        raise PatternError("A regular expression of the pattern takes too long. Simplify it.") from None


def _with_labels_on_macros(tokens: list[str]) -> str:
    """nltk fails on a labelled name such as NP=a, but not on a labelled macro that stands for the name."""
    macros, parts = list[str](), list[str]()
    for token, following in pairwise([*tokens, ""]):
        if following == "=" and token[0] not in "@=)":
            macros.append(f"@ labelled\0{len(macros)} {token}\n;")
            token = f"@labelled\0{len(macros) - 1}"
        parts.append(token if "=" in (token, following) else f"{token}\n")
    return "".join(macros + parts)


def _find_in_table(test: Test, table: NodeTable) -> list[list[Found]]:
    matches = test(table)
    rows = np.flatnonzero(matches & ~(table.is_word & matches[table.parent]))
    if not len(rows):
        return [[] for _ in table.bounds[1:]]
    columns = (*table.spans(rows), table.numbers(rows), table.is_word[rows])
    found = list(map(Found, *(column.tolist() for column in columns)))
    return [found[first:end] for first, end in pairwise(np.searchsorted(rows, table.bounds).tolist())]


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _explain(text: str, place: int) -> str:
    rest, bare = text[place:].strip(), _QUOTED.sub("", text)
    where = f"from character {len(text.rstrip()) - len(rest) + 1} on: “{rest}”" if rest else "at its end"
    if bare.count("(") != bare.count(")") or bare.count("[") != bare.count("]"):
        hint = "Its brackets do not pair up."
    elif '"' in bare:
        hint = "A quotation mark is not closed."
    elif re.search(r"(^|[\s(|@])/", bare):
        hint = "A regular expression needs a / at each end."
    elif re.search(r"\w[$.'](\s|\)|$)|[<>] +[$.,:;#](\s|\)|$)", bare):
        hint = 'Put a label or word with punctuation in quotation marks, as in "PRP$" or ",".'
    elif re.search(r"[<>$.,&|!]$", bare.strip()):
        hint = "A relation needs a node after it, as in NP < PP."
    else:
        hint = "A pattern is a node and its relations to others, as in NP < DT !< PP."
    return f"The pattern cannot be read {where}. {hint}"


def _reworded(error: Exception) -> str:
    if isinstance(error, re.error) or "/regex/" in str(error):
        return f"A regular expression of the pattern is not valid: {str(error).rpartition(': ')[2]}."
    return f"The pattern cannot be used: {str(error).rstrip('.')}."

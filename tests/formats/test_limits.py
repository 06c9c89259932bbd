import gzip
import tracemalloc
from itertools import islice, repeat

import pytest
from hypothesis import given, settings, strategies as st

from hetconv import FormatError, format_tree, read_sentences, read_trees
from hetconv.errors import Problem
from hetconv.formats import limits
from hetconv.formats.brackets import layout
from hetconv.formats.brackets.reader import scan_brackets
from hetconv.formats.files import source
from hetconv.formats.limits import MAX_DEPTH, MAX_WORDS
from tests.formats.support import RAIN, file, rows, summary, zipped

SENTENCE_OF = {
    "conll": lambda words: rows(*(("w", head) for head in range(words))) + "\n",
    "malt": lambda words: "w\tT\t0\n" * words + "\n",
    "brackets": lambda words: f"(S {'(T w)' * words})\n",
    "text": lambda words: "w " * words + "\n",
}


@pytest.mark.parametrize("sentence", SENTENCE_OF.values(), ids=SENTENCE_OF)
def test_the_longest_sentence(sentence):
    assert len(read_sentences(file(sentence(MAX_WORDS)))[0]) == MAX_WORDS
    with pytest.raises(FormatError, match=r"upload:1: the sentence has 2,001 words, and the limit is 2,000"):
        read_sentences(file(sentence(MAX_WORDS + 1)))


def test_the_deepest_tree():
    deepest = "(X " * MAX_DEPTH + "(T w)" + ")" * MAX_DEPTH
    found = summary(f"{deepest}\n(X {deepest})\n{RAIN}")
    assert format_tree(found.preview[0].content) == deepest
    assert (found.sentences, found.problems) == (2, (Problem("upload", 2, limits.TOO_DEEP),))


def test_a_huge_line_is_neither_built_nor_held():
    huge = f"(S (T w) {'(-NONE- *) ' * 20 * limits.MAX_NODES})\n"
    for text, sentences in ((huge + RAIN, 1), (RAIN.strip() * 12_000 + " text\n", 12_000)):
        tracemalloc.start()
        found = summary(text)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (found.sentences, [problem.line for problem in found.problems]) == (sentences, [1])
        assert peak < 8 * len(text) + 3e6


@pytest.mark.parametrize(
    "pack", [lambda text: zipped({"a": text}), lambda text: gzip.compress(text.encode())]
)
def test_too_much_unpacked_is_refused_before_any_tree_is_read(monkeypatch, pack):
    monkeypatch.setattr(source, "_CHUNK_BYTES", 200)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", len(RAIN) * 2000)
    assert len(read_trees(file(pack(RAIN * 2000)))) == 2000
    found = summary(pack(RAIN * 2001))
    assert (found.sentences, found.problems) == (0, (Problem("upload", 0, limits.TOO_LARGE),))


@pytest.mark.parametrize("text", [RAIN + "(T w) " * 500, rows(("a", 0)) + "\n" + rows(("a", 0)) * 100])
def test_an_endless_line_or_sentence_is_refused(monkeypatch, text):
    monkeypatch.setattr(source, "_CHUNK_BYTES", 200)
    monkeypatch.setattr(limits, "MAX_CHARACTERS", 1000)
    (problem,) = summary(text).problems
    assert "1,000 characters" in problem.message
    assert problem.line in (2, 3)


@pytest.mark.parametrize("start", ["", "(S (NP\n", "/* never closed\n"])
def test_trees_come_before_a_bracket_file_ends(monkeypatch, start):
    monkeypatch.setattr(layout, "_LONGEST_WAIT", 500)
    chunks = iter([start, *repeat(RAIN * 100, 100)])
    assert list(islice(scan_brackets(chunks, "f"), 5))[-1].words == ("Rain", "fell")
    assert len(list(chunks)) > 70


PIECES = [
    RAIN,
    "( (S\n  (NN a)\n  (VB b)))\n",
    "(S\n(NN a)\n)\n",
    "\n",
    "<S ID=4>\n",
    "/*\n(S\n*/\n",
    "text\n",
]


@settings(max_examples=60)
@given(st.lists(st.sampled_from([*PIECES, "( (S\n  (NN a))\n", "(S (NN a))\n  (VB b))\n"]), max_size=12))
def test_chunk_boundaries_change_nothing_in_brackets(pieces):
    text = "".join(pieces)
    assert list(scan_brackets(text.splitlines(keepends=True), "f")) == list(scan_brackets([text], "f"))

import pytest

from hetconv import FormatError, read_dependencies, read_sentences, read_trees
from hetconv.formats.skipping import skipping_invalid
from tests.formats.support import RAIN, file, rows

GOOD = rows(("a", 0))


@pytest.mark.parametrize(
    ("read", "good", "bad", "reasons"),
    [
        (read_dependencies, GOOD, "# sent_id = b\n" + rows(("a", 5), ("b", 6)), 2),
        (read_trees, RAIN, "( (S\n  (NN a)\n", 1),
        (read_trees, RAIN, "(S (NN a))\n  (NN b))\n", 1),
        (read_trees, RAIN, "(S (-NONE- *))\n", 1),
        (read_sentences, "a/A b/B c/C\n", "a/A b\n", 1),
    ],
)
def test_a_bad_sentence_is_kept_as_it_stood_after_its_reasons(read, good, bad, reasons):
    damaged = file("\n".join([good, bad, good]))
    with skipping_invalid() as skipped:
        assert read(damaged) == read(damaged) == read(file(good)) * 2
    assert len(skipped) == 1
    *comments, text = skipped.as_text().split("\n", reasons)
    assert text == bad + "\n"
    with pytest.raises(FormatError) as error:
        read(damaged)
    assert comments == [f"# {problem}" for problem in error.value.problems]


def test_good_trees_on_a_bad_trees_line_are_not_among_the_skipped():
    with skipping_invalid() as skipped:
        assert len(read_trees(file("(S (N a)) (S (N b) c)\n"))) == 1
    assert skipped.as_text().endswith("\n(S (N b) c)\n\n")


def test_mended_sentences_can_be_read_from_the_skipped_file():
    with skipping_invalid() as skipped:
        read_dependencies(file(f"{GOOD}\n{rows(('b', 9))}"))
    assert read_dependencies(file(skipped.as_text().replace("\t9\t", "\t0\t")))[0].words == ("b",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(rows(("a", 9)), "no sentence is valid"), (rows(("é", 0)).encode("cp1252"), "--encoding")],
)
def test_a_bad_file_is_still_an_error(content, cause):
    with skipping_invalid(), pytest.raises(FormatError, match=cause):
        read_dependencies(file(content))

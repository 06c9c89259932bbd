import pytest

from hetconv import Settings
from hetconv.errors import FormatError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.parsers.core.phrase_nodes import link_nodes
from hetconv.parsers.core.treebank import encode_trees
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.trees.head_tables import parse_head_table, unused_labels


def heads(table, text):
    """As in CoNLL. The tree is read second in its batch."""
    treebank = encode_trees([parse_tree("( (NP (DT a) (NN day)) )"), parse_tree(text)])
    corpus = treebank.corpus
    rows, _ = DependencyStyle(head_table=table).read(corpus, link_nodes(corpus, treebank.phrases))
    return [int(row and row - corpus.starts[1] + 1) for row in rows[corpus.starts[1] : corpus.ends[1]]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(S (NP-SBJ-1 (DT The) (NN ferry)) (VP (MD will) (VP (VB leave))) (. .))", [2, 3, 0, 3, 3]),
        ("(NP (NP (NNP Ann) (POS 's)) (NN tea) (NNS cups))", [2, 4, 4, 0]),
        ("(PP-LOC (RB just) (IN in) (NP (NN town)))", [2, 0, 2]),
        ("(NP (NP (NNS maps)) (PP (IN of) (NP (NNP Wales))))", [0, 1, 2]),
        ("(SBAR (IN if) (S (NP-SBJ (-NONE- *)) (VP (VBN asked))))", [0, 1]),
        ("(UNKNOWN (DT a) (NN b))", [2, 0]),
        ("(UH Oh)", [0]),
    ],
)
def test_english_heads(text, expected):
    assert heads("english", f"( {text} )") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "(IP (NP-SBJ (PN 我)) (VP (ADVP (AD 也)) (VP (VV 喝) (AS 了) (NP (NN 茶)))) (PU 。))",
            [3, 3, 0, 3, 3, 3],
        ),
        ("(PP (P 在) (LCP (NP (NN 桌子)) (LC 上)))", [0, 3, 1]),
        ("(NP (DNP (NP (PN 他)) (DEG 的)) (QP (CD 三) (CLP (M 本))) (NP (NN 书)))", [2, 5, 4, 5, 0]),
    ],
)
def test_chinese_heads(text, expected):
    assert heads("chinese", f"( {text} )") == expected


@pytest.mark.parametrize(
    ("table", "head"),
    [
        ("X left B A", 1),
        ("X left-first B A", 2),
        ("X right A B", 4),
        ("X right-first A B", 3),
        ("X\tr A;l", 3),
        ("X left Z ; right C A ; left", 5),
        ("X left Z ; right Z", 5),
        ("# X right\r\n\r\nY right\r\n", 1),
        ("Y left\n* right B", 4),
    ],
)
def test_each_kind_of_search(table, head):
    assert heads(table, "( (X (A a) (B b) (A c) (B d) (C e)) )") == [
        head * (word != head) for word in range(1, 6)
    ]


def test_every_bad_line_is_reported_with_its_number():
    with pytest.raises(FormatError) as error:
        parse_head_table("# Rules\nNP right\nVP up VB\n\nNP left\nPP\nS left-last VP", "rules.txt")
    expected = {3: "not 'up'", 5: "already", 6: "at least one search", 7: "not 'left-last'"}
    assert [problem.line for problem in error.value.problems] == list(expected)
    assert all(expected[problem.line] in problem.message for problem in error.value.problems)
    assert "rules.txt" in str(error.value)


@pytest.mark.parametrize("text", ["\n# Only a comment", "french"])
def test_settings_refuse_a_table_without_rules(text):
    with pytest.raises(FormatError):
        Settings(head_table=text)


@pytest.mark.parametrize(
    "table", ["NP right NN, NNS", "NP r POS|NN", "np Right nn", "NP left-first NN, DT ; left ,"]
)
def test_commas_bars_and_lower_case_are_understood(table):
    assert heads(table, "(NP (DT the) (NN rain) (RB here))") == [2, 0, 2]


def test_a_label_that_the_trees_never_use_is_a_warning():
    trees = [parse_tree("(NP-SBJ (PRP$ her) (NN hat) ($, ,))")]
    assert "names NNZ VP, which" in unused_labels("np right PRP$, NNZ, nn $,\nVP left\n* left", trees)
    assert unused_labels("english", trees) == unused_labels("NP right NN", trees) == ""

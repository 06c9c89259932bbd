from dataclasses import replace

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.phrase import Tree
from hetconv.workspace.rules.guidelines import Guidelines, save_guidelines
from hetconv.workspace.rules.texts import EditedMeanwhile, Kind, Text, current_text, text_history

MANUAL = """\
# Our manual
## NP, NX: noun phrases
### Examples
```
## VP
```
## `-SBJ` (subjects)
## **NP-SBJ**
## *T*
## , / $(
## PRP$ - possessives
## {SB}
## A note on style
"""


def test_a_node_gets_the_sections_of_its_label_function_tags_and_edge():
    guidelines = Guidelines(MANUAL)
    tree = parse_tree("(S (NP-SBJ-1 (PRP$ its) (, ,)) (VP (NX (-NONE- *T*-1)) (A a)))")
    titles = {
        node.label: [guidelines.sections[at].title for at in guidelines.about(node)] for node in tree.nodes()
    }
    assert {label: own for label, own in titles.items() if own} == {
        "NP-SBJ-1": ["NP-SBJ", "NP, NX: noun phrases", "Examples", "-SBJ (subjects)"],
        "PRP$": ["PRP$ - possessives"],
        ",": [", / $("],
        "NX": ["NP, NX: noun phrases", "Examples"],
        "-NONE-": ["*T*"],
    }
    subject = Tree("X", tree.children, attributes=replace(tree.attributes, edge="SB"))
    assert [guidelines.sections[at].title for at in guidelines.about(subject)] == ["{SB}"]


def test_html_stays_text_and_nothing_is_fetched():
    (section,) = Guidelines(
        "## NP\n<img src=x onerror=y> **flat** ![<b>a tree](t.png) [bad](javascript:y) [good](manual.html)"
    ).sections
    assert section.html == (
        "<p>&lt;img src=x onerror=y&gt; <strong>flat</strong> [&lt;b&gt;a tree] [bad](javascript:y) "
        '<a href="manual.html" target="_blank" rel="noopener noreferrer">good</a></p>\n'
    )


def test_two_tabs_edit_at_once_and_lose_nothing(empty):
    with pytest.raises(HetconvError, match="No heading names a label"):
        save_guidelines(empty, Text(), "Just some text")
    base = save_guidelines(empty, Text(), "## NP\nFlat.\n\n## VP\nDeep.")
    save_guidelines(empty, base, base.content.replace("Flat", "Quite flat") + "## PP\n", "Ada")
    both = save_guidelines(empty, base, base.content.replace("VP", "VP, V") + "## S\n", "Ben")
    assert both.content == "## NP\nQuite flat.\n\n## VP, V\nDeep.\n## PP\n## S\n"
    with pytest.raises(EditedMeanwhile, match="Ben changed the same lines"):
        save_guidelines(empty, base, base.content.replace("Flat", "Never flat"), "Cy")
    assert current_text(empty, Kind.GUIDELINES) == both
    save_guidelines(empty, both, "")
    assert text_history(empty, Kind.GUIDELINES)[1] == both

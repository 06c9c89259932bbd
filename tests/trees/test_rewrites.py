import random
from dataclasses import replace

import pytest

from hetconv import DependencyTree, HetconvError
from hetconv.trees.dependency import find_cycle
from hetconv.trees.labels import UNIVERSAL_TAGS
from hetconv.trees.rewrites.catalogue import REWRITES, find_rewrites

FEATURES = {"gen": "Case=Gen", "fin": "VerbForm=Fin", "inf": "VerbForm=Inf", "poss": "Poss=Yes"}
RELATIONS = ["_", "conj", "cc", "case", "cop", "mark", "flat", "subj", "pred", "nobj", "mod", "dep"]


def tree(text):
    """Each word is form/CLASS/head/relation, with a key of FEATURES after it if need be."""
    words, upos, heads, relations, feats = zip(
        *((*one.split("/"), "")[:5] for one in text.split()), strict=True
    )
    return DependencyTree(
        words=words,
        upos=upos,
        heads=tuple(map(int, heads)),
        relations=relations,
        feats=tuple(FEATURES.get(one, "_") for one in feats),
    )


LIST = "cats/NOUN/0/root ,/PUNCT/1/punct dogs/NOUN/1/conj and/CCONJ/5/cc mice/NOUN/{}/conj"
PAIR = "cats/NOUN/0/root and/CCONJ/3/cc dogs/NOUN/1/conj"
CLAUSES = (
    "if/SCONJ/2/mark wet/ADJ/4/advcl ,/PUNCT/1/punct buy/VERB/0/root tea/NOUN/4/obj ,/PUNCT/1/punct "
    "jam/NOUN/5/conj ./PUNCT/1/punct"
)
#: A rewrite, a tree, the heads that it gives, and the rewrite that brings the old heads back.
EXAMPLES = [
    (
        "noun-heads-determiner",
        "see/VERB/0/root the/DET/1/dobj old/ADJ/2/mod house/NOUN/2/nobj",
        "0 4 4 1",
        None,
    ),
    (
        "determiner-heads-noun",
        "the/DET/2/det house/NOUN/3/nsubj fell/VERB/0/root",
        "3 1 0",
        "noun-heads-determiner",
    ),
    ("adjective-heads-determiner", "help/VERB/0/root the/DET/1/dobj old/ADJ/2/mod", "0 3 1", None),
    ("noun-heads-adjective", "many/ADJ/3/subj roads/NOUN/1/nobj end/VERB/0/root", "2 3 0", None),
    ("noun-heads-numeral", "about/ADV/2/mod 100/NUM/0/root years/NOUN/2/nobj", "2 3 0", "numeral-heads-noun"),
    ("numeral-heads-noun", "two/NUM/2/nummod years/NOUN/0/root", "0 1", "noun-heads-numeral"),
    (
        "noun-heads-genitive",
        "the/DET/2/det king's/NOUN/0/root/gen new/ADJ/2/mod road/NOUN/2/possd",
        "2 4 4 0",
        None,
    ),
    ("genitive-heads-noun", "her/PRON/2/nmod:poss/poss road/NOUN/0/root", "0 1", "noun-heads-genitive"),
    (
        "name-headed-by-first",
        "Ada/PROPN/3/namef King/PROPN/3/namef Lovelace/PROPN/0/root",
        "0 1 1",
        "name-headed-by-last",
    ),
    ("name-headed-by-last", "Ada/PROPN/0/root King/PROPN/1/flat", "2 0", "name-headed-by-first"),
    (
        "noun-heads-adposition",
        "live/VERB/0/root in/ADP/1/pobj town/NOUN/2/nobj",
        "0 3 1",
        "adposition-heads-noun",
    ),
    (
        "adposition-heads-noun",
        "in/ADP/3/case old/ADJ/3/amod towns/NOUN/0/root",
        "0 3 1",
        "noun-heads-adposition",
    ),
    (
        "verb-heads-auxiliary",
        "she/PRON/2/subj may/AUX/0/root/fin have/AUX/2/vobj/inf gone/VERB/3/vobj ./PUNCT/2/pnct",
        "4 4 4 0 4",
        None,
    ),
    (
        "auxiliary-heads-verb",
        "she/PRON/3/nsubj has/AUX/3/aux/fin read/VERB/0/root it/PRON/3/obj",
        "2 0 2 3",
        "verb-heads-auxiliary",
    ),
    ("verb-heads-infinitive-marker", "try/VERB/0/root to/PART/1/dobj go/VERB/2/vobj/inf", "0 3 1", None),
    (
        "infinitive-marker-heads-verb",
        "to/PART/2/mark go/VERB/0/root/inf",
        "0 1",
        "verb-heads-infinitive-marker",
    ),
    (
        "predicate-heads-copula",
        "it/PRON/2/subj is/AUX/0/root/fin old/ADJ/2/pred",
        "3 3 0",
        "copula-heads-predicate",
    ),
    (
        "copula-heads-predicate",
        "it/PRON/4/nsubj is/AUX/4/cop very/ADV/4/advmod old/ADJ/0/root",
        "2 0 4 2",
        None,
    ),
    (
        "predicate-heads-subordinator",
        "stay/VERB/0/root if/SCONJ/1/mod it/PRON/4/subj rains/VERB/2/vobj",
        "0 4 4 1",
        "subordinator-heads-predicate",
    ),
    ("subordinator-heads-predicate", "if/SCONJ/2/mark so/ADV/0/root", "0 1", "predicate-heads-subordinator"),
    (
        "phrase-beside-adverb",
        "went/VERB/0/root out/ADV/1/mod of/ADP/4/case town/NOUN/2/pobj",
        "0 1 4 1",
        None,
    ),
    (
        "extraposed-on-predicate",
        "it/PRON/2/subj helps/VERB/0/root to/PART/4/mark read/VERB/1/nobj",
        "2 0 4 2",
        None,
    ),
    (
        "conjunction-under-next",
        "cats/NOUN/2/subj and/CCONJ/4/coord dogs/NOUN/2/subj run/VERB/0/root",
        "4 3 1 0",
        None,
    ),
    ("conjunction-under-earlier", PAIR, "0 1 1", "conjunction-under-next"),
    ("conjunction-heads-next", PAIR, "0 1 2", "conjunction-under-next"),
    ("conjunction-heads-all", PAIR, "2 0 2", "conjunction-under-next"),
    ("conjuncts-chain", LIST.format(1), "0 1 1 5 3", "conjuncts-fan"),
    ("conjuncts-fan", LIST.format(3), "0 1 1 5 1", "conjuncts-chain"),
    ("comma-between", CLAUSES, "2 4 4 0 4 5 5 1", None),
    ("comma-on-conjunct", CLAUSES, "2 4 4 0 4 7 5 1", None),
    ("comma-on-dependent", CLAUSES, "2 4 2 0 4 7 5 1", None),
    (
        "comma-on-next",
        "well/INTJ/4/discourse ,/PUNCT/1/punct we/PRON/4/nsubj eat/VERB/0/root",
        "4 3 4 0",
        None,
    ),
    ("comma-on-previous", CLAUSES, "2 4 2 0 4 5 5 1", None),
    ("final-mark-on-root", CLAUSES, "2 4 1 0 4 1 5 4", None),
    ("final-mark-on-last-word", CLAUSES, "2 4 1 0 4 1 5 7", None),
    ("final-mark-as-root", CLAUSES, "2 4 1 0 4 1 5 0", None),
    (
        "paired-marks-on-enclosed",
        "tea/NOUN/0/root (/PUNCT/1/punct hot/ADJ/1/amod )/PUNCT/1/punct",
        "0 3 1 3",
        None,
    ),
    ("single-root", "we/PRON/2/subj went/VERB/0/root home/ADV/0/root ./PUNCT/0/root", "2 0 2 2", None),
]


@pytest.mark.parametrize(("name", "text", "heads", "opposite"), EXAMPLES, ids=[one[0] for one in EXAMPLES])
def test_example(name, text, heads, opposite):
    before = tree(text)
    after = REWRITES[name].apply(before)
    assert after.heads == tuple(map(int, heads.split())) != before.heads
    if opposite:
        assert REWRITES[opposite].apply(after).heads == before.heads


def test_every_rewrite_has_an_example():
    assert {name for name, *_ in EXAMPLES} == set(REWRITES)


def test_the_new_head_takes_over_the_relation():
    before = tree("see/VERB/0/root the/DET/1/dobj house/NOUN/2/nobj")
    assert REWRITES["noun-heads-determiner"].apply(before).relations == ("root", "det", "dobj")


def test_an_unlabelled_tree_stays_unlabelled():
    after = REWRITES["noun-heads-adposition"].apply(tree("in/ADP/0/_ town/NOUN/1/_"))
    assert (after.heads, after.relations) == ((2, 0), ("_", "_"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("noun-heads-adposition", "give/VERB/0/root up/ADP/1/compound:prt hope/NOUN/1/obj"),
        ("noun-heads-numeral", "page/NOUN/0/root 7/NUM/1/nummod"),
        ("noun-heads-adjective", "is/AUX/2/cop worth/ADJ/0/root gold/NOUN/2/obj"),
        ("verb-heads-auxiliary", "it/PRON/2/subj is/AUX/0/root/fin old/ADJ/2/pred"),
        ("predicate-heads-copula", "it/PRON/2/subj has/AUX/0/root/fin gone/VERB/2/vobj"),
        ("extraposed-on-predicate", "those/PRON/3/subj left/VERB/1/rel wept/VERB/0/root"),
    ],
)
def test_another_construction_is_left_alone(name, text):
    before = tree(text)
    assert REWRITES[name].apply(before) is before


def random_tree(rng):
    """Often with crossing arcs, several roots, and tags that make no sense."""
    order = list(range(1, rng.randint(1, 12) + 1))
    rng.shuffle(order)
    heads = {word: rng.choice([0, *order[:at] * 2]) for at, word in enumerate(order)}
    classes = rng.sample(sorted(UNIVERSAL_TAGS), 4) + rng.sample(["NOUN", "VERB", "PUNCT", "CCONJ", "ADP"], 2)

    def column(values):
        return tuple(rng.choices(list(values), k=len(order)))

    return DependencyTree(
        words=column('w,,.()"'),
        upos=column(classes),
        feats=column(["_", *FEATURES.values()]),
        heads=tuple(heads[word] for word in sorted(order)),
        relations=column(RELATIONS),
    )


def scrambled(example, rng):
    """The example with a few words hung anywhere, since chance alone seldom builds its construction."""
    for _ in range(rng.randint(1, 3)):
        heads = list(example.heads)
        heads[rng.randrange(len(heads))] = rng.randint(0, len(heads))
        if not find_cycle(heads):
            example = replace(example, heads=tuple(heads))
    return example


@pytest.fixture(scope="module")
def random_trees():
    rng = random.Random(0)
    examples = [tree(text) for _, text, *_ in EXAMPLES]
    return [random_tree(rng) for _ in range(1000)] + [scrambled(one, rng) for one in examples * 15]


@pytest.mark.parametrize("rewrite", REWRITES.values(), ids=REWRITES)
def test_any_tree_keeps_its_words_and_stays_a_tree(rewrite, random_trees):
    changed = 0
    for before in random_trees:
        # DependencyTree refuses a cycle, and a head that is no word.
        after = rewrite.apply(before)
        if after is not before:
            changed += 1
            assert replace(after, heads=before.heads, relations=before.relations) == before
            assert rewrite.apply(after) == after
            assert after.heads.count(0) <= before.heads.count(0) or rewrite.name == "final-mark-as-root"
        if rewrite.name == "single-root":
            assert after.heads.count(0) == 1
    assert changed


def test_a_wrong_name_is_answered_with_the_right_ones():
    with pytest.raises(HetconvError, match=r"no rewrite 'nouns'.*noun-heads-determiner"):
        find_rewrites(["nouns"])

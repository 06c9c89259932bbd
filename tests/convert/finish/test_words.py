from dataclasses import replace

import numpy as np
import pytest

from hetconv import read_dependencies, read_trees
from hetconv.convert.finish.lemmas import train_lemmatiser
from hetconv.convert.finish.words import train_retokeniser
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from tests.convert.support import Notes
from tests.formats.support import file

NOUNS = ("hest", "hund", "bát", "fisk", "fugl", "disk", "bíl", "stól")
NAMES = ("Ada Berg", "Bo Lind", "Cy Dahl", "Di Falk", "Ed Holm", "Jo Ek")


def sentence(text):
    """Words as form/tag or form/tag/lemma, all hanging on the last."""
    words, tags, lemmas = zip(*([*item.split("/"), "_"][:3] for item in text.split()), strict=True)
    return DependencyTree(
        words=words, xpos=tags, lemmas=lemmas, heads=(len(words),) * (len(words) - 1) + (0,)
    )


def trees(pattern, fillers):
    return [parse_tree(pattern.replace("%", filler)) for filler in fillers]


def train(target, source=None, **more):
    source = source or [sentence("hestinn/N kom/V")] * 20
    return train_retokeniser(source, target, "xpos", np.random.default_rng(0), **more)


def words(retokeniser, one):
    return " ".join(retokeniser.retokenise([one], "xpos")[0].sentence.words)


@pytest.mark.parametrize("mark", "$@")
def test_splits_are_learned_with_the_targets_mark(mark):
    target = trees(f"(S (N %{mark}) (D {mark}inn) (V kom))", NOUNS) + trees(
        "(S (N %) (V vinn) (P inn))", NOUNS
    )
    (found,) = train(target).retokenise([sentence("Karlinn/N/karl vinn/V")], "xpos")
    assert found.sentence.words == (f"Karl{mark}", f"{mark}inn", "vinn")
    assert (found.sentence.xpos, found.sentence.heads) == (("N", "D", "V"), (3, 1, 0))
    assert found.sentence.lemmas[0] == "karl" and 0.5 < found.probability < 1


def test_joins_are_learned_and_take_the_topmost_head():
    joined = [name.replace(" ", "_") for name in NAMES] * 8
    target = trees("(S (PN %) (V kom) (A í_gær))", joined) + trees(
        "(S (N %) (V kom) (P í) (N bæ))", NOUNS * 6
    )
    source = [sentence("Al/PN/Al Roos/PN/Roos í/A gær/A kom/V"), sentence("hest/N kom/V í/P bæ/N")]
    first, second = train(target, source * 10).retokenise(source, "xpos")
    assert (first.sentence.words, first.sentence.heads) == (("Al_Roos", "í_gær", "kom"), (3, 3, 0))
    assert first.sentence.lemmas == ("Al_Roos", "_", "_") and second.sentence is source[1]


def test_a_clitic_needs_no_mark():
    verbs = ("do", "did", "is", "was", "has", "had")
    target = trees("(S (V %) (RB n't) (V go))", verbs * 2)
    source = [sentence(f"{verb}n't/V go/V") for verb in verbs * 3]
    assert words(train(target, source), sentence("couldn't/V go/V")) == "could n't go"


def test_multiword_tokens_become_what_the_target_has():
    def token(form, first, second):
        rows = [
            f"1-2 {form} _ _ _ _ _ _ _ _",
            f"1 {first} _ _ P _ 0 root _ _",
            f"2 {second} _ _ D _ 1 det _ _",
        ]
        return read_dependencies(file("\n".join(rows).replace(" ", "\t") + "\n"))[0]

    whole, apart = token("del", "de", "el"), token("dale", "da", "le")
    retokeniser = train(trees("(S (P del) (V da) (D le) (N %))", NOUNS), [whole] * 9 + [apart])
    assert (words(retokeniser, whole), words(retokeniser, apart)) == ("del", "da le")
    assert train(trees("(S (P de) (D el) (V dale) (N %))", NOUNS), [whole] * 9 + [apart] * 5) is None
    assert words(train(trees("(S (N %$) (D $inn))", NOUNS)), apart) == "da$ $le"


def test_too_few_examples_give_a_note_and_corrections_add_to_them():
    target, progress = trees("(S (N %$) (D $inn) (V kom))", NOUNS[:3]), Notes()
    assert train(target, progress=progress) is None
    assert progress.notes == [
        "There are too few examples of how to split words (3), so hetconv will split none."
    ]
    corrections = [
        (sentence(f"{noun}inn/N kom/V"), *trees("(S (N %$) (D $inn) (V kom))", [noun])) for noun in NOUNS[3:]
    ]
    assert words(train(target, corrections=corrections), sentence("karlinn/N kom/V")) == "karl$ $inn kom"


def test_a_sign_that_the_source_has_too_is_no_mark():
    progress = Notes()
    assert (
        train(trees("(S (N %_id) (V kom))", NOUNS), [sentence("user_id/N kom/V")], progress=progress) is None
    )
    assert not progress.notes


@pytest.mark.parametrize(
    ("task", "suffix", "least"), [("icepahc-whole", "psd", 0.92), ("greynir", "mrg", 0.94)]
)
def test_real_sentences_get_their_words(shared, task, suffix, least):
    folder = shared / "data" / task
    source, gold = read_dependencies(folder / "dev.conllu"), read_trees(folder / f"dev.gold.{suffix}")
    found = train(read_trees(folder / f"target.{suffix}"), source).retokenise(source, "xpos")
    right = np.mean([one.sentence.words == tree.words() for one, tree in zip(found, gold, strict=True)])
    assert right >= least and abs(np.mean([one.probability for one in found]) - right) < 0.04


LEMMAS = """( (IP (PRO Hann-hann) (V kallaði-kalla) (NPR Jón-jón) (N hest$-hestur) (D $inn-hinn)
  (. .-.)) (ID a))
( (IP (N á-á) (N á-á) (N á-ær) (V á-eiga)) (ID b))"""


def test_lemmas_follow_the_target_then_the_source_then_analogy():
    lemmatiser = train_lemmatiser(read_trees(file(LEMMAS)))
    one = sentence("hest$/N/hross $inn/D á/N/ær á/N á/V Önnu/NPR/Anna borðaði/V ./.")
    assert lemmatiser.lemmas(one, one.xpos) == ["hestur", "hinn", "ær", "á", "eiga", "anna", "borða", "."]
    assert train_lemmatiser([parse_tree("(S (V kom))")]) is None


def test_a_mended_lemma_outweighs_the_source():
    (tree,) = read_trees(file("( (IP (NPR Jóh.-jóhannes)) (ID c))"))
    one = sentence("Jóh./NPR/jóh.")
    lemmatiser = train_lemmatiser(read_trees(file(LEMMAS)), [(one, tree)])
    assert lemmatiser.lemmas(one, one.xpos) == ["jóhannes"]
    assert lemmatiser.lemmas(replace(one, words=("Lúk.",), lemmas=("lúk.",)), one.xpos) == ["lúk."]


def test_hyphens_are_cut_off_or_joined_as_in_the_target():
    whole, apart = "(S (A %-like) (V kom))", "(S (N %) (H -) (A like) (V kom))"
    source = [sentence(f"{noun}-like/A kom/V") for noun in NOUNS * 2]
    retokeniser = train(trees(apart, NOUNS * 2) + trees(whole, ["non"]), source)
    assert words(retokeniser, sentence("non-cat-like/A 1-2/C a@b-c/X")) == "non-cat - like 1-2 a@b-c"
    assert train(trees(whole, NOUNS * 2), source) is None

    retokeniser = train(trees(whole, NOUNS * 2), [sentence(f"{noun}/N -/H like/A") for noun in NOUNS * 2])
    assert words(retokeniser, sentence("up/P -/H to/P -/H date/N ,/, -/H so/A")) == "up-to-date , - so"
    rows = zip(
        ["yes", "-", "cat", "-", "like"], ["_", "_", "SpaceAfter=No", "SpaceAfter=No", "_"], strict=True
    )
    text = "".join(f"{at} {form} _ _ X _ 0 dep _ {misc}\n" for at, (form, misc) in enumerate(rows, 1))
    assert words(retokeniser, read_dependencies(file(text.replace(" ", "\t")))[0]) == "yes - cat-like"

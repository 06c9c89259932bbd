import pytest

from hetconv import FormatError, HetconvError, Sentence, load_tag_set, map_tags, read_dependencies
from hetconv.formats.files.source import MemoryFile
from hetconv.normalising.tagsets.hybrid import Hybrid, used_inventory
from hetconv.normalising.tagsets.mapping import recognise_tag_set
from hetconv.normalising.tagsets.table import parse_table
from hetconv.normalising.tagsets.usage import draft_table, tag_uses


def tagged(text):
    words, tags = zip(*(one.split("/", 1) for one in text.split()), strict=True)
    return Sentence(words=words, lemmas=words, xpos=tags)


def mapped(text, source, target):
    return map_tags([tagged(text)], source, target).sentences[0]


def own(table):
    return load_tag_set(MemoryFile("own.txt", table.encode()))


@pytest.mark.parametrize(
    ("source", "text", "target", "tags"),
    [
        ("parole", "husets/NCNSG==D", "suc", "NN|NEU|SIN|DEF|GEN"),
        ("suc", "husets/NN|NEU|SIN|DEF|GEN", "parole", "NCNSG==D"),
        ("parole", "en/PI-CSU--U bil/NCCSU==I ./XP", "suc", "DT|UTR|SIN|IND NN|UTR|SIN|IND|NOM MAD"),
        ("suc", "bilar/NN|UTR|PLU|IND|NOM kom/VB|PRT|AKT ,/MID", "penn", "NNS VBD ,"),
        ("mamba", "den/PO bilen/NN har/HV inte/AB gått/VV ./IP", "mamba", "PO NN HV AB VV IP"),
        ("penn", "her/PRP$ bigger/JJR Ada/NNP", "penn", "PRP$ JJR NNP"),
    ],
)
def test_built_in_tag_sets_map_to_each_other(source, text, target, tags):
    assert mapped(text, source, target).xpos == tuple(tags.split())


def test_upos_fills_two_columns_and_keeps_the_tags():
    sentence = mapped("cats/NNS", "penn", "upos")
    assert (sentence.upos, sentence.feats, sentence.xpos) == (("NOUN",), ("Number=Plur",), ("NNS",))
    assert map_tags([sentence], "upos", "parole").sentences[0].xpos[0].startswith("NC[CN]PU")


def test_the_class_outranks_a_feature_that_it_cannot_have():
    target = own("Nn NOUN Gender=Neut\nNc NOUN Gender=Com\nPm PRON Gender=Masc\nPf PRON Gender=Fem")
    assert mapped("man/M", own("M NOUN Gender=Masc"), target).xpos == ("Nc",)


def test_of_two_features_the_higher_is_kept():
    target = own("plural NOUN Case=Nom|Number=Plur\ngenitive NOUN Case=Gen|Number=Sing")
    assert mapped("cats'/N", own("N NOUN Case=Gen|Number=Plur"), target).xpos == ("genitive",)


def test_a_missing_class_becomes_its_nearest():
    assert mapped("the/DT Ada/NNP", "penn", own("V VERB\nP PRON\nN NOUN")).xpos == ("P", "N")


def test_conditions_read_words_and_neighbours():
    table = own("V AUX _ lemma=have ahead=VerbForm=Part\nV VERB\nP VERB VerbForm=Part\nR ADV\n, PUNCT")
    assert mapped("have/V not/R gone/P", table, "upos").upos[0] == "AUX"
    assert mapped("have/V ,/, gone/P", table, "upos").upos[0] == "VERB"
    assert mapped("get/V gone/P", table, "upos").upos[0] == "VERB"


def test_a_hybrid_gives_both_languages_the_same_tag():
    danish, swedish = (
        mapped("bil/NCCSU==I", "parole", "parole+suc"),
        mapped("bil/NN|UTR|SIN|IND|NOM", "suc", "parole+suc"),
    )
    assert danish == swedish
    assert danish.xpos == ("NOUN|Definite=Ind|Gender=Com|Number=Sing",)
    assert map_tags([danish], "parole+suc", "penn").sentences[0].xpos == ("NN",)


def test_a_hybrid_of_samples_keeps_only_what_both_use():
    english = used_inventory(load_tag_set("penn"), [tagged("cat/NN")])
    swedish = used_inventory(load_tag_set("suc"), [tagged("bilar/NN|UTR|PLU|IND|NOM")])
    hybrid = Hybrid("penn+suc", english, swedish)
    assert mapped("cat/NN", "penn", hybrid).xpos == ("NOUN",)


def test_unknown_tags_are_counted_and_kept():
    result = map_tags([tagged("a/ZZ b/NN c/YY d/YY")], "penn", "suc")
    assert list(result.unknown.items()) == [("YY", 2), ("ZZ", 1)]
    assert (result.sentences[0].xpos[0], result.sentences[0].upos[0]) == ("ZZ", "X")


@pytest.mark.parametrize("name", ["penn", "parole", "suc", "mamba"])
def test_every_meaning_of_a_driver_survives_writing_and_reading(name):
    driver = load_tag_set(name)
    rows = parse_table(driver.table, name)
    for row in rows:
        word, lemma = (min(row.conditions.get(kind, ["w"])) for kind in ("word", "lemma"))
        _, tag = driver.encode(row.meaning, word, lemma)
        assert row.meaning in [other.meaning for other in rows if other.tag == tag], row


def test_tag_sets_are_recognised():
    found = [recognise_tag_set([tagged(text)]) for text in ("a/NN", "a/SP", "a/PP", "a/NOUN", "a/subst")]
    assert [one and one.name for one in found] == ["penn", "parole", "suc", "upos", None]


@pytest.mark.parametrize(("file", "name"), [("da.ddt.conll", "parole"), ("sv.dev.conllu", "suc")])
def test_the_drivers_know_real_treebanks(shared, file, name):
    trees = read_dependencies(shared / "data" / "danish-swedish" / file)
    assert map_tags(trees, name, "upos").unknown == {}


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("N NOUN\nV", 2, "has no class"),
        ("N noun", 1, "not a class"),
        ("N NOUN plural", 1, "not a feature"),
        ("N NOUN Case=Gen|Case=Nom", 1, "one feature twice"),
        ("N NOUN _ after=DET", 1, "not a condition"),
        ("N NOUN _ next=det", 1, "neither a class nor a feature"),
        ("N NOUN _ word=a word=b", 1, "given twice"),
        ("# nouns\nN NOUN\nN VERB", 3, "line 2 already takes every N"),
        ("V VERB\nN NOUN _ word=a", 2, "needs a line without conditions"),
        ("# nothing", 0, "no tags"),
    ],
)
def test_a_bad_table_is_refused_with_line_and_cause(table, line, cause):
    with pytest.raises(FormatError) as caught:
        own(table)
    (problem,) = caught.value.problems
    assert (problem.file, problem.line) == ("own.txt", line)
    assert cause in problem.message


def test_a_table_may_come_from_a_spreadsheet():
    table = own("\ufeff# comment\r\n#\tSYM\t_\r\nN\tNOUN\t\t\r\n")
    assert mapped("£/# cat/N", table, "upos").upos == ("SYM", "NOUN")


def test_a_wrong_name_is_answered_with_the_built_in_ones():
    with pytest.raises(HetconvError, match=r"pen: no such table.*penn"):
        load_tag_set("pen+suc")


def test_a_draft_is_a_table_that_adds_the_unknown_tags():
    sentences, penn = [tagged("a/NN b/NN X/ZZ")], load_tag_set("penn")
    uses = tag_uses(sentences, penn, load_tag_set("parole"))
    assert [(use.tag, use.words, use.written[:2]) for use in uses] == [("ZZ", 1, ""), ("NN", 2, "NC")]
    result = map_tags(sentences, own(draft_table(sentences, penn).replace("ZZ  X", "ZZ  ADV")), "upos")
    assert (result.sentences[0].upos, result.unknown) == (("NOUN", "NOUN", "ADV"), {})


def test_penn_to_is_a_preposition_before_a_noun_phrase():
    assert mapped("to/TO go/VB to/TO town/NN", "penn", "upos").upos == ("PART", "VERB", "ADP", "NOUN")


def test_parole_is_also_read_as_conll_2006_spells_it():
    spellings = {
        "PP1CPU-[YN]U": (
            "os",
            "PP",
            "person=1|gender=common|number=plur|case=unmarked|reflexive=yes/no|register=unmarked",
        ),
        "VADR=----A-": ("kan", "VA", "mood=indic|tense=present|voice=active"),
        "ANC[CN][SP]G=[DI]U": (
            "ældres",
            "AN",
            "degree=comp|gender=common/neuter|number=sing/plur|case=gen|def=def/indef|transcat=unmarked",
        ),
        "NCNSU==D": ("huset", "NC", "gender=neuter|number=sing|case=unmarked|def=def"),
        "NP--U==-": ("Ada", "NP", "case=unmarked"),
        "RGU": ("ikke", "RG", "degree=unmarked"),
        "U=": ("at", "U", "_"),
        "XP": (".", "XP", "_"),
    }
    words, tags, feats = zip(*spellings.values(), strict=True)
    sentence = Sentence(words=words, xpos=tags, feats=feats)
    (found,) = map_tags([sentence], recognise_tag_set([sentence]), "parole").sentences
    assert (found.xpos, found.upos[1]) == (tuple(spellings), "AUX")

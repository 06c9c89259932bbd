"""The Penn tag set, which many phrase treebanks have in place of UPOS."""

from hetconv.evaluate.styles.words import Token, WordClass

_TAGS = {
    "ADJ": "JJ JJR JJS AFX",
    "ADP": "IN",
    "ADV": "RB RBR RBS WRB RP",
    "AUX": "MD",
    "CCONJ": "CC",
    "DET": "DT PDT",
    "INTJ": "UH",
    "NOUN": "NN NNS",
    "NUM": "CD",
    "PART": "TO POS",
    "PRON": "PRP PRP$ WP WP$ WDT EX",
    "PROPN": "NNP NNPS",
    "PUNCT": ". , : `` '' ( ) -LRB- -RRB- HYPH NFP",
    "SYM": "SYM $ #",
    "VERB": "VB VBD VBG VBN VBP VBZ",
}
_CLASSES = {tag: name for name, tags in _TAGS.items() for tag in tags.split()}
PENN_TAGS = frozenset(_CLASSES)
#: The tag of a genitive ending that is a word of its own.
GENITIVE_CLITIC = "POS"
#: The tag of a hyphen that was split from its word.
HYPHEN = "HYPH"

# Penn's verb tags and IN each cover two classes, which only the words tell apart.
COPULAS = frozenset({"be", "am", "is", "are", "was", "were", "been", "being", '"s', '"re', '"m'})
_AUXILIARIES = COPULAS | {"have", "has", "had", "having", '"ve', '"d', "do", "does", "did"}
_SUBORDINATORS = frozenset({"that", "if", "whether", "because", "although", "though", "while", "unless"})


def penn_class(token: Token) -> WordClass:
    name = _CLASSES.get(token.fine, "X")
    if name == "VERB" and token.form in _AUXILIARIES:
        return WordClass("AUX")
    if name == "ADP" and token.form in _SUBORDINATORS:
        return WordClass("SCONJ")
    return WordClass(name, token.is_genitive)

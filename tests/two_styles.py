"""Small dependency treebanks in two styles, cut from the sample."""

from dataclasses import replace

from hetconv.formats.conll.writer import format_sentence


def prepositions_first(tree):
    """The tree in a style where a preposition heads its noun."""
    heads, relations = list(tree.heads), list(tree.relations)
    for word, noun in enumerate(tree.heads, 1):
        if tree.relations[word - 1] == "case" and relations[noun - 1] != "pobj":
            heads[word - 1], relations[word - 1] = heads[noun - 1], relations[noun - 1]
            heads[noun - 1], relations[noun - 1] = word, "pobj"
    return replace(tree, heads=tuple(heads), relations=tuple(relations))


def cut(sample):
    """By file name. `a` and `b` share no sentence, and the two test files have the same ones."""
    trees = [tree for tree in sample.source if len(tree) <= 25]
    test = trees[0::5]
    return {
        "a.conllu": trees[1::5],
        "b.conllu": list(map(prepositions_first, trees[2::5])),
        "a.test.conllu": test,
        "b.test.conllu": list(map(prepositions_first, test)),
        "dev.conllu": trees[3::5],
        "text.conllu": trees[4::5],
    }


def conllu(trees):
    return "".join(map(format_sentence, trees)).encode()

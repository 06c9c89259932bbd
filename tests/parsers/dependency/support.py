from dataclasses import replace

from hetconv import DependencySettings, Sentence, score_dependencies

QUICK = DependencySettings(passes=3)


def in_other_style(tree):
    """Adpositions and determiners head their nouns, and every relation has another name."""
    heads = list(tree.heads)
    for relation in ("case", "det"):
        for word, noun in enumerate(tree.heads, 1):
            if tree.relations[word - 1] == relation:
                heads[word - 1], heads[noun - 1] = heads[noun - 1], word
    return replace(tree, heads=tuple(heads), relations=tuple(map(str.upper, tree.relations)), raw="")


def untagged(tree):
    return Sentence(words=tree.words)


def uas(gold, trees):
    return score_dependencies(gold, trees).uas


def relations_of(trees):
    return {relation for tree in trees for relation in tree.relations}

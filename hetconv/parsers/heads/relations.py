"""Names the relation of each word to its head, with or without a phrase tree to go by."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from hetconv.learn.features import NONE, Table, hash_text, make_items, split_templates
from hetconv.learn.kernels import Floats, Ints, Records
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import link_dependents
from hetconv.parsers.core.phrase_nodes import Nodes, node_table
from hetconv.parsers.heads.head_children import HeadWords
from hetconv.trees.dependency import BLANK

_RECIPE = Recipe(width=64, passes=4, damping=0.1, min_count=3)

WORD_TEMPLATES = split_templates("""
    word.word; word.tag; word.suffix; word.shape; head.word; head.tag; grand.tag; distance
    word.tag head.tag side; word.tag_start head.tag_start distance; word.word head.tag_start side
    word.tag_start head.word side; word.tag_end head.tag_end side
    word-1.tag; word+1.tag; word-1.word; word+1.word; head-1.tag; head+1.tag
    first.tag; first.word; last.tag; left.tag; left.word; right.tag; second.tag; second.word
    first.tag word.tag_start head.tag_start side; first.word head.tag_start
    previous.tag side; previous.word; next.tag side; next.word; previous.tag next.tag word.tag_start side
    head_first.tag; head_first.word; head_left.word; head_right.tag; head_right.word
""")

_PHRASE_TEMPLATES = split_templates("""
    top.label; top.category side; top.rule top.category; top.word; phrase.label; phrase.rule phrase.category
    top.label phrase.label side; top.label head.tag_start side; top.category word.tag phrase.category
    lowest.label; above.label; head_top.label; head_lowest.label; below_top.label top.category
    sister_before.label; sister_after.label; sister_before.word; sister_after.word
    top.category sister_before.category sister_after.category; as_percolated top.category
    top.label word.tag; top.label head_top.label side; top.label word.tag_start head.tag_start
    phrase.label lowest.label; top.label below_top.label; top.label sister_before.label
    top.label sister_after.label; top.label above.label; top.label top.word
    lowest.label word.tag head.tag_start; top.label head.word
""")

PhraseContext = tuple[Nodes, HeadWords]


@dataclass(frozen=True, eq=False)
class RelationLabeller:
    relations: tuple[str, ...]
    network: Network

    def __post_init__(self) -> None:
        if len(self.relations) != self.network.class_count:
            raise ValueError("the relations do not match their network")

    def label(
        self,
        corpus: Corpus,
        heads: Ints,
        phrases: PhraseContext | None = None,
        noise: np.random.Generator | None = None,
    ) -> Ints:
        """The column of hashed relations: the best ones or, with `noise`, drawn by their probabilities."""
        hashes = np.array([hash_text(relation) for relation in self.relations], np.int32)
        if len(hashes) == 1:
            return corpus.spread(hashes.repeat(len(corpus.rows)))
        logits = self.logits(corpus, heads, phrases)
        if noise is not None:
            logits -= np.log(noise.standard_exponential(logits.shape, dtype=np.float32) + 1e-20)
        return corpus.spread(hashes[logits.argmax(axis=1)])

    def logits(self, corpus: Corpus, heads: Ints, phrases: PhraseContext | None = None) -> Floats:
        """One row per word, one column per relation."""
        return self.network.logits(*_describe(corpus, heads, phrases))

    def names(self, corpus: Corpus) -> list[tuple[str, ...]]:
        """The relations in a corpus's column of hashes. One that this labeller does not know is "_"."""
        by_hash = {hash_text(relation): relation for relation in self.relations}
        return corpus.split(
            [by_hash.get(value, BLANK) for value in corpus.columns["relation"][corpus.rows].tolist()]
        )


def train_relation_labeller(
    corpus: Corpus,
    heads: Ints,
    relations: Sequence[Sequence[str]],
    phrases: PhraseContext | None,
    importance: Floats,
    rng: np.random.Generator,
    templates: tuple[str, ...] = WORD_TEMPLATES,
    recipe: Recipe = _RECIPE,
) -> RelationLabeller:
    names = tuple(Counter(chain.from_iterable(relations)))
    numbers = {name: number for number, name in enumerate(names)}
    answers = np.array([numbers[name] for name in chain.from_iterable(relations)], np.int32)
    examples = Examples(
        *_describe(corpus, heads, phrases), answers, importance[corpus.sentence_of(corpus.rows)]
    )
    templates += _PHRASE_TEMPLATES if phrases else ()
    if len(names) == 1:
        # An unlabelled treebank: there is nothing to learn.
        templates = templates[:1]
    return RelationLabeller(names, train_network(templates, [examples], len(names), recipe, rng, jobs=1))


def _describe(corpus: Corpus, heads: Ints, phrases: PhraseContext | None) -> tuple[Records, Table]:
    links = link_dependents(heads)
    word = corpus.rows
    head = heads[word]
    distance = np.where(head == NONE, 0, np.clip(head - word, -6, 6))
    fields = {
        "word": word,
        "head": head,
        "grand": heads[head],
        "side": np.sign(distance),
        "distance": distance,
        "first": links.first_dependent[word],
        "second": links.next_sibling[links.first_dependent[word]],
        "last": links.last_dependent[word],
        "left": links.nearest_left[word],
        "right": links.nearest_right[word],
        "previous": links.previous_sibling[word],
        "next": links.next_sibling[word],
        "head_first": links.first_dependent[head],
        "head_left": links.nearest_left[head],
        "head_right": links.nearest_right[head],
    }
    if phrases is None:
        return make_items(**fields), corpus.columns
    nodes, head_words = phrases
    top = head_words.top[word]
    fields |= {
        "top": top,
        "below_top": nodes.last_child[top],
        "phrase": nodes.parent[top],
        "above": nodes.parent[nodes.parent[top]],
        "lowest": nodes.parent[word],
        "head_top": head_words.top[head],
        "head_lowest": nodes.parent[head],
        "sister_before": nodes.previous[top],
        "sister_after": nodes.next[top],
        "as_percolated": (head_words.head[word] == head).astype(np.int32),
    }
    return make_items(**fields), node_table(corpus, nodes)

"""Converts the other way: from phrase trees to dependency trees."""

from collections.abc import Sequence

import numpy as np

from hetconv.convert.back_translation import Reader, train_reader
from hetconv.convert.converter import Converter
from hetconv.convert.settings import Settings
from hetconv.convert.training import (
    encode_source,
    parse_corpus,
    sample_source,
    train_converter,
    without_finish_hint,
)
from hetconv.errors import HetconvError
from hetconv.learn.kernels import announce_compiling
from hetconv.learn.parallel import map_in_threads, one_blas_thread
from hetconv.parsers.core.corpus import in_batches
from hetconv.parsers.core.treebank import encode_trees
from hetconv.parsers.core.whole_trees import whole_nodes
from hetconv.parsers.heads.dependency_style import DependencyStyle
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.head_tables import unused_labels
from hetconv.trees.phrase import Tree

_BATCH_WORDS = 5000
#: The scheme of a larger treebank is learned from this many of its trees.
_MAX_TRAINING_TREES = 5000


def to_dependencies(
    trees: Sequence[Tree],
    *,
    source: Sequence[DependencyTree] | None = None,
    converter: Converter | None = None,
    head_table: str | None = None,
    ids: Sequence[str] = (),
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> list[DependencyTree]:
    """One dependency tree for each phrase tree, with its words, its tags as XPOS, and its entry in `ids`.

    Give one of three: a `source` whose style to learn, a `converter` that has learned one, or a `head_table`
    ("english", "chinese" or a table's text). The first two give relations too, if the source has them.
    """
    if [source, converter, head_table].count(None) != 2:
        raise HetconvError("Give exactly one of source, converter and head_table.")
    if ids and len(ids) != len(trees):
        raise HetconvError(f"There are {len(trees)} trees but {len(ids)} ids.")
    for number, tree in enumerate(trees, 1):
        if not tree.words():
            raise HetconvError(f"Tree {number} has only empty elements and no words.")
    if not trees:
        return []

    if source is not None:
        style, labeller = _learn_reader(source, trees, seed, jobs, progress)
    elif converter is not None:
        style, labeller = converter.style, converter.relation_labeller
    else:
        if warning := unused_labels(head_table or "", trees):
            progress.note(warning)
        style, labeller = DependencyStyle(head_table=head_table or ""), None

    def convert_batch(numbers: list[int]) -> list[DependencyTree]:
        treebank = encode_trees([trees[number] for number in numbers])
        corpus = treebank.corpus
        nodes = whole_nodes(corpus, treebank.phrases)
        heads, head_words = style.read(corpus, nodes)
        relations: list[tuple[str, ...]] = [()] * len(numbers)
        if labeller is not None:
            # A converter's labeller was trained without phrases.
            hashes = labeller.label(corpus, heads, (nodes, head_words) if converter is None else None)
            relations = labeller.names(corpus.with_columns(relation=hashes))
        return [
            DependencyTree(
                words=trees[number].words(),
                xpos=trees[number].tags(),
                heads=its_heads,
                relations=its_relations,
                sent_id=ids[number] if ids else "",
            )
            for number, its_heads, its_relations in zip(
                numbers, corpus.head_numbers(heads), relations, strict=True
            )
        ]

    progress.start("Finding the dependencies", len(trees))
    batches = in_batches(range(len(trees)), lambda number: len(trees[number].words()), _BATCH_WORDS)
    found: list[DependencyTree] = []
    with announce_compiling(progress), one_blas_thread():
        for batch in map_in_threads(convert_batch, batches, jobs):
            progress.advance(len(batch))
            found += batch
    return found


def _learn_reader(
    source: Sequence[DependencyTree], trees: Sequence[Tree], seed: int, jobs: int | None, progress: Progress
) -> Reader:
    """Convert the source into the trees' scheme, and learn from those pairs to go back."""
    settings = Settings(seed=seed)
    rng = np.random.default_rng(seed)
    target = [trees[number] for number in np.sort(rng.permutation(len(trees))[:_MAX_TRAINING_TREES])]
    source = sample_source(source, rng)
    converter = train_converter(source, target, settings, jobs=jobs, progress=without_finish_hint(progress))
    progress.start("Learning the source's style")
    with announce_compiling(progress), one_blas_thread():
        tagged, _ = converter.encode(source, converter.fit(source))
        encoded = encode_source(source, tagged)
        return train_reader(encoded, parse_corpus(converter.phrase_model, encoded.corpus, jobs), rng)

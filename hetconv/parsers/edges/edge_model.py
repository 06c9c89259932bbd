"""Makes skeletons whole: gives each node its true parent, and the edge to that its label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hetconv.learn.kernels import Floats, Ints
from hetconv.learn.network_training import Recipe
from hetconv.learn.parallel import both
from hetconv.learn.ranker import Ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.decode import EdgeConfidence, Parses
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.whole_trees import Skeletons, in_parts
from hetconv.parsers.edges.edge_labels import EdgeLabeller, train_edge_labeller
from hetconv.parsers.edges.reattachment import Attached, Mask, reattach, train_reattachment, with_given
from hetconv.trees.edges import Edges


@dataclass(frozen=True, eq=False)
class EdgeModel:
    """A part is None if the treebank gave it nothing to learn."""

    reattachment: Ranker | None
    labeller: EdgeLabeller | None

    def complete(
        self,
        parses: Parses,
        given: Ints | None = None,
        mask: Mask | None = None,
        fixed: Sequence[str | None] = (),
    ) -> Parses:
        """See `reattach` and `EdgeLabeller.label`. A phrase's confidence becomes that of all its words."""
        skeletons = Skeletons(parses.corpus, parses.phrases)
        rows, (parents, chances, complete) = skeletons.rows, self.attach(skeletons, given, mask)
        labels = [label or "" for label in fixed] or [""] * len(rows)
        label_chances = np.ones(len(rows), np.float32)
        if self.labeller is not None:
            labels, label_chances = self.labeller.label(skeletons.view(parents), rows, fixed)
        numbers = skeletons.number[parents[rows]].tolist()
        edges = list(map(Edges, skeletons.split(numbers), skeletons.split(labels)))
        phrases = replace(parses.phrases, edges=edges)
        return parses._replace(
            phrases=phrases,
            confidence=parses.confidence * complete[len(complete) - len(parses.confidence) :],
            table=parses.table and replace(parses.table, phrases=phrases),
            edge_confidence=EdgeConfidence(skeletons.offsets, chances[rows], label_chances),
        )

    def attach(self, skeletons: Skeletons, given: Ints | None = None, mask: Mask | None = None) -> Attached:
        if self.reattachment is not None:
            return reattach(self.reattachment, skeletons, given, mask)
        old = skeletons.nodes.parent
        sure = np.ones(len(old), np.float32)
        return Attached(old if given is None else with_given(old, given), sure, sure)


def train_edge_model(
    views: Sequence[Corpus],
    phrases: Phrases,
    importance: Floats,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> EdgeModel | None:
    """None for a treebank that brackets describe in full."""
    if phrases.edges is None:
        return None
    parts, (ranker_rng, labeller_rng) = in_parts(views, phrases, importance), rng.spawn(2)
    return EdgeModel(
        *both(
            lambda: train_reattachment(parts, recipe.passes, ranker_rng),
            lambda: train_edge_labeller(parts, recipe, labeller_rng, jobs),
            jobs,
        )
    )

"""Self-training on unlabelled text (Niu, Wang and Wu 2009, section 4.3)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hetconv.convert.scoring import score_parser
from hetconv.errors import HetconvError
from hetconv.evaluate.parameters import COLLINS
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.constituency.training import train_parser
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import SILENT, Progress
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree


def self_train(
    treebanks: Sequence[Sequence[Tree]],
    text: Iterable[Sentence],
    settings: ParserSettings | None = None,
    self_training: SelfTraining | None = None,
    *,
    development: Sequence[Tree] = (),
    names: Sequence[str] = (),
    text_name: str = "",
    start: PhraseParser | None = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> PhraseParser:
    """Parse the text, and train a new parser on the treebanks and those parses.

    `start` parses the text, with its reranker if it has one. Without it, a parser is first trained on the
    treebanks. The new reranker learns from the first treebank's lists alone.

    With `development` trees, the first parser is returned unless the new one does better on them.
    """
    settings, self_training = settings or ParserSettings(), self_training or SelfTraining()
    weights = settings.weights or (1.0,) * len(treebanks)
    if len(weights) != len(treebanks):
        raise HetconvError(f"There are {len(treebanks)} treebanks but {len(weights)} weights.")
    sentences = usable_sentences(text, self_training)
    start = start or train_parser(treebanks, settings, names=names, jobs=jobs, progress=progress)
    parsed = start.parse(sentences, jobs=jobs, progress=progress)

    weights = tuple(self_training.labelled_weight * weight / min(weights) for weight in weights)
    # A long text can still outweigh the treebanks.
    labelled = sum(weight * len(trees) for weight, trees in zip(weights, treebanks, strict=True))
    progress.note(
        f"Parsed {len(parsed):,} sentences of {self_training.min_words} to {self_training.max_words} words. "
        f"They will be {len(parsed) / (len(parsed) + labelled):.0%} of the weight in training."
    )
    trained = train_parser(
        [*treebanks, parsed],
        replace(settings, weights=(*weights, 1.0)),
        names=[*(names or [""] * len(treebanks)), text_name or "self-training text"],
        jobs=jobs,
        progress=progress,
    )
    if not development:
        return trained
    before, after = (score_parser(one, development, COLLINS, jobs, progress).f1 for one in (start, trained))
    progress.note(f"Development F1 is {before:.2f} before self-training, and {after:.2f} after.")
    if after <= before:
        progress.note("Self-training did not help, so the first parser is kept.")
    return trained if after > before else start


def usable_sentences(text: Iterable[Sentence], self_training: SelfTraining) -> list[Sentence]:
    least, most = self_training.min_words, self_training.max_words
    sentences = [sentence for sentence in text if least <= len(sentence) <= most]
    if not sentences:
        raise HetconvError(f"The text for self-training has no sentence of {least} to {most} words.")
    return sentences

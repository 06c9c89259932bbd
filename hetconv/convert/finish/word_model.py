"""All that is learned about single words: their tags, splits and joins before a conversion, lemmas after."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.finish.hyphens import find_hyphens
from hetconv.convert.finish.lemmas import Lemmatiser, train_lemmatiser
from hetconv.convert.finish.marks import WORDS, Mark
from hetconv.convert.finish.word_examples import target_examples
from hetconv.convert.finish.words import MIN_EXAMPLES, Retokenised, Retokeniser, train_retokeniser
from hetconv.convert.settings import Settings
from hetconv.parsers.tagging.tag_bridge import TagSet
from hetconv.parsers.tagging.tag_rules import ALL, TagRules, TagVerdict
from hetconv.progress import Progress
from hetconv.trees.alignment import aligned
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import Change, source_words

Corrections = Sequence[tuple[DependencyTree, Tree]]


@dataclass(frozen=True, eq=False, kw_only=True)
class WordModel:
    """A part is None if there was nothing to learn. With none at all, it leaves every word as it is."""

    tag_rules: TagRules | None = None
    retokeniser: Retokeniser | None = None
    lemmatiser: Lemmatiser | None = None
    has_ids: bool = False

    def judge(self, sample: Sequence[DependencyTree], tag_set: TagSet) -> TagVerdict:
        if self.tag_rules is None:
            return TagVerdict(tag_set.find_column(sample))
        return self.tag_rules.judge(sample, tag_set)

    def prepare(self, sentences: Sequence[DependencyTree], verdict: TagVerdict) -> list[Retokenised]:
        """The sentences with the target's words, and only with such tags as the target has."""
        sentences = list(map(verdict.apply, sentences))
        if self.retokeniser is None:
            return [Retokenised(sentence, [], 1.0) for sentence in sentences]
        return self.retokeniser.retokenise(sentences, verdict.column)

    def complete(self, conversion: Conversion, prepared: Retokenised, tags: Sequence[str]) -> Conversion:
        """Adds the lemmas, the id and the doubt about the words to the conversion of a prepared sentence."""
        sentence, changes, probability, doubts = prepared
        if not (changes or probability < 1 or self.lemmatiser or self.has_ids):
            return conversion
        length = len(sentence) - sum(len(parts) - (end - start) for start, end, parts, _ in changes)
        return replace(
            conversion,
            p_finished=conversion.p_finished and conversion.p_finished * probability,
            marks=(*conversion.marks, *(_mark(word, chance, changes) for word, chance in doubts)),
            _lemmas=self.lemmatiser.lemmas(sentence, tags) if self.lemmatiser else (),
            _source_words=source_words(length, changes) if changes else (),
            _has_id=self.has_ids,
        )

    def retrained(
        self,
        source: Sequence[DependencyTree],
        target: Sequence[Tree],
        corrections: Corrections,
        verdict: TagVerdict,
        seed: int,
        progress: Progress,
    ) -> "WordModel":
        """The corrections' sentences have their words as the source has them."""
        rng = np.random.default_rng([seed, 2])
        pairs = [(verdict.apply(sentence), tree) for sentence, tree in corrections]
        tagged = list(map(verdict.apply, source))
        return replace(
            self,
            retokeniser=train_retokeniser(tagged, target, verdict.column, rng, pairs, progress),
            lemmatiser=train_lemmatiser(target, [(aligned(*pair), pair[1]) for pair in corrections]),
            has_ids=any(tree.attributes.header.id for tree in target),
        )


def _mark(word: int, probability: float, changes: Sequence[Change]) -> Mark:
    """On the first word that comes from this one of the source."""
    word = next((start for start, end, _, _ in changes if start <= word < end), word)
    word += sum(len(parts) - (end - start) for start, end, parts, _ in changes if end <= word)
    return Mark(WORDS, word, word + 1, "", probability)


def train_word_model(
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    tag_set: TagSet,
    settings: Settings,
    progress: Progress,
) -> tuple[WordModel | None, TagVerdict]:
    """None unless the settings ask for more than the source's words with all of its tags or none."""
    if not (settings.finish or settings.keep_tags or settings.retag):
        return None, TagVerdict(tag_set.find_column(source))
    rules = TagRules(keep=tuple(settings.keep_tags.split()), retag=tuple(settings.retag.split()))
    given = {ALL}.union(*(one.upos + one.xpos for one in source))
    if unknown := [tag for tag in rules.keep + rules.retag if tag not in given]:
        progress.warn(
            f"No word of the source is tagged {' or '.join(unknown)}, so that choice has no effect."
        )
    rules, verdict = rules.trained(source, tag_set, target)
    model = WordModel(tag_rules=rules)
    return model.retrained(
        source, target, (), verdict, settings.seed, progress
    ) if settings.finish else model, verdict


def has_words_to_finish(source: Sequence[DependencyTree], target: Sequence[Tree]) -> bool:
    changes = sum(len(one.splits) + len(one.joins) for one in target_examples(target, source))
    hyphens = find_hyphens([one.words for one in source], [tree.words() for tree in target])
    return changes >= MIN_EXAMPLES or any(hyphens) or train_lemmatiser(target) is not None

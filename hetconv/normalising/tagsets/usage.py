"""What becomes of each tag of a treebank, and a table to start one's own from."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hetconv.normalising.tagsets.driver import Driver
from hetconv.normalising.tagsets.space import Meaning, TagSet
from hetconv.trees.dependency import Sentence

_EXAMPLES = 3
_ADVICE = "# Each line: tag, class, features, conditions. Put a UPOS class for each X, and features for _."


class TagUse(NamedTuple):
    """One reading of a tag. Conditions can give a tag several."""

    tag: str
    #: None if the tag is unknown.
    meaning: Meaning | None
    #: Its tag in the target, if that has tags of its own.
    written: str
    words: int
    examples: tuple[str, ...]


def tag_uses(
    sentences: Sequence[Sentence], source: TagSet | None, target: TagSet | None = None
) -> list[TagUse]:
    """The unknown tags first, then the commonest. Without a `source`, every tag is unknown."""
    found: dict[tuple[str, Meaning | None, str], Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        tags = source.tags_of(sentence) if source else sentence.tags
        meanings = source.decode(sentence) if source else [None] * len(sentence)
        for tag, meaning, word, lemma in zip(tags, meanings, sentence.words, sentence.lemmas, strict=True):
            written = target.encode(meaning, word, lemma)[1] if target and meaning else None
            found[tag, meaning, written or ""][word] += 1
    uses = (
        TagUse(*key, words.total(), tuple(word for word, _ in words.most_common(_EXAMPLES)))
        for key, words in found.items()
    )
    return sorted(uses, key=lambda use: (use.meaning is not None, -use.words))


def draft_table(sentences: Sequence[Sentence], source: TagSet | None) -> str:
    """The source's table, if it has one, under a line for each tag that is not in it."""
    driver = source if isinstance(source, Driver) else None
    lines = [
        f"# {use.words:,} such as: {' '.join(use.examples)}\n{use.tag}  X  _\n"
        for use in tag_uses(sentences, driver)
        if use.meaning is None
    ]
    return "\n".join([*([_ADVICE + "\n", *lines] if lines else []), *([driver.table] if driver else [])])

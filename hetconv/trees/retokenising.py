"""Splits and joins a sentence's words in one transaction, which repairs all that refers to them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from hetconv.trees.conllu import (
    EnhancedArc,
    Extras,
    MultiwordToken,
    NodeId,
    extras_of,
    multiword_tokens,
    with_extras,
)
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.words import plain_spelling

#: What treebanks write on both sides of a split (vatn$ $ið), and between joined words (í_gær).
SPLIT_MARKS, JOIN_MARKS = "$@+=~", "_ +=~"

_MARK = re.compile(f"[{re.escape(SPLIT_MARKS + JOIN_MARKS)}]")
_SPACING = ("SpaceAfter=", "SpacesAfter=")


class Part(NamedTuple):
    """A new word. What is left empty comes from the old words if this part is their head, else is blank."""

    form: str
    lemma: str = ""
    upos: str = ""
    xpos: str = ""
    feats: str = ""
    #: Its relation to the head part, unless it is that.
    relation: str = "dep"


class Change(NamedTuple):
    """The words `start` to `end - 1`, counted from 0, become `parts`: a split, a join, or both at once."""

    start: int
    end: int
    parts: tuple[Part, ...]
    #: Which part takes the old words' head and dependents. The other parts depend on it.
    head: int = 0


def retokenise(sentence: DependencyTree, changes: Sequence[Change], *, extras: bool = True) -> DependencyTree:
    """The sentence with these changes, which come in order. Joined words keep the head of their topmost.

    Without `extras` it loses its comments, tokens, DEPS and MISC, whose repair takes most of the time.
    """
    if not changes:
        return sentence
    # The new number of each old one, and that of the last of its parts.
    numbers, lasts = [0], [0]
    for start, end, parts, head in changes:
        if not (len(numbers) <= start + 1 <= end <= len(sentence) and 0 <= head < len(parts)):
            raise ValueError(f"the change of words {start} to {end} is out of order or empty")
        kept = range(lasts[-1] + 1, lasts[-1] + 2 + start - len(lasts))
        numbers += *kept, *[kept.stop + head] * (end - start)
        lasts += *kept, *[kept.stop + len(parts) - 1] * (end - start)
    kept = range(lasts[-1] + 1, lasts[-1] + 2 + len(sentence) - len(lasts))
    numbers += kept
    lasts += kept

    old = sentence.words, sentence.lemmas, sentence.upos, sentence.xpos, sentence.feats, sentence.relations
    columns, heads = list(map(list, old)), list(map(numbers.__getitem__, sentence.heads))
    for start, end, parts, head in reversed(changes):
        top = topmost(sentence, start, end)
        heads[start:end] = [heads[top] if at == head else numbers[start + 1] for at in range(len(parts))]
        for place, column in enumerate(columns):
            column[start:end] = [part[place] or BLANK for part in parts]
            if parts[head][place] == "" or column is columns[-1]:
                column[start + head] = old[place][top]
        if end > start + 1 and not parts[head].lemma:
            lemmas = sentence.lemmas[start:end]
            columns[1][start + head] = BLANK if BLANK in lemmas else " ".join(lemmas)
        if sentence.relations[top] == BLANK:
            columns[-1][start : start + len(parts)] = [BLANK] * len(parts)
    words, lemmas, upos, xpos, feats, relations = map(tuple, columns)
    changed = DependencyTree(
        words=words,
        lemmas=lemmas,
        upos=upos,
        xpos=xpos,
        feats=feats,
        heads=tuple(heads),
        relations=relations,
        sent_id=sentence.sent_id,
    )
    if not (extras and sentence.raw):
        return changed
    groups = _with_unchanged(sentence, changes)
    return with_extras(changed, _repaired(sentence, changed, groups, numbers, lasts))


def source_words(length: int, changes: Iterable[Change]) -> list[tuple[int, ...]]:
    """For each word of a sentence that had `length`, the old words that it came from, if it is new."""
    origins: list[tuple[int, ...]] = [()] * length
    for start, end, parts, _ in sorted(changes, reverse=True):
        origins[start:end] = [tuple(range(start, end))] * len(parts)
    return origins


def topmost(sentence: DependencyTree, start: int, end: int) -> int:
    """The first of the words `start` to `end - 1` that is nearest to the root."""

    def depth(word: int) -> int:
        steps = 0
        while sentence.heads[word]:
            word, steps = sentence.heads[word] - 1, steps + 1
        return steps

    return start if end == start + 1 else min(range(start, end), key=depth)


@lru_cache(maxsize=1 << 16)
def letters(word: str) -> str:
    """What stays the same however words are split and joined. A word of only marks keeps them."""
    return without_marks(word) or plain_spelling(word)


def without_marks(text: str) -> str:
    return _MARK.sub("", plain_spelling(text))


def align(sentence: DependencyTree, words: Sequence[str]) -> list[Change] | None:
    """The changes that give the sentence these words, or None if the letters differ.

    The longest part is the head. A multiword token's own form may stand for its words.
    """
    if sentence.words == tuple(words):
        return []
    tokens = {token.first - 1: token for token in multiword_tokens(sentence)}
    changes, start, first = [], 0, 0
    while start < len(sentence) and first < len(words):
        end, last = start + 1, first + 1
        old, new = letters(sentence.words[start]), letters(words[first])
        if old != new and start in tokens and letters(tokens[start].form) == new:
            end, old = tokens[start].last, new
        while old != new:
            if new.startswith(old) and end < len(sentence):
                old, end = old + letters(sentence.words[end]), end + 1
            elif old.startswith(new) and last < len(words):
                new, last = new + letters(words[last]), last + 1
            else:
                return None
        forms = tuple(words[first:last])
        if forms != sentence.words[start:end]:
            longest = max(forms, key=lambda form: len(letters(form)))
            changes.append(Change(start, end, tuple(map(Part, forms)), forms.index(longest)))
        start, first = end, last
    return changes if (start, first) == (len(sentence), len(words)) else None


def _with_unchanged(sentence: DependencyTree, changes: Sequence[Change]) -> list[Change]:
    groups: list[Change] = []
    position = 0
    for change in changes:
        groups += (Change(at, at + 1, (Part(sentence.words[at]),)) for at in range(position, change.start))
        groups.append(change)
        position = change.end
    return groups + [Change(at, at + 1, (Part(sentence.words[at]),)) for at in range(position, len(sentence))]


def _repaired(
    old: DependencyTree, new: DependencyTree, groups: list[Change], numbers: list[int], lasts: list[int]
) -> Extras:
    extras = extras_of(old)
    ids: dict[NodeId, NodeId] = {(word, 0): (number, 0) for word, number in enumerate(numbers)}
    empties: Counter[int] = Counter()
    for node in extras.empty_nodes:
        after = lasts[min(node.id[0], len(old))]
        empties[after] += 1
        ids[node.id] = after, empties[after]

    def moved(arcs: Iterable[EnhancedArc], owner: NodeId) -> tuple[EnhancedArc, ...]:
        kept = {EnhancedArc(ids[head], relation) for head, relation in arcs if ids.get(head, owner) != owner}
        return tuple(sorted(kept))

    deps: list[tuple[EnhancedArc, ...]] = []
    misc: list[tuple[str, ...]] = []
    for start, end, parts, head in groups:
        own = numbers[start + 1], 0
        for place in range(len(parts)):
            if place == head:
                deps.append(moved((arc for arcs in extras.deps[start:end] for arc in arcs), own))
                misc.append(_merged(extras.misc[start:end]))
            else:
                deps.append((EnhancedArc(own, new.relations[len(deps)]),) if any(extras.deps) else ())
                misc.append(())
    tokens = []
    for token in _new_tokens(old, extras, groups):
        first, last = lasts[token.first - 1] + 1, lasts[token.last]
        if first < last:
            tokens.append(token._replace(first=first, last=last))
            # Only a token says what follows it.
            misc[first - 1 : last] = (_without_spacing(items) for items in misc[first - 1 : last])
        else:
            misc[first - 1] = _merged([misc[first - 1], token.misc])
    nodes = (
        node._replace(id=ids[node.id], deps=moved(node.deps, ids[node.id])) for node in extras.empty_nodes
    )
    return replace(extras, tokens=tuple(tokens), empty_nodes=tuple(nodes), deps=tuple(deps), misc=tuple(misc))


def _new_tokens(old: DependencyTree, extras: Extras, groups: list[Change]) -> list[MultiwordToken]:
    """Over the old words: the old tokens and what is split, grown until no change crosses their edges."""
    given = {token.first: token for token in extras.tokens}
    inside = {word for token in extras.tokens for word in range(token.first, token.last)}
    tokens, first, is_split = [], 1, False
    for _, end, parts, _ in groups:
        is_split = is_split or len(parts) > 1
        if end in inside:
            continue
        if is_split or any(word in given for word in range(first, end + 1)):
            pieces, word = [], first
            while word <= end:
                spacing = tuple(item for item in extras.misc[word - 1] if item.startswith(_SPACING))
                pieces.append(
                    given.get(word) or MultiwordToken(word, word, old.words[word - 1], misc=spacing)
                )
                word = pieces[-1].last + 1
            text = "".join(piece.form + ("" if "SpaceAfter=No" in piece.misc else " ") for piece in pieces)
            misc = _merged([piece.misc for piece in pieces])
            tokens.append(MultiwordToken(first, end, text.rstrip(" "), pieces[0].feats, misc))
        first, is_split = end + 1, False
    return tokens


def _without_spacing(items: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(item for item in items if not item.startswith(_SPACING))


def _merged(miscs: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """The MISC of joined words: the last one's spacing, and under each other key all their values."""
    if len(miscs) == 1:
        return miscs[0]
    values: dict[str, dict[str, None]] = {}
    for items in (*map(_without_spacing, miscs[:-1]), miscs[-1]):
        for key, sign, value in (item.partition("=") for item in items):
            values.setdefault(key + sign, {})[value] = None
    return tuple(key + ",".join(each) for key, each in values.items())

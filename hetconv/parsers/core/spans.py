"""The spans that could be phrases, given a sentence's dependencies, and what is known about each.

A span's *tops* are its words whose heads lie outside it. A *leak* is a word outside the span that hangs
on a word of it that is not a top. A phrase nearly always has one top and no leak. Punctuation is
counted as neither, since treebanks attach it in many ways.
"""

import numpy as np

from hetconv.learn.features import NONE, bucket, extend_hash, record_type
from hetconv.learn.kernels import Ints, Records, kernel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import Links, link_dependents
from hetconv.parsers.core.limits import LONG_SENTENCE

#: Every span up to this length is a candidate.
_SHORT = 3
#: A longer one has at most this many tops and leaks together...
_MAX_FAULTS = 2
#: ...or no leak, and up to this many tops that all hang on one word.
_MAX_SIBLINGS = 12
#: In a long sentence, a candidate of more words than this is a whole subtree. A chain would have millions.
_LONG_SPAN = 60
#: How many kinds of candidate `_shape` tells apart.
SHAPES = 4**4 * 2
_INSIDE = 6
_OUTSIDE = 4

SPAN = record_type(
    """first last length is_sentence tops leaks top_marks leaked_marks
    head last_top parent grand side leak leak_head
    in_left in_left2 in_right in_right2 near_left near_right
    out_left out_left2 out_right out_right2
    first_piece last_piece before_piece after_piece head_previous head_next
    left_tags right_tags left_relations right_relations top_tags
    open_left open_right""",
    inside=_INSIDE,
    outside=_OUTSIDE,
)


def with_dependencies(corpus: Corpus, heads: Ints, relations: Ints) -> Corpus:
    """Add the columns that span features read. `relations` holds hashes."""
    links = link_dependents(heads)
    word, tag = corpus.columns["word"], corpus.columns["tag"]
    return corpus.with_columns(
        head=heads,
        relation=relations,
        head_tag=tag[heads],
        head_side=np.where(heads == NONE, 0, np.clip(heads - np.arange(len(heads), dtype=np.int32), -2, 2)),
        branches=(links.nearest_left != NONE) + 2 * (links.nearest_right != NONE).astype(np.int32),
        next_dependent_tag=tag[links.nearest_right],
        opener=word[links.first_dependent],
        opener_tag=tag[links.first_dependent],
        opener_relation=relations[links.first_dependent],
        closer_tag=tag[links.last_dependent],
        closer_relation=relations[links.last_dependent],
    )


def without_dependencies(corpus: Corpus) -> Corpus:
    """The same columns, for sentences that have no heads: every word hangs on the root."""
    nothing = np.zeros(corpus.size, np.int32)
    return with_dependencies(corpus, nothing, nothing)


def candidate_spans(corpus: Corpus) -> tuple[Ints, Ints, Ints]:
    """The first row, the end and the shape of each candidate, in order. Every whole sentence is one."""
    links = link_dependents(corpus.columns["head"])
    found = _find_candidates(corpus.starts, corpus.ends, links, corpus.columns["is_punctuation"])
    return found[:, 0].copy(), found[:, 1].copy(), found[:, 2].copy()


def describe_spans(corpus: Corpus, starts: Ints, ends: Ints) -> Records:
    columns = corpus.columns
    spans = np.zeros(len(starts), SPAN)
    spans["first"], spans["last"] = starts, ends - 1
    sentences = corpus.sentence_of(starts)
    spans["is_sentence"] = (starts == corpus.starts[sentences]) + 2 * (ends == corpus.ends[sentences])
    links = link_dependents(columns["head"])
    _describe_tops(spans, links, columns["is_punctuation"], columns["tag_start"])
    _describe_dependents(spans, links, columns["tag_start"], columns["relation"])
    return spans


@kernel
def _find_candidates(starts: Ints, ends: Ints, links: Links, punctuation: Ints) -> Ints:
    """Grows each span a word at a time, keeping its tops and each word's count of dependents outside."""
    heads = links.head
    found = np.empty((8 * len(heads), 3), np.int32)
    count = 0
    hanging = np.zeros(len(heads), np.int32)
    tops = np.empty(len(heads), np.int32)
    for sentence in range(len(starts)):
        length = ends[sentence] - starts[sentence]
        longest = _LONG_SPAN if length > LONG_SENTENCE else length
        subtree_ends = _subtree_ends(heads, starts[sentence], length if length > LONG_SENTENCE else 0)
        for start in range(starts[sentence], ends[sentence]):
            end = min(start + longest, ends[sentence])
            if length > LONG_SENTENCE:
                end = max(end, subtree_ends[start - starts[sentence]])
            if count + ends[sentence] - start > len(found):
                found = _grown(found, ends[sentence] - start)
            top_count = all_hanging = 0
            for word in range(start, end):
                hanging[word] = 0
                dependent = links.first_dependent[word]
                while dependent != NONE:
                    hanging[word] += not (start <= dependent < word or punctuation[dependent])
                    dependent = links.next_sibling[dependent]
                all_hanging += hanging[word]
                if not start <= heads[word] < word:
                    tops[top_count] = word
                    top_count += 1
                elif not punctuation[word]:
                    hanging[heads[word]] -= 1
                    all_hanging -= 1

                kept = real_tops = 0
                leaks, shared_head, are_siblings = all_hanging, NONE, True
                for place in range(top_count):
                    top = tops[place]
                    if heads[top] != word:
                        tops[kept] = top
                        kept += 1
                        leaks -= hanging[top]
                        if not punctuation[top]:
                            are_siblings &= real_tops == 0 or heads[top] == shared_head
                            real_tops, shared_head = real_tops + 1, heads[top]
                top_count = kept
                has_few_faults = real_tops + leaks <= _MAX_FAULTS or (are_siblings and leaks == 0)
                is_subtree = real_tops == 1 and all_hanging == 0
                if (
                    word - start < _SHORT
                    or (
                        has_few_faults
                        and top_count <= _MAX_SIBLINGS
                        and (word - start < longest or is_subtree)
                    )
                    or (start == starts[sentence] and word + 1 == ends[sentence])
                ):
                    found[count, 0], found[count, 1] = start, word + 1
                    marks = top_count - real_tops
                    found[count, 2] = _shape(word + 1 - start, real_tops, leaks, marks, are_siblings)
                    count += 1
    return found[:count]


@kernel
def _subtree_ends(heads: Ints, start: int, length: int) -> Ints:
    """For each word of a sentence, the row after the widest subtree that begins with it, or 0."""
    firsts, ends = np.arange(length), np.arange(length) + 1
    for word in range(length):
        above = heads[start + word]
        while above != NONE:
            firsts[above - start] = min(firsts[above - start], word)
            ends[above - start] = max(ends[above - start], word + 1)
            above = heads[above]
    found = np.zeros(length, np.int32)
    found[:1] = start + length
    for word in range(length):
        found[firsts[word]] = max(found[firsts[word]], start + ends[word])
    return found


@kernel
def _shape(length: int, tops: int, leaks: int, top_marks: int, are_siblings: bool) -> int:
    """A number below SHAPES, from four counts that each stop at 3, and a flag."""
    counts = ((min(length - 1, 3) * 4 + min(tops, 3)) * 4 + min(leaks, 3)) * 4 + min(top_marks, 3)
    return counts * 2 + are_siblings


@kernel
def _grown(matrix: Ints, extra: int) -> Ints:
    grown = np.empty((2 * len(matrix) + extra, matrix.shape[1]), np.int32)
    for row in range(len(matrix)):
        for column in range(matrix.shape[1]):
            grown[row, column] = matrix[row, column]
    return grown


@kernel
def _piece(word: int, heads: Ints, first: int, last: int, head: int) -> int:
    """The highest word above `word` that is reached within `first` to `last`, stopping below `head`."""
    while word != head and first <= heads[word] <= last and heads[word] != head:
        word = heads[word]
    return word


@kernel
def _describe_tops(spans: Records, links: Links, punctuation: Ints, tags: Ints) -> None:
    """How the span hangs in the tree. Its head is its first top that is not punctuation, if there is one."""
    heads = links.head
    for number in range(len(spans)):
        span = spans[number]
        first, last = span["first"], span["last"]
        head = NONE
        tops = leaks = top_marks = leaked_marks = 0
        for word in range(first, last + 1):
            if not first <= heads[word] <= last:
                if head == NONE or (tops == 0 and not punctuation[word]):
                    head = word
                span["top_tags"] = extend_hash(span["top_tags"], tags[word])
                if punctuation[word]:
                    top_marks += 1
                else:
                    tops += 1
                    span["last_top"] = word
            elif links.first_dependent[word] != NONE and (
                links.first_dependent[word] < first or links.last_dependent[word] > last
            ):
                dependent = links.first_dependent[word]
                while dependent != NONE:
                    if not first <= dependent <= last:
                        leaked_marks += punctuation[dependent]
                        leaks += 1 - punctuation[dependent]
                        if span["leak"] == NONE or punctuation[span["leak"]]:
                            span["leak"], span["leak_head"] = dependent, word
                    dependent = links.next_sibling[dependent]
        if span["last_top"] == head:
            span["last_top"] = NONE
        span["length"] = bucket(last + 1 - first)
        span["tops"], span["leaks"] = min(tops, 4), min(leaks, 3)
        span["top_marks"], span["leaked_marks"] = min(top_marks, 2), min(leaked_marks, 2)
        parent = heads[head]
        span["head"], span["parent"], span["grand"] = head, parent, heads[parent]
        if parent != NONE:
            span["side"] = max(parent - first, -2) if parent < first else min(parent - last, 2)
        span["head_previous"], span["head_next"] = links.previous_sibling[head], links.next_sibling[head]
        span["first_piece"] = _piece(first, heads, first, last, head)
        span["last_piece"] = _piece(last, heads, first, last, head)
        span["before_piece"] = _piece(first - 1, heads, 1, first - 1, parent)
        span["after_piece"] = _piece(last + 1, heads, last + 1, len(heads), parent)


@kernel
def _describe_dependents(spans: Records, links: Links, tags: Ints, relations: Ints) -> None:
    """The head's dependents: `in_` ones count from the span's edges inwards, `out_` ones outwards."""
    for number in range(len(spans)):
        span = spans[number]
        head = span["head"]
        inside = outside = 0
        dependent = links.first_dependent[head]
        while dependent != NONE:
            if span["first"] <= dependent <= span["last"]:
                if inside < _INSIDE:
                    span["inside"][inside] = dependent
                    inside += 1
            elif outside < _OUTSIDE:
                span["outside"][outside] = dependent
                outside += 1

            if dependent < span["first"]:
                span["out_left2"], span["out_left"] = span["out_left"], dependent
                span["open_left"] = min(span["open_left"] + 1, 2)
            elif dependent < head:
                if span["in_left"] == NONE:
                    span["in_left"] = dependent
                elif span["in_left2"] == NONE:
                    span["in_left2"] = dependent
                span["near_left"] = dependent
                span["left_tags"] = extend_hash(span["left_tags"], tags[dependent])
                span["left_relations"] = extend_hash(span["left_relations"], relations[dependent])
            elif dependent <= span["last"]:
                if span["near_right"] == NONE:
                    span["near_right"] = dependent
                span["in_right2"], span["in_right"] = span["in_right"], dependent
                span["right_tags"] = extend_hash(span["right_tags"], tags[dependent])
                span["right_relations"] = extend_hash(span["right_relations"], relations[dependent])
            else:
                if span["out_right"] == NONE:
                    span["out_right"] = dependent
                elif span["out_right2"] == NONE:
                    span["out_right2"] = dependent
                span["open_right"] = min(span["open_right"] + 1, 2)
            dependent = links.next_sibling[dependent]

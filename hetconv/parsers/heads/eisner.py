"""The best projective dependency tree under first-order scores (Eisner 1996)."""

import numpy as np

from hetconv.learn.kernels import Doubles, Ints, exact_kernel

#: The head of the one word that no other word governs.
ROOT = -1


@exact_kernel
def best_projective_tree(arcs: Doubles, roots: Doubles) -> Ints:
    """Each word's head, counted from 0, in the best tree with a single root.

    `arcs[h, d]` scores h as the head of d, and `roots[d]` scores d as the root. For a head h and another
    word e on either side, over the words from h to e:

        linked[h, e] = arcs[h, e] + max over neighbours (a, b) of  whole[h, a] + whole[e, b]
        whole[h, e]  = max over d of  linked[h, d] + whole[d, e],    and whole[h, h] = 0
    """
    size = len(roots)
    whole, linked = np.zeros((size, size)), np.zeros((size, size))
    whole_split, linked_split = np.zeros((size, size), np.int32), np.zeros((size, size), np.int32)
    for width in range(1, size):
        for left in range(size - width):
            right = left + width
            for head, edge, step in ((left, right, 1), (right, left, -1)):
                best = -np.inf
                for split in range(head, edge, step):
                    score = whole[head, split] + whole[edge, split + step]
                    if score > best:
                        best, linked_split[head, edge] = score, split
                linked[head, edge] = best + arcs[head, edge]
                best = -np.inf
                for split in range(head + step, edge + step, step):
                    score = linked[head, split] + whole[split, edge]
                    if score > best:
                        best, whole_split[head, edge] = score, split
                whole[head, edge] = best

    root, best = 0, -np.inf
    for word in range(size):
        score = roots[word] + whole[word, 0] + whole[word, size - 1]
        if score > best:
            root, best = word, score
    heads = np.full(size, ROOT, np.int32)
    pending = [(root, 0), (root, size - 1)]
    while pending:
        head, edge = pending.pop()
        if head != edge:
            dependent = int(whole_split[head, edge])
            split = int(linked_split[head, dependent])
            heads[dependent] = head
            pending.append((dependent, edge))
            pending.append((head, split))
            pending.append((dependent, split + (1 if head < dependent else -1)))
    return heads

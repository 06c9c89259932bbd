"""Brings a dependency treebank into another's style: proposes rewrites, and applies them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.evaluate.styles.classes import word_classes
from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.findings import Finding
from hetconv.evaluate.styles.remedies import convention_of, remedy
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.normalising.tagsets.mapping import MappedTags, map_tags, recognise_tag_set
from hetconv.normalising.tagsets.space import TagSet
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.rewrites.catalogue import CONVENTIONS, find_rewrites
from hetconv.trees.rewrites.draft import Rewrite

#: Conventions on which the report is silent, or too coarse. Their rewrites are tried on both treebanks.
_TRIED = (
    *("roots", "determiner-adjective", "adjective-noun", "names", "infinitive", "adverb-phrase"),
    *("extraposition", "conjuncts", "inner", "paired", "final"),
)
_TRIAL_SENTENCES = 1000
_READABLE_WORDS = 8
#: A tried rewrite must change this share of the arcs, and this many times its share in the sample.
_LEAST_SHARE, _LEAST_RATIO = 0.001, 2.0
#: The two shares must also be this many standard errors apart, or a small sample would mislead.
_LEAST_ERRORS = 3.0


@dataclass(frozen=True)
class Proposal:
    rewrite: Rewrite
    #: Why, as a sentence for the user.
    reason: str
    #: The style report's finding, if the proposal comes from one.
    finding: Finding | None = None

    @property
    def name(self) -> str:
        return self.rewrite.name


@dataclass(frozen=True)
class Change:
    """What one rewrite did."""

    name: str
    #: The number of words that got another head.
    arcs: int
    #: The places of the sentences that changed, from 0.
    sentences: tuple[int, ...]


@dataclass(frozen=True)
class Normalised:
    trees: list[DependencyTree]
    changes: tuple[Change, ...]
    #: How often each tag occurs that the tag set does not know.
    unknown_tags: Mapping[str, int]


class Preview(NamedTuple):
    """A sentence with its word classes for tags, as the rewrites see it."""

    #: Its place in the treebank, from 0.
    place: int
    before: DependencyTree
    after: DependencyTree


def normalise(
    trees: Sequence[DependencyTree],
    rewrites: Iterable[str],
    *,
    tag_set: TagSet | None = None,
    like: Sequence[DependencyTree] = (),
) -> Normalised:
    """Apply the named rewrites in the given order. Only heads and relations change.

    Word classes come from `tag_set`, else from a built-in one that fits, else by likeness to `like`.
    """
    chosen = find_rewrites(rewrites)
    classified = _classified(trees, tag_set, like)
    current, changes = classified.sentences, []
    for rewrite in chosen:
        current, change = _apply(rewrite, current)
        changes.append(change)
    pairs = zip(trees, current, strict=True)
    return Normalised(
        [replace(old, heads=new.heads, relations=new.relations) for old, new in pairs],
        tuple(changes),
        classified.unknown,
    )


def preview_rewrite(
    trees: Sequence[DependencyTree],
    rewrite: str,
    *,
    after: Iterable[str] = (),
    tag_set: TagSet | None = None,
    like: Sequence[DependencyTree] = (),
) -> Iterator[Preview]:
    """The sentences that `rewrite` changes `after` the others, those of a readable length first."""
    *earlier, last = find_rewrites([*after, rewrite])
    classified = _classified(trees, tag_set, like).sentences
    for at in sorted(range(len(trees)), key=lambda at: abs(len(trees[at]) - _READABLE_WORDS)):
        before = replace(classified[at], xpos=())
        for one in earlier:
            before = one.apply(before)
        if (changed := last.apply(before)) is not before:
            yield Preview(at, before, changed)


def propose_rewrites(
    trees: Sequence[DependencyTree], like: Sequence[DependencyTree], *, tag_set: TagSet | None = None
) -> list[Proposal]:
    """The rewrites that bring `trees` closer to the style of `like`, in the order in which to apply them."""
    if not trees or not like:
        raise HetconvError("To propose rewrites, both the treebank and the sample need some trees.")
    ours = _classified(trees, tag_set, like).sentences
    theirs = _classified(like, recognise_tag_set(like, [tag_set] if tag_set else []), ours).sentences
    report = compare_styles(Treebank.of(ours, "the treebank"), Treebank.of(theirs, "the sample"))
    findings = {convention_of(finding.question): finding for finding in report.differences}
    ours, theirs = (bank[:: len(bank) // _TRIAL_SENTENCES + 1] for bank in (ours, theirs))
    proposals = []
    for convention, choices in CONVENTIONS.items():
        finding = findings.get(convention)
        proposal = _by_trial(choices, ours, theirs, finding) if convention in _TRIED else None
        if proposal is None and finding and (rewrite := remedy(report, finding)):
            here, there = (usage.rate(finding.b.answer) for usage in (finding.a, finding.b))
            wording = finding.b.wordings[finding.b.answer]
            reason = (
                f"In the sample {wording} in {there:.0%} of the {finding.question.unit}, here in {here:.0%}."
            )
            proposal = Proposal(rewrite, reason, finding)
        if proposal:
            proposals.append(proposal)
            ours, _ = _apply(proposal.rewrite, ours)
    return proposals


def _by_trial(
    choices: Sequence[Rewrite],
    ours: Sequence[DependencyTree],
    theirs: Sequence[DependencyTree],
    finding: Finding | None,
) -> Proposal | None:
    """The sample's convention is the one whose rewrite changes it least."""
    there, rewrite = min(((_changed_share(one, theirs), one) for one in choices), key=lambda pair: pair[0])
    if len(choices) > 1 and not any(_changed_share(one, theirs) > there for one in choices):
        return None
    here = _changed_share(rewrite, ours)
    words_here, words_there = (sum(map(len, bank)) for bank in (ours, theirs))
    pooled = (here * words_here + there * words_there) / (words_here + words_there)
    error = (pooled / words_here + pooled / words_there) ** 0.5
    if here < max(_LEAST_SHARE, _LEAST_RATIO * there, there + _LEAST_ERRORS * error):
        return None
    return Proposal(
        rewrite, f"It would change {here:.1%} of the arcs here, and {there:.1%} in the sample.", finding
    )


def _changed_share(rewrite: Rewrite, trees: Sequence[DependencyTree]) -> float:
    return _apply(rewrite, trees)[1].arcs / sum(map(len, trees))


def _apply(rewrite: Rewrite, trees: Sequence[DependencyTree]) -> tuple[list[DependencyTree], Change]:
    rewritten = list(map(rewrite.apply, trees))
    changed = tuple(at for at, tree in enumerate(trees) if rewritten[at] is not tree)
    arcs = sum(
        old != new for at in changed for old, new in zip(trees[at].heads, rewritten[at].heads, strict=True)
    )
    return rewritten, Change(rewrite.name, arcs, changed)


def _classified(
    trees: Sequence[DependencyTree], tag_set: TagSet | None, reference: Sequence[DependencyTree]
) -> MappedTags[DependencyTree]:
    """The trees with UPOS and FEATS, which are all that rewrites know of words."""
    if not trees:
        return MappedTags([], {})
    if tag_set := tag_set or recognise_tag_set(trees):
        return map_tags(trees, tag_set, "upos")
    if known := recognise_tag_set(reference):
        reference = map_tags(reference, known, "upos").sentences
    classes = word_classes(trees, reference)
    if not classes.universal:
        raise HetconvError(
            "Rewrites need word classes, and no built-in tag set fits these tags. "
            "Describe them in a table (--tags), or give a treebank with UPOS to aim at (--like)."
        )
    estimated = [
        replace(
            tree,
            upos=tuple(one.name for one in row),
            feats=tuple("Case=Gen" if one.genitive else BLANK for one in row),
        )
        for tree, row in zip(trees, classes.sentences, strict=True)
    ]
    return MappedTags(estimated, {})

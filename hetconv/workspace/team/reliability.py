"""Agreement among any number of annotators: alpha, in all and by pairs, and the labels that they confuse."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, groupby
from typing import NamedTuple

from hetconv.evaluate.reliability import NO_PHRASE, Coding, Confusion, Unit, coding, nominal_alpha
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, CORRECTED, sql_list
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

#: Sentences. More than a team annotates twice, so that only new work is ever read.
_REMEMBERED = 50_000


class PairAgreement(NamedTuple):
    sentences: int
    alpha: float | None


@dataclass(frozen=True)
class TeamAgreement:
    """Over the sentences that two or more people have accepted or edited. Adjudications play no part."""

    sentences: int
    #: Krippendorff's alpha for labelled phrases: see `evaluate/reliability.py`. None if it is undefined.
    alpha: float | None
    #: Those who have a sentence in common, by their names in order.
    pairs: dict[tuple[str, str], PairAgreement]
    #: The numbers of the sentences that have each, the commonest first.
    confusions: dict[Confusion, list[int]]

    @property
    def annotators(self) -> list[str]:
        return sorted({name for pair in self.pairs for name in pair})

    def summary(self) -> str:
        """A sentence for a data statement."""
        if not self.sentences:
            return "No sentence was annotated by more than one person, so agreement was not measured."
        figure = "undefined" if self.alpha is None else f"{self.alpha:.3f}"
        return (
            f"Krippendorff's alpha (nominal, on labelled phrases) is {figure}, among "
            f"{len(self.annotators)} annotators, over {counted(self.sentences, 'sentence')} "
            "that two or more of them accepted or edited."
        )


def team_agreement(project: Project) -> TeamAgreement:
    sentences: Counter[tuple[str, ...]] = Counter()
    units: dict[tuple[str, ...], Counter[Unit]] = defaultdict(Counter)
    confusions: dict[Confusion, list[int]] = defaultdict(list)
    for number, names, trees in _shared_sentences(project):
        coded = _coding(trees)
        sentences[names] += 1
        units[names].update(coded.units)
        for confusion in coded.confusions:
            confusions[confusion].append(number)
    return TeamAgreement(
        sentences.total(),
        nominal_alpha(item for counts in units.values() for item in counts.items()),
        _pairs(sentences, units),
        dict(sorted(confusions.items(), key=lambda item: (-len(item[1]), item[0]))),
    )


def _shared_sentences(project: Project) -> Iterator[tuple[int, tuple[str, ...], tuple[str, ...]]]:
    """Each one's number, its annotators by name, and their stored trees."""
    with project.reading() as db:
        rows = db.execute(
            f"""SELECT number, v.annotator, tree FROM standings t CROSS JOIN sentences s ON s.id = t.sentence
            CROSS JOIN versions v ON v.sentence = t.sentence CROSS JOIN revisions r ON r.id = v.revision
            WHERE number IS NOT NULL AND v.status IN {sql_list(CORRECTED)} AND v.annotator NOT IN (?, ?)""",
            (ADJUDICATION, BULK_FIX),
        ).fetchall()
    for number, versions in groupby(sorted(map(tuple, rows)), lambda row: row[0]):
        _, names, trees = zip(*versions, strict=True)
        if len(names) > 1:
            yield number, names, trees


@lru_cache(maxsize=_REMEMBERED)
def _coding(stored: tuple[str, ...]) -> Coding:
    trees = {text: unpack_tree(text) for text in set(stored)}
    return coding([trees[text] for text in stored])


def _pairs(
    sentences: Counter[tuple[str, ...]], units: dict[tuple[str, ...], Counter[Unit]]
) -> dict[tuple[str, str], PairAgreement]:
    common: Counter[tuple[str, str]] = Counter()
    own: dict[tuple[str, str], Counter[Unit]] = defaultdict(Counter)
    for names, counts in units.items():
        for one, other in combinations(range(len(names)), 2):
            pair = names[one], names[other]
            common[pair] += sentences[names]
            for unit, times in counts.items():
                # A phrase that only a third person has is no agreement of these two.
                if (unit[one], unit[other]) != (NO_PHRASE, NO_PHRASE):
                    own[pair][unit[one], unit[other]] += times
    return {pair: PairAgreement(common[pair], nominal_alpha(own[pair].items())) for pair in sorted(common)}

"""Parsers for Swedish from the Danish treebanks, scored with given tags and with punctuation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from benchmarks.harness import Bench, print_table
from hetconv import Sentence, read_dependencies, read_sentences
from hetconv.experiments.zeman2008 import transfer_tables
from hetconv.progress import SILENT
from hetconv.transfer.glosses import learn_glosses
from hetconv.transfer.scoring import Scorer
from hetconv.transfer.settings import TransferSettings
from hetconv.transfer.tokenising import tokenised
from hetconv.transfer.training import TransferData, transfer_parser

#: Fewer steps than the default, and every second sentence of the text, keep the tables to a quarter hour.
_PHRASES = TransferSettings(parser="phrase", rerank=True, steps=300)
_PHRASE_TEXT_STEP = 2


def run(bench: Bench) -> None:
    swedish = Swedish(bench)
    swedish.print_dependency_tables()
    swedish.print_normalising()
    swedish.print_phrase_tables()


class Swedish:
    def __init__(self, bench: Bench) -> None:
        self._folder = bench.data / "danish-swedish"
        self._style = read_dependencies(self._folder / "sv.dev.conllu")
        self._test = self._style if bench.use_dev else read_dependencies(self._folder / "sv.test.conllu")
        self._curve = read_dependencies(self._folder / "sv.curve.conllu")

    @cached_property
    def data(self) -> TransferData:
        """The curve's trees give only their tags to the tagger, and only their words to self-training."""
        old, new = self._folder / "parallel.da.txt", self._folder / "parallel.sv.txt"
        return TransferData(
            treebank=read_dependencies(self._folder / "da.ud.conllu"),
            tagged=[Sentence(words=one.words, upos=one.upos, feats=one.feats) for one in self._curve],
            glosses=learn_glosses(old, new),
            text=[*tokenised(read_sentences(new)), *(Sentence(words=one.words) for one in self._curve)],
        )

    def print_dependency_tables(self) -> None:
        self._print_tables(self.data, TransferSettings())

    def print_phrase_tables(self) -> None:
        self._print_tables(replace(self.data, text=self.data.text[::_PHRASE_TEXT_STEP]), _PHRASES)

    def print_normalising(self) -> None:
        print_table("Dependency parsers via delex", ["treebank", "UAS"], self._normalising_rows())

    def _print_tables(self, data: TransferData, settings: TransferSettings) -> None:
        for _, table in transfer_tables(data, self._test, settings, curve=self._curve, jobs=1):
            title = f"{table.title} (from da.ud, {settings.parser or 'dependency'} parser)"
            print("\n#" + replace(table, title=title).markdown(), end="", flush=True)

    def _normalising_rows(self) -> Iterator[tuple[str, str]]:
        scorer = Scorer(self._test, TransferSettings(), 1, SILENT)
        universal, own = (read_dependencies(self._folder / name) for name in ("da.ud.conllu", "da.ddt.conll"))
        for name, data in (
            ("da.ud, with nothing of Swedish", TransferData(treebank=universal)),
            ("da.ddt, tags mapped", TransferData(treebank=own)),
            ("da.ddt, tags mapped, normalised like sv.dev", TransferData(treebank=own, like=self._style)),
        ):
            yield name, f"{scorer.score(transfer_parser(data, jobs=1)).merit:.2f}"

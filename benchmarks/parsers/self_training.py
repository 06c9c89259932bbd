"""A newspaper parser, self-trained on the bare words of biomedical text and scored on more of it."""

from collections.abc import Iterator

from benchmarks.harness import Bench, f1_text, print_table
from hetconv import ParserSettings, Sentence, read_dependencies, read_trees, self_train, train_parser

#: The same for both parsers, so that only their data differs. It is about the default for the first.
_SETTINGS = ParserSettings(steps=1800)


def run(bench: Bench) -> None:
    print_table(
        "Self-training the wsj parser on craft/large",
        ["F1 on craft's source", "own tags", "given tags"],
        _rows(bench),
    )


def _rows(bench: Bench) -> Iterator[tuple[str, str, str]]:
    target = read_trees(bench.data / "wsj" / "target.mrg")
    source, _, gold = bench.treebanks("craft")
    bare = [Sentence(words=one.words) for one in source]
    parser = train_parser([target], _SETTINGS)
    yield "before", f1_text(gold, parser.parse(bare)), f1_text(gold, parser.parse(source))
    text = [Sentence(words=one.words) for one in read_dependencies(bench.data / "craft" / "large.conllu")]
    parser = self_train([target], text, _SETTINGS, start=parser)
    yield "after", f1_text(gold, parser.parse(bare)), f1_text(gold, parser.parse(source))

"""What is fuzzed. A target makes an input from a random generator, and then uses it as a command would."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import hetconv
from fuzz.mutations import mutate_bytes, mutate_model, tarred, zipped
from hetconv.convert.saved_converters import load_converter
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.format import SAME, WriteOptions
from hetconv.formats.head_table import read_head_table
from hetconv.formats.read import read_treebank
from hetconv.formats.registry import FORMATS
from hetconv.formats.scan import scan, summarise
from hetconv.formats.skipping import skipping_invalid
from hetconv.formats.write import following, tree_writer
from hetconv.transfer.saved_parsers import load_parser

_ROOT = Path(__file__).parents[1]
_ENCODINGS = (None,) * 12 + ("cp1252", "gb18030", "utf-16", "utf-32", "utf-7", "iso-2022-jp", "idna")
_MORE_SEEDS = (
    "( (IP-MAT (NP-SBJ *con*) (CODE <P_1>)\n  (VBD went-go) (NUM 0-0))\n  (ID TALE,.1))\n\n/~*\nnote\n*~/\n",
    "1\tRain\train\t_\tNN\t_\t_\t_\t2\t_\tSBJ\t_\t_\t_\tA0\n2\tfell\t_\tfall\t_\tVB\t_\t_\t_\t0\t_\tR\tY\tf.1\t_\n",
    '"1"\t""""\t_\t_\t","\t_\t0\tdep\t\t\n',
    "( (S (sn.e *0*) (v llovió llover) (r ayer ayer) (n días día) (f , ,) (f . .)))\n",
    "( (META (ID-LOCAL a,.1) (COMMENT ))\n  (S (ao Í dag (lemma í dag) (exp_seg í-dag)) (grm \\()))\n",
    "(S (NP (*-1)) (VB (ikut)) (SBAR (0) (NN (pesta olahraga))) (RB (lagi)))\n",
    "#7 CP1-2 Chove, sim.\n(STA (P+v Chove) (,) (H+adv sim) (.))\n",
    "(S (VP (VB 0) (PRT 2)) (NP (PRP 1)))\tWake her up\n",
    "The/DT dog/NN barks/VBZ ./.\n1/2/CD left/VBD\n",
    "The dog barks .\nIt costs 5 .\n( a lot )\n",
    "# Heads\nNP right NN NNS ; left-first NP ; right\n* left\n",
)


class Target(NamedTuple):
    make: Callable[[Random], bytes]
    use: Callable[[bytes, Random], None]


@cache
def _seeds() -> list[bytes]:
    paths = sorted(path for path in (_ROOT / "tests/inputs").iterdir() if path.suffix not in ("", ".json"))
    return [*(path.read_bytes() for path in paths), *(seed.encode() for seed in _MORE_SEEDS)]


def _make_file(rng: Random) -> bytes:
    return mutate_bytes(rng.choice(_seeds()), rng)


def _make_archive(rng: Random) -> bytes:
    seed = rng.choice(_seeds())
    members = {
        "a/1.x": seed,
        "a/2.x.gz": gzip.compress(mutate_bytes(seed, rng), mtime=0),
        "é.y": _make_file(rng),
    }
    compress = rng.choice((bytes, partial(gzip.compress, mtime=0), bz2.compress, lzma.compress))
    packed = rng.choice((zipped(members), compress(tarred(members)), compress(seed)))
    return mutate_bytes(packed, rng) if rng.random() < 0.7 else packed


def _read_trees(content: bytes, rng: Random) -> None:
    """What is read must also be written, and be read again."""
    file, encoding = MemoryFile("input", content), rng.choice(_ENCODINGS)
    try:
        summary = summarise(file, encoding=encoding)
    except hetconv.HetconvError as error:
        raise AssertionError("problems must be listed, not raised") from error
    assert summary.sentences or summary.problems
    with skipping_invalid() as skipped:
        trees = read_treebank(file, encoding=encoding)
    assert len(trees) == summary.sentences
    assert set(skipped.problems) == set(summary.problems)
    skipped.as_text().encode()
    for tree in trees:
        text = hetconv.format_tree(tree) if isinstance(tree, hetconv.Tree) else format_sentence(tree)
        again = summarise(MemoryFile("output", text.encode("utf-8-sig")))
        assert not again.problems, "the output cannot be read"
        assert isinstance(tree, hetconv.Tree) or again.words == len(tree), "the output has other words"
    entries = [item for item in scan(file, encoding=encoding).items if isinstance(item, Entry)]
    assert summary.format is not None
    name = rng.choice(
        [SAME, *(one.name for one in FORMATS if one.writer and one.kind == summary.format.kind)]
    )
    options = following(WriteOptions(format=name), entries[0], "input")
    with tree_writer(summary.format.kind, output := io.StringIO(), options) as writer:
        for entry in entries:
            writer.write(entry.content, entry.id)
    again = summarise(MemoryFile("output", output.getvalue().encode("utf-8-sig")))
    # A few trees may be too few to show their dialect. They must then be refused, not misread.
    is_refused = name == SAME and again.problems and summary.format.name == "penn"
    assert is_refused or again.words == summary.words, f"written as {name}, it has other words"


def _read_sentences(content: bytes, rng: Random) -> None:
    kind = rng.choice((None, None, "tokens", "tagged"))
    with skipping_invalid(rng.random() < 0.5):
        sentences = hetconv.read_sentences(
            MemoryFile("input", content), encoding=rng.choice(_ENCODINGS), text=kind
        )
    "".join(map(format_sentence, sentences)).encode()


def _read_head_table(content: bytes, _: Random) -> None:
    read_head_table(MemoryFile("input", content))


@cache
def _source() -> list[hetconv.DependencyTree]:
    return hetconv.read_dependencies(_ROOT / "sample_data/source.conllu")[:8]


@cache
def _model(kind: str) -> bytes:
    source, target = _source(), hetconv.read_trees(_ROOT / "sample_data/target.mrg")[:8]
    relabelled = [replace(tree, relations=("dep",) * len(tree)) for tree in source]
    trainers: dict[str, Callable[[], Any]] = {
        "guided": lambda: hetconv.train_converter(source, target, hetconv.Settings(rounds=1), jobs=1),
        "flat": lambda: hetconv.train_converter(source, target, hetconv.Settings(method="flat"), jobs=1),
        "restyling": lambda: hetconv.train_dependency_converter(source, relabelled, jobs=1),
        "phrase": lambda: hetconv.train_parser(
            [target], hetconv.ParserSettings(steps=2, rerank=True), jobs=1
        ),
        "dependency": lambda: hetconv.train_dependency_parser([source], jobs=1),
    }
    file = io.BytesIO()
    trainers[kind]().save(file)
    return file.getvalue()


def _models(*kinds: str) -> Callable[[Random], bytes]:
    return lambda rng: mutate_model(_model(rng.choice(kinds)), rng)


def _convert(content: bytes, _: Random) -> None:
    load_converter(io.BytesIO(content)).convert(_source()[:2], jobs=1)


def _parse(content: bytes, _: Random) -> None:
    list(load_parser(io.BytesIO(content)).n_best(_source()[:2], 2, jobs=1))


TARGETS = {
    "treebanks": Target(_make_file, _read_trees),
    "archives": Target(_make_archive, _read_trees),
    "sentences": Target(_make_file, _read_sentences),
    "head-tables": Target(lambda rng: mutate_bytes(_MORE_SEEDS[-1].encode(), rng), _read_head_table),
    "converters": Target(_models("guided", "guided", "flat", "restyling"), _convert),
    "parsers": Target(_models("phrase", "dependency"), _parse),
}

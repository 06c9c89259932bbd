"""The longest sentences and the largest settings. What they cost is in benchmarks/limits.py."""

import pytest

import hetconv
from hetconv import DependencyTree, HetconvError, Selection, Settings, Tree
from hetconv.cli.main import main
from hetconv.formats.limits import MAX_WORDS
from hetconv.parsers.core.limits import LONG_SENTENCE, MAX_N_BEST
from hetconv.parsers.core.spans import candidate_spans

LONG_TREE = Tree("", (Tree("S", (Tree("NN", (), "w"),) * MAX_WORDS),))


def chain(words):
    return DependencyTree(words=("w",) * words, xpos=("NN",) * words, heads=tuple(range(words)))


class Notes(hetconv.Progress):
    def __init__(self):
        self.text = ""

    def note(self, message):
        self.text += message


def test_a_long_chain_has_few_candidate_spans_and_keeps_its_subtrees(converter):
    sentence = chain(MAX_WORDS)
    corpus, _ = converter.encode([sentence], converter.fit([sentence]))
    starts, ends, _ = candidate_spans(corpus)
    assert len(starts) < 100 * MAX_WORDS
    assert sum(ends == corpus.ends[0]) == MAX_WORDS
    assert converter.convert([sentence])[0].tree.words() == sentence.words


def test_long_sentences_are_left_out_of_training_with_a_note(sample):
    source, target, settings, notes = sample.source[:8], sample.target[:8], Settings(rounds=0), Notes()
    plain = hetconv.train_converter(source, target, settings)
    other = hetconv.train_converter(source, [LONG_TREE, *target], settings, progress=notes)
    assert [one.text for one in other.convert(source)] == [one.text for one in plain.convert(source)]
    assert "target that have over 400 words: 1." in notes.text

    notes = Notes()
    hetconv.train_parser([[*target, LONG_TREE]], hetconv.ParserSettings(steps=2), progress=notes)
    assert "over 400 words: 1." in notes.text
    with pytest.raises(HetconvError, match="Every sentence of the source has over 400 words"):
        hetconv.train_converter([chain(LONG_SENTENCE + 1)], target)


def test_too_many_candidates_are_refused_before_any_work(converter, sample, capsys):
    selection = Selection(lambda_=0.5, n_best=MAX_N_BEST + 1)
    with pytest.raises(HetconvError, match="at most 1,000"):
        converter.convert(sample.source, selection)
    with pytest.raises(HetconvError, match="at most 1,000"):
        hetconv.train_converter(sample.source, sample.target, selection=selection)
    for command in ("convert", "parse"):
        with pytest.raises(SystemExit):
            main([command, "missing", "--model", "missing", "--n-best", "1001"])
        assert "more than 1,000 candidates" in capsys.readouterr().err


def test_a_long_sentence_gets_a_shorter_list(converter):
    (shortlist,) = converter.shortlists([chain(2 * LONG_SENTENCE)], MAX_N_BEST)
    assert len(shortlist.scores) == 100

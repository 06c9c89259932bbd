import csv
import io
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hetconv import (
    Converter,
    Selection,
    Settings,
    format_tree,
    read_dependencies,
    read_trees,
    train_converter,
    write_trees,
)
from hetconv.convert.finish.calibration import STEPS, Calibration, Recalibration, fit_calibration
from hetconv.convert.finish.finisher import FINISH_HINT
from hetconv.convert.finish.marks import EMPTY, FUNCTIONS, LINK
from hetconv.convert.finish.stripping import flatten, links_of, with_links, without_indices
from hetconv.convert.retraining import retrain_converter
from hetconv.evaluate.finished import score_finished
from hetconv.formats.brackets.writer import parse_tree
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.indices import dangling
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import build_tree
from tests.convert.support import Notes

QUICK = Settings(finish=True, rounds=0)


@pytest.fixture(scope="module")
def finished(finishing_converter, sample):
    return finishing_converter.convert(sample.source)


def elements(trees):
    return [node.word for tree in trees for node in tree.nodes() if node.label == EMPTY_TAG]


def stripped(tree):
    return build_tree(*without_indices(flatten(build_tree(tree.words(), tree.tags(), tree.brackets()))))


def with_indices_above(tree):
    """As newer Penn treebanks spell them."""
    flat = flatten(tree)
    above = {
        start: number
        for number, (start, end, _) in enumerate(flat.brackets, len(flat.words))
        if end == start + 1
    }
    links = [link._replace(anaphor=above.get(link.anaphor, link.anaphor)) for link in links_of(flat)]
    return build_tree(*with_links(without_indices(flat), links))


def test_trees_get_empty_elements_and_links(finished, converter, sample):
    scores = score_finished(sample.gold, [one.tree for one in finished])
    plain = [one.tree for one in converter.convert(sample.source)]
    assert not elements(plain)
    assert scores.f1("empties") > 70
    assert scores.f1("links") > 65
    assert scores.finished > score_finished(sample.gold, plain).finished + 5


def test_each_index_has_one_antecedent_and_a_trace(finished):
    for one in finished:
        assert one.text == format_tree(one.tree)
        assert len(one.confidence) == len(one.tree.brackets())
        assert not dangling(one.tree)
        on_phrases = Counter(parse_label(node.label).index for node in one.tree.nodes() if node.word is None)
        del on_phrases[""]
        assert set(on_phrases.values()) <= {1}
        assert all(one.text.count(f"*-{index})") or f"={index}" in one.text for index in on_phrases)


def test_no_clause_has_two_subjects(finishing_converter, sample):
    assert "SBJ" in finishing_converter.phrase_model.function_tagger.unique
    # With every dependent called a subject, each phrase alone would be one.
    source = [
        replace(
            one,
            relations=tuple("nsubj" if name.startswith(("ob", "nmod")) else name for name in one.relations),
        )
        for one in sample.source
    ]
    for one in finishing_converter.convert(source):
        for node in one.tree.nodes():
            assert sum("SBJ" in parse_label(child.label).functions for child in node.children) <= 1


def test_marks_name_nodes_of_their_tree(finished):
    assert {mark.kind for one in finished for mark in one.marks} == {FUNCTIONS, EMPTY, LINK}
    for one in finished:
        bare = without_indices(flatten(one.tree))
        phrases = {
            (start, end, parse_label(label).without_indices) for start, end, label in one.tree.brackets()
        }
        before = np.cumsum([tag != EMPTY_TAG for tag in bare.tags]).tolist()
        empty = {
            (at, at, word)
            for at, word, tag in zip(before, bare.words, bare.tags, strict=True)
            if tag == EMPTY_TAG
        }
        assert all(mark[1:4] in phrases | empty and 0 <= mark.probability < 1 for mark in one.marks)


def test_p_finished_tells_finished_trees_from_the_others(finished, sample):
    chances = np.array([one.p_finished for one in finished])
    scores = score_finished(sample.gold, [one.tree for one in finished])
    is_finished = np.array([score.is_finished for score in scores.sentences])
    assert abs(chances.mean() - is_finished.mean()) < 0.15
    assert chances[is_finished].mean() > chances[~is_finished].mean() + 0.15


def test_a_saved_model_finishes_alike_on_any_number_of_cores(finishing_converter, finished, sample):
    finishing_converter.save(file := io.BytesIO())
    assert Converter.load(file).convert(sample.source, jobs=1) == finished


def test_a_selected_candidate_is_finished_too(finishing_converter, sample):
    found = finishing_converter.convert(sample.source[:40], Selection(lambda_=0, n_best=5))
    assert elements(one.tree for one in found)


def test_indices_stand_where_the_target_puts_them(sample):
    converter = train_converter(sample.source, list(map(with_indices_above, sample.target)), QUICK)
    texts = [one.text for one in converter.convert(sample.source)]
    assert not [text for text in texts if "*-" in text]
    assert [text for text in texts if "(WHNP-1 " in text and "(NP-SBJ-1 (-NONE- *T*))" in text]


def test_a_target_with_nothing_to_finish_gives_the_same_trees(small):
    target, notes = list(map(stripped, small.target)), Notes()
    trees = [
        [
            one.text
            for one in train_converter(small.source, target, settings, progress=notes).convert(small.text)
        ]
        for settings in (QUICK, replace(QUICK, finish=False))
    ]
    assert trees[0] == trees[1]
    assert not notes.mention("--finish")


def test_too_few_examples_give_a_note_and_no_guesses(small):
    rare = parse_tree("( (S (NP-SBJ (-NONE- *pro*)) (VP (VBZ rains))))")
    converter = train_converter(
        small.source, [*map(stripped, small.target), rare], QUICK, progress=(notes := Notes())
    )
    assert notes.mention("too few examples to learn these empty elements, so none is added: *pro* (1)")
    assert not elements(one.tree for one in converter.convert(small.text))


@pytest.mark.parametrize("settings", [Settings(method="flat"), Settings(method="nbest", rounds=0, steps=20)])
def test_the_other_methods_finish_too(sample, settings):
    converter = train_converter(sample.source[:20], sample.target[:120], replace(settings, finish=True))
    found = converter.convert(sample.source[:60], Selection(lambda_=1))
    assert elements(one.tree for one in found)
    assert all(0 <= one.p_finished <= 1 for one in found)


def test_retraining_learns_a_new_kind_of_element(finishing_converter, sample):
    def renamed(tree):
        return parse_tree(format_tree(tree).replace("(-NONE- 0)", "(-NONE- *0*)"))

    corrections = list(zip(sample.source, map(renamed, sample.gold), strict=True))
    new = retrain_converter(finishing_converter, sample.source, sample.target[:30], corrections)
    assert "*0*" in elements(one.tree for one in new.convert(sample.source))


def test_the_command_finishes_prunes_by_p_finished_and_hints(hetconv, sample, small, tmp_path):
    source, target, model, out, report = (
        sample.folder / "source.conllu",
        *(tmp_path / name for name in "tmor"),
    )
    write_trees(sample.target[:80], target)
    common = "convert", source, "-o", out
    plain = hetconv(*common, "--target", target, "--rounds", 0, "--save-model", model)
    assert FINISH_HINT in plain.stderr
    assert not elements(read_trees(out))
    assert "trained without --finish" in hetconv(*common, "--model", model, "--finish").stderr

    assert (
        hetconv(*common, "--target", target, "--rounds", 0, "--save-model", model, "--finish").returncode == 0
    )
    assert hetconv(*common, "--model", model, "--keep", 80, "--report", report).returncode == 0
    assert elements(read_trees(out))
    rows = list(csv.DictReader(report.read_text().splitlines(), delimiter="\t"))
    kept, pruned = ([float(row["p_finished"]) for row in rows if row["kept"] == flag] for flag in "10")
    assert min(kept) >= max(pruned)


def test_calibration_recovers_known_weights():
    rng = np.random.default_rng(0)
    costs = rng.exponential(0.2, (4000, len(STEPS)))
    truth = Calibration((0.1, 0.1, 2.0, 0.2, 0.3, 1.5, 0.5), 1.3).p_finished(costs)
    fitted = fit_calibration(costs, rng.random(len(truth)) < truth)
    assert np.abs(fitted.p_finished(costs) - truth).mean() < 0.03
    assert np.abs(Calibration().p_finished(costs) - truth).mean() > 0.06


def test_reviews_recalibrate_even_if_the_doubtful_come_first():
    rng = np.random.default_rng(0)
    claimed = rng.uniform(0.02, 0.7, 1500)
    mended = Recalibration.of_reviews(claimed, rng.random(len(claimed)) < claimed**2)
    assert mended(0.9) == pytest.approx(0.81, abs=0.06)
    assert mended.inverse(mended(0.4)) == pytest.approx(0.4)
    assert Recalibration.of_reviews([], [])(0.4) == pytest.approx(0.4)
    # Neither a slip nor a run of failures among hopeless trees says anything good of the others.
    assert Recalibration.of_reviews([1e-9], [True])(0.1) == pytest.approx(0.1, abs=0.01)
    assert Recalibration.of_reviews([0.05] * 200, [False] * 200)(0.8) < 0.8


def test_enhanced_dependencies_decide_who_controls_a_subject(finishing_converter, tmp_path):
    rows = [
        "Ann PROPN NNP 2 nsubj", "asked VERB VBD 0 root", "the DET DT 4 det", "mayor NOUN NN 2 obj",
        "to PART TO 6 mark", "leave VERB VB 2 xcomp", ". PUNCT . 2 punct",
    ]  # fmt: skip

    def controller(word):
        lines = []
        for number, (form, upos, xpos, head, relation) in enumerate(map(str.split, rows), 1):
            deps = f"{head}:{relation}" + "|6:nsubj:xsubj" * (number == word)
            lines.append("\t".join((str(number), form, "_", upos, xpos, "_", head, relation, deps, "_")))
        (tmp_path / "s.conllu").write_text("\n".join(lines) + "\n\n")
        (found,) = finishing_converter.convert(read_dependencies(tmp_path / "s.conllu"))
        assert "(-NONE- *-1)" in found.text
        return next(node.words()[-1] for node in found.tree.nodes() if node.label.endswith("-1"))

    assert (controller(1), controller(4)) == ("Ann", "mayor")


def test_a_source_word_tagged_as_an_empty_element_stays_a_word(finishing_converter, sample):
    source = [replace(one, xpos=(EMPTY_TAG, *one.xpos[1:])) for one in sample.source[:30]]
    found = finishing_converter.convert(source)
    assert ["".join(one.tree.words()) for one in found] == ["".join(one.words) for one in source]


def test_the_bundled_sample_shows_traces_links_and_a_split_word():
    source, target = read_dependencies(SAMPLE_DATA / "source.conllu"), read_trees(SAMPLE_DATA / "target.mrg")
    texts = [one.text for one in train_converter(source, target, QUICK).convert(source)]
    assert "n't" not in {word for sentence in source for word in sentence.words}
    assert any("(MD ca) (RB n't)" in text for text in texts)
    assert any("(WHNP-1 " in text and "*T*-1" in text for text in texts)

import pytest

import hetconv


def test_five_lines_convert_a_treebank(sample, converter, tmp_path):
    source = hetconv.read_dependencies(sample.folder / "source.conllu")
    target = hetconv.read_trees(sample.folder / "target.mrg")
    trained = hetconv.train_converter(source, target)
    conversions = trained.convert(source)
    hetconv.write_trees([conversion.tree for conversion in conversions], tmp_path / "out.mrg")

    assert hetconv.read_trees(tmp_path / "out.mrg") == [one.tree for one in converter.convert(source)]


def test_streaming_does_not_read_the_whole_source_first(sample, converter):
    source = iter(sample.source * 100)
    stream = converter.stream(source, jobs=2)
    assert next(stream).sent_id == sample.source[0].sent_id
    stream.close()
    assert len(list(source)) > 80 * len(sample.source)


def test_progress_counts_up_to_each_stages_total(sample):
    stages = []

    class Counting(hetconv.Progress):
        def start(self, stage, total=None):
            stages.append([total, 0])

        def advance(self, steps=1):
            stages[-1][1] += steps

    source, target = sample.source[:5], sample.target[:5]
    for settings in (hetconv.Settings(), hetconv.Settings(rounds=0), hetconv.Settings(method="flat")):
        hetconv.train_converter(source, target, settings, progress=Counting()).convert(
            source, progress=Counting()
        )
    assert len(stages) == 6
    assert all(total == done for total, done in stages)


def test_every_public_name_loads_and_no_other():
    for name in set(hetconv.__all__) - {"__version__"}:
        assert getattr(hetconv, name).__name__ == name
    assert dir(hetconv) == sorted(hetconv.__all__)
    with pytest.raises(AttributeError, match="Corpus"):
        _ = hetconv.Corpus

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import hetconv
from hetconv import HetconvError, score_brackets
from hetconv.convert.retraining import retrain_converter
from hetconv.learn.encoder import cache, names, pretrained
from hetconv.learn.encoder.pretrained import Encoder

SMALLEST = "sentence-transformers/all-MiniLM-L6-v2"


@pytest.fixture(scope="module")
def encoder(tmp_path_factory):
    if not names.is_installed():
        pytest.skip("needs hetconv[encoder]")
    try:
        pretrained._fetch(SMALLEST, None)
    except HetconvError as error:
        pytest.skip(str(error))
    path = tmp_path_factory.mktemp("vectors") / "vectors.sqlite"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "path", lambda: path)
        yield Encoder.named(SMALLEST)


def test_without_the_extra_the_option_says_how_to_get_it(sample, tmp_path):
    program = "import sys; sys.modules['torch'] = None; from hetconv.cli.main import main; sys.exit(main())"
    arguments = "train", sample.folder / "target.mrg", "--encoder", "-o", tmp_path / "model"
    result = subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True, check=False
    )
    assert result.returncode == 1
    assert "pip install 'hetconv[encoder]'" in result.stderr


def test_words_past_the_window_are_read_in_their_context_and_vectors_are_cached(encoder, monkeypatch):
    filler = ["word"] * 700
    sentences = [[*filler, "river", "bank"], [*filler, "savings", "bank"], ["\u200b", "x" * 500, "(", "``"]]
    first, second, odd = encoder.vectors(sentences)
    assert first.shape == second.shape == (702, odd.shape[1])
    assert np.abs(first[-1].astype(int) - second[-1]).mean() > 2
    assert np.abs(first[0].astype(int) - second[0]).max() <= 1
    assert all(np.abs(vectors).max(axis=1).min() > 0 for vectors in (first, odd))
    monkeypatch.setattr(pretrained, "_load", None)
    assert np.array_equal(encoder.vectors(sentences[:1])[0], first)


def test_a_folder_must_have_safetensors_and_stay_the_same(encoder, tmp_path):
    folder = shutil.copytree(pretrained._fetch(encoder.name, encoder.revision), tmp_path / "own")
    own = Encoder.named(os.fspath(folder))
    (folder / "model.safetensors").rename(folder / "pytorch_model.bin")
    with pytest.raises(HetconvError, match="loads no pickle"):
        Encoder.named(os.fspath(folder))
    pretrained._load.cache_clear()
    with pytest.raises(HetconvError, match="not the one that the model was trained with"):
        own.vectors([["unseen"]])


def test_a_converter_names_its_encoder_and_keeps_it_when_retrained(encoder, small):
    settings = hetconv.Settings(rounds=0, finish=True, encoder=SMALLEST)
    converter = hetconv.train_converter(small.source, small.target, settings, jobs=1)
    converter.save(file := io.BytesIO())
    stored = json.loads(zipfile.ZipFile(file).read("manifest.json"))["model"]["phrase_model"]["encoder"]
    assert stored["scorer"]["encoder"] == {"name": SMALLEST, "revision": encoder.revision}
    found = hetconv.Converter.load(file).convert(small.source)
    assert found == converter.convert(small.source)
    assert score_brackets(small.gold, [one.tree for one in found]).f1 > 80
    without = replace(converter, phrase_model=replace(converter.phrase_model, encoder=None))
    assert [one.confidence for one in found] != [one.confidence for one in without.convert(small.source)]
    corrections = list(zip(small.source[:5], small.gold, strict=False))
    retrained = retrain_converter(converter, small.source, small.target, corrections, jobs=1)
    assert retrained.phrase_model.encoder is converter.phrase_model.encoder
    assert len(retrained.convert(small.text)) == len(small.text)


def test_it_makes_a_barely_trained_phrase_parser_better(encoder, small):
    parser = hetconv.train_parser([small.target], hetconv.ParserSettings(steps=10, encoder=SMALLEST), jobs=1)
    without = replace(parser, phrase_model=replace(parser.phrase_model, encoder=None))
    scores = [score_brackets(small.gold, one.parse(small.source)).f1 for one in (without, parser)]
    assert scores[1] > scores[0] + 5


def test_its_arcs_fit_the_trees_that_it_learned(encoder, small):
    settings = hetconv.DependencySettings(passes=1, lexical=False, order=1, encoder=SMALLEST)
    parser = hetconv.train_dependency_parser([small.source], settings, jobs=1)
    model = replace(parser.committee.model, encoder=None)
    without = replace(parser, committee=replace(parser.committee, model=model))
    right = [
        sum(
            found.heads == gold.heads
            for found, gold in zip(one.parse(small.source), small.source, strict=True)
        )
        for one in (without, parser)
    ]
    assert right[1] > right[0]

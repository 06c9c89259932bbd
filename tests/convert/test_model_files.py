import io
import json
import pickle
import zipfile
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pytest

from hetconv import Converter, ModelError, Selection, Settings, train_converter
from hetconv.learn.model_file import FORMAT_VERSION
from tests.convert.support import without

MANIFEST = "manifest.json"


def as_bytes(converter):
    file = io.BytesIO()
    converter.save(file)
    return file.getvalue()


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.fixture(scope="module")
def small_file(sample, tmp_path_factory):
    path = tmp_path_factory.mktemp("small") / "small.model"
    train_converter(sample.source[:10], sample.target[:10], Settings(rounds=0, seed=5)).save(path)
    return path


@pytest.fixture
def changed(small_file, tmp_path):
    """Writes the small model with these members replaced, or left out if None, and sound checksums."""
    members = members_of(small_file)

    def write(replacements):
        with zipfile.ZipFile(tmp_path / "changed.model", "w") as archive:
            for name, content in (members | replacements).items():
                if content is not None:
                    archive.writestr(name, content)
        return tmp_path / "changed.model"

    return write


def manifest_with(path, place, value):
    manifest = json.loads(members_of(path)[MANIFEST])
    *parents, last = place.split("/")
    reduce(getitem, parents, manifest)[last] = value
    return {MANIFEST: json.dumps(manifest)}


def assert_refused(path, message="damaged"):
    with pytest.raises(ModelError, match=message) as error:
        Converter.load(path)
    assert str(error.value).startswith(f"{path}: ")


def test_a_loaded_model_converts_and_saves_as_the_original_does(sample, converter, model_file):
    loaded = Converter.load(model_file)
    assert as_bytes(loaded) == model_file.read_bytes()
    for source in (sample.source[:30], without(sample.source[:30], "xpos", "relations")):
        for selection in (None, Selection(lambda_=0.2, n_best=5)):
            assert loaded.convert(source, selection) == converter.convert(source, selection)


def test_a_flat_model_comes_back_too(sample, tmp_path):
    flat = train_converter(sample.source[:10], sample.target[:10], Settings(method="flat"))
    flat.save(tmp_path / "flat.model")
    assert Converter.load(tmp_path / "flat.model").convert(sample.source) == flat.convert(sample.source)


def test_a_model_records_its_settings_and_data(sample, model_file, small_file):
    whole, small = Converter.load(model_file), Converter.load(small_file)
    assert (whole.settings, small.settings) == (Settings(), Settings(rounds=0, seed=5))
    assert [(data.role, data.name, data.sentences, data.words) for data in whole.trained_on] == [
        ("source", "source.conllu", len(sample.source), sum(map(len, sample.source))),
        ("target", "target.mrg", len(sample.target), sum(len(tree.words()) for tree in sample.target)),
    ]
    assert len({data.sha256 for data in whole.trained_on + small.trained_on}) == 4


def test_a_model_is_json_and_arrays_of_numbers(model_file):
    members = members_of(model_file)
    assert json.loads(members.pop(MANIFEST))["format_version"] == 2
    kinds = {np.load(io.BytesIO(content), allow_pickle=False).dtype.kind for content in members.values()}
    assert kinds == set("biuf")


def test_a_pickled_array_is_refused_without_being_unpickled(small_file, changed, tmp_path):
    class LeavesATrace:
        def __reduce__(self):
            return Path.touch, (tmp_path / "trace",)

    name = list(members_of(small_file))[1]
    assert_refused(changed({name: npy(np.array([LeavesATrace()], object))}))
    assert not (tmp_path / "trace").exists()


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    assert_refused(tmp_path / "missing.model", "cannot read")
    assert_refused(tmp_path, "cannot read")


@pytest.mark.parametrize("content", [b"", b"( (NP (NN Rain)) )", pickle.dumps({}), b"PK\x05\x06" + bytes(18)])
def test_another_kind_of_file_is_refused(tmp_path, content):
    (tmp_path / "other").write_bytes(content)
    assert_refused(tmp_path / "other", "not a hetconv model")


@pytest.mark.parametrize("text", [None, "", "[]", "null", "{}", b"\xff\xfe\xfd", "[" * 100_000], ids=range(7))
def test_an_unreadable_manifest_is_refused(changed, text):
    assert_refused(changed({MANIFEST: text}))


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("format_version", FORMAT_VERSION + 1, "newer hetconv"),
        ("format_version", "1", "damaged"),
        ("format", "other", "not a hetconv model"),
        ("kind", "parser", "is a parser, but a converter"),
        ("model", None, "damaged"),
        ("model/surprise", 1, "damaged"),
        ("model/settings/method", "unheard of", "damaged"),
        ("model/settings/rounds", "two", "damaged"),
        pytest.param("model/settings/seed", 10**400, "too large", id="huge"),
        ("model/phrase_model/guided", None, "damaged"),
        ("model/phrase_model/guided/chains", [[], ["NP"]], "damaged"),
        ("model/phrase_model/function_tagger/labels", [], "damaged"),
        ("model/tag_bridge/tagger/tags", ["NN"], "damaged"),
        ("model/relation_labeller/relations", [], "damaged"),
        ("model/style/attachments/weights", [0.5, 1.5], "damaged"),
    ],
)
def test_a_wrong_manifest_is_refused(small_file, changed, place, value, message):
    assert_refused(changed(manifest_with(small_file, place, value)), message)


@pytest.mark.parametrize("templates", [[], ["unknown"], ["head.unknown"]])
def test_features_that_this_version_lacks_are_a_model_error(sample, small_file, changed, templates):
    path = changed(manifest_with(small_file, "model/phrase_model/guided/network/templates", templates))
    with pytest.raises(ModelError, match="feature"):
        Converter.load(path).convert(sample.source[:2])


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda array: None, id="missing"),
        pytest.param(lambda array: npy(array[:-1]), id="a row short"),
        pytest.param(lambda array: npy(array[..., None]), id="a dimension more"),
        pytest.param(lambda array: npy(array.astype(np.float64)), id="another type"),
        pytest.param(lambda array: npy(np.full(array.shape, np.nan, np.float32)), id="not a number"),
        pytest.param(lambda array: npy(array)[:-1], id="cut"),
        pytest.param(lambda array: npy(array).replace(b"}", b"(", 1), id="an open header"),
        pytest.param(lambda array: npy(array) + b"0", id="padded"),
    ],
)
def test_a_wrong_array_is_refused(small_file, changed, spoil):
    for name, content in members_of(small_file).items():
        if name.startswith(("model/phrase_model/guided/network/", "model/style/head_children/")):
            assert_refused(changed({name: spoil(np.load(io.BytesIO(content)))}))


def test_a_truncated_file_is_refused(small_file, tmp_path):
    content = small_file.read_bytes()
    for size in (1, 30, 1000, len(content) // 2, len(content) - 100, len(content) - 1):
        (tmp_path / "cut.model").write_bytes(content[:size])
        assert_refused(tmp_path / "cut.model")


def test_a_flipped_bit_is_refused_unless_it_changes_nothing(small_file, tmp_path):
    content = small_file.read_bytes()
    with zipfile.ZipFile(small_file) as archive:
        # A large array's header is parsed before the archive gets to its checksum.
        large = next(member for member in archive.infolist()[1:] if member.file_size > 10_000)
        directory = archive.start_dir
    header = content.index(b"\x93NUMPY", large.header_offset)
    rng = np.random.default_rng(0)
    flips = [(place, bit) for place in range(header, header + 80) for bit in range(8)]
    for first, end in ((0, len(content)), (directory, len(content)), (large.header_offset, header)):
        flips += rng.integers((first, 0), (end, 8), (40, 2)).tolist()

    path = tmp_path / "flipped.model"
    path.write_bytes(content)
    with path.open("r+b", buffering=0) as file:
        for place, bit in flips:
            file.seek(place)
            file.write(bytes([content[place] ^ 1 << bit]))
            try:
                is_intact = as_bytes(Converter.load(path)) == content
            except ModelError:
                pass
            else:
                assert is_intact, (place, bit)
            file.seek(place)
            file.write(content[place : place + 1])

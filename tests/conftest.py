import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

import hetconv as api
from hetconv.garbage import collect_less_often
from hetconv.progress import Progress
from hetconv.trees.conllu import extras_of, with_extras
from hetconv.trees.retokenising import Change, Part, retokenise
from hetconv.workspace import jobs
from hetconv.workspace.store.folder import CROSSING_SAMPLE_NAME, ProjectFolder
from tests.once import made_once
from tests.waiting import wait_for

TESTS = Path(__file__).parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
collect_less_often()


@pytest.fixture(scope="session")
def shared():
    """The folder of real treebanks beside the checkout. They may not be redistributed."""
    folder = TESTS.parent.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the treebanks in ../shared")
    return folder


@pytest.fixture(scope="session")
def published(shared):
    """Files of real treebanks as they are published, in the formats that hetconv reads."""
    names = "chinese.conllu craft.conll craft.tree ewt.conllu gum.conllu gum.ptb hebrew.conllu icepahc.psd"
    return [shared / "data/as-published" / name for name in (*names.split(), "wsj.dp", "wsj.mrg")]


@pytest.fixture(scope="session")
def inputs():
    """The folder of small awkward and broken files."""
    return TESTS / "inputs"


@pytest.fixture(scope="session")
def hetconv():
    """Runs the real command, as in hetconv("check", path, input=text), and gives the CompletedProcess."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "hetconv", *map(str, arguments)]
        defaults = {"capture_output": True, "encoding": "utf-8", "input": "", "timeout": 600}
        result = subprocess.run(command, **defaults | options)
        assert "Traceback" not in str(result.stderr), result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The sample treebanks: `source`, `target` and `gold` as trees, and their `folder`.

    Here the source's few words that the target splits are split already, so that all methods can be scored.
    """
    folder = shutil.copytree(TESTS.parent / "sample_data", tmp_path_factory.mktemp("data") / "sample")

    def split(sentence):
        ends = [(at, word) for at, word in enumerate(sentence.words) if word.endswith("n't")]
        negation = Part("n't", "not", "PART", "RB", relation="advmod")
        changed = retokenise(sentence, [Change(at, at + 1, (Part(word[:-3]), negation)) for at, word in ends])
        return with_extras(changed, replace(extras_of(changed), tokens=()))

    api.write_dependencies(
        map(split, api.read_dependencies(folder / "source.conllu")), folder / "source.conllu"
    )
    return SimpleNamespace(
        folder=folder,
        source=tuple(api.read_dependencies(folder / "source.conllu")),
        target=tuple(api.read_trees(folder / "target.mrg")),
        gold=tuple(api.read_trees(folder / "source.gold.mrg")),
    )


@pytest.fixture(scope="session")
def converter(sample, tmp_path_factory):
    """A converter with default settings, trained on the sample."""
    names = {"source_name": "source.conllu", "target_name": "target.mrg"}
    return made_once(
        tmp_path_factory, "converter", lambda: api.train_converter(sample.source, sample.target, **names)
    )


@pytest.fixture(scope="session")
def finishing_converter(sample, tmp_path_factory):
    settings = api.Settings(finish=True, rounds=1)
    return made_once(
        tmp_path_factory, "finishing", lambda: api.train_converter(sample.source, sample.target, settings)
    )


@pytest.fixture(scope="session")
def crossing():
    """The sample with crossing branches, edge labels and secondary edges."""
    folder = TESTS.parent / "sample_data/crossing"
    return SimpleNamespace(
        folder=folder,
        source=tuple(api.read_dependencies(folder / "source.conllu")),
        target=tuple(api.read_trees(folder / "target.export")),
        gold=tuple(api.read_trees(folder / "source.gold.export")),
    )


@pytest.fixture(scope="session")
def crossing_converter(crossing, tmp_path_factory):
    settings = api.Settings(finish=True, rounds=1)
    return made_once(
        tmp_path_factory, "crossing", lambda: api.train_converter(crossing.source, crossing.target, settings)
    )


@pytest.fixture(scope="session")
def nbest_converter(sample, tmp_path_factory):
    """Briefly trained, with Q = 0."""
    settings = api.Settings(method="nbest", rounds=0, steps=60)
    return made_once(
        tmp_path_factory,
        "nbest_converter",
        lambda: api.train_converter(sample.source, sample.target, settings),
    )


@pytest.fixture(scope="session")
def model_file(converter, tmp_path_factory):
    """The path at which `converter` is saved. Copy it before changing it."""
    path = tmp_path_factory.mktemp("model") / "sample.model"
    converter.save(path)
    return path


@pytest.fixture(scope="session")
def converted_sample(sample, tmp_path_factory):
    """The sample project after its conversion. Tests change only copies of it."""

    def convert():
        with mock.patch("hetconv.workspace.store.folder.SAMPLE_DATA", sample.folder):
            return _once_converted(ProjectFolder(tmp_path_factory.mktemp("sample")).open_sample())

    return made_once(tmp_path_factory, "converted_sample", convert)


@pytest.fixture(scope="session")
def crossing_sample(tmp_path_factory):
    """The German sample project after its conversion. Tests change only copies of it."""

    def convert():
        return _once_converted(
            ProjectFolder(tmp_path_factory.mktemp("german")).open_sample(CROSSING_SAMPLE_NAME)
        )

    return made_once(tmp_path_factory, "crossing_sample", convert)


def _once_converted(project):
    assert jobs.wait(project, 1).state == jobs.JobState.DONE, jobs.job_log(project, 1)
    # Tests copy the file alone, which is whole once the job's process has let go of it.
    wait_for(lambda: not Path(f"{project.path}-wal").exists())
    return project


@pytest.fixture(scope="session")
def small(sample):
    """Short sentences of the sample, so that training takes moments."""
    target = [tree for tree in sample.target if 4 <= len(tree.words()) <= 18]
    pairs = [pair for pair in zip(sample.source, sample.gold, strict=True) if 4 <= len(pair[0]) <= 18]
    source, gold = zip(*pairs, strict=True)
    return SimpleNamespace(
        target=target[:40], test=target[40:55], source=source[:20], gold=gold[:20], text=source[20:35]
    )


class Log(Progress):
    def __init__(self):
        self.stages, self.notes = [], []

    def start(self, stage, total=None):
        self.stages.append(stage)

    def note(self, message):
        self.notes.append(message)


@pytest.fixture
def log():
    return Log()

"""The pages, commands and jobs on a scheme with crossing branches: none crashes or silently flattens a tree.

Left out are those that read no phrase trees, and the long studies that only repeat these steps.
"""

import shutil
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import hetconv as api
from hetconv.cli.main import COMMANDS, main
from hetconv.formats.files.source import MemoryFile
from hetconv.resources import PAGES, SAMPLE_DATA
from hetconv.trees.crossing import constituents, has_gap, loose_words
from hetconv.ui.shell.site import SITE
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.outside import import_version
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange.exports import training_trees
from hetconv.workspace.parses import add_text
from hetconv.workspace.runs.results import EXPORT, MODEL, Kind, list_results, result_file
from hetconv.workspace.runs.version_sets import list_version_sets, result_key
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import Setting
from hetconv.workspace.tuning.candidates import current_candidates
from hetconv.workspace.tuning.reselection import apply_setting
from tests.once import made_once
from tests.workspace.jobs.test_parser_jobs import stored
from tests.workspace.test_tuning import run

FOLDER = SAMPLE_DATA / "crossing"
SOURCE, TARGET, GOLD = (FOLDER / name for name in ("source.conllu", "target.export", "source.gold.export"))
RIGHT = api.read_trees(GOLD)
QUICK = api.Settings(finish=True, rounds=0)


def gaps(trees):
    return sum(has_gap(words, loose_words(tree)) for tree in trees for words, _ in constituents(tree))


def assert_whole(trees):
    assert [tree.words() for tree in trees] == [tree.words() for tree in RIGHT]
    assert gaps(trees) > gaps(RIGHT) / 2
    for tree in trees:
        assert all(leaf.attributes.edge or not leaf.word.isalnum() for leaf in tree.leaves())


def review(project, annotator, trees, folder):
    api.write_trees(trees, folder / "reviewed.export")
    report = import_version(project, [folder / "reviewed.export"], annotator, include_unchanged=True)
    assert report.imported == len(trees)


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    """The converted sample. Ada has corrected ten trees, two of which Bo has accepted as they were."""

    def make():
        folder = tmp_path_factory.mktemp("crossing")
        project = Project.create(folder / "made.hetconv")
        for role, file in ((Role.SOURCE, SOURCE), (Role.TARGET, TARGET), (Role.GOLD, GOLD)):
            import_files(project, role, [file])
        run(project, jobs.Convert(settings=QUICK))
        converted = training_trees(project)
        review(project, "Bo", converted[10:22], folder)
        review(project, "Ada", RIGHT[20:30], folder)
        run(project, jobs.StoreCandidates(n_best=5))
        run(project, jobs.TrainParser(settings=api.ParserSettings(steps=60), hold_out=False))
        return project.backup_bytes()

    return made_once(tmp_path_factory, "crossing_backup", make)


@pytest.fixture
def project(backup, tmp_path):
    (tmp_path / "german.hetconv").write_bytes(backup)
    return Project.open(tmp_path / "german.hetconv")


def test_pages(project, monkeypatch):
    monkeypatch.setattr(SITE, "folder", project.path.parent)
    monkeypatch.setattr("hetconv.ui.shell.page.is_loopback", lambda _: True)
    monkeypatch.setattr("streamlit.runtime.context.ContextProxy.cookies", {})

    def shown(page, **state):
        app = AppTest.from_file(str(PAGES / f"{page}.py"), default_timeout=120)
        for key, value in {"remembered": {"annotator": "Ada"}, **state}.items():
            app.session_state[key] = value
        return checked(app.run())

    def checked(app):
        assert not app.exception and not app.error
        return app

    def text(app):
        return " ".join(str(element.proto) for element in (*app.get("html"), *app.markdown))

    apps = {path.stem: shown(path.stem) for path in PAGES.glob("[!_]*.py")}
    assert any(title.startswith("Displaced words") for title in apps["styles"].radio[0].options)
    assert "lose their crossing" not in text(apps["export"])
    (formats,) = (box for box in apps["export"].selectbox if box.label == "Format")
    assert "To make them fit" in text(checked(formats.set_value("penn").run()))
    team = shown("team", team_tab="Agreement", agreement_in_detail=True)
    assert any("Edge" in metric.label and float(metric.value) > 50 for metric in team.metric)
    for tab in apps["review_queue"].tabs:
        shown("review_queue", queue_tab=tab.label)
    for tab in apps["tuning"].tabs:
        shown("tuning", tuning_tab=tab.label)


def test_commands(project, tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "files"))
    Path("converter").write_bytes(runs.model_bytes(project))
    Path("parser").write_bytes(result_file(project, 1, MODEL))
    tried = set()

    def said(line, status=0):
        caplog.clear()
        tried.add(line.split()[0])
        assert main(line.split()) == status, capsys.readouterr().err
        return "".join(capsys.readouterr()) + caplog.text

    said("tags target.export --draft -o table")
    said("transfer target.export --steps 30 -o transferred")
    for line in (
        "convert source.conllu --model converter",
        "convert source.conllu --model converter --lambda 0.5 --n-best 3",
        "parse source.conllu --model parser",
        "parse source.conllu --model transferred",
        "reformat source.gold.export",
        "tags source.gold.export --from table --to table",
        "project export ../german.hetconv",
    ):
        assert "lose their crossing" not in said(f"{line} -o out.export")
        assert_whole(api.read_trees("out.export"))
        assert "To make them fit, phrases with a gap" in said(f"{line} -o out.mrg")
    said("parse source.conllu --model parser --n-best 2 -o lists.export")
    assert gaps(api.read_trees("lists.export"))
    said("dependencies source.gold.export --model converter -o out.conllu")
    assert [one.words for one in api.read_dependencies("out.conllu")] == [tree.words() for tree in RIGHT]
    assert "Phrases with a gap" in said("eval source.gold.export out.export --against out.mrg --shuffles 10")
    assert "Phrases with a gap" in said("diff source.gold.export out.export --html out.html")
    said("rules target.export -o rules.txt")
    assert "120 valid sentences" in said("check target.export --rules rules.txt")
    said("convert source.conllu --model converter --rules rules.txt -o out.export")
    assert_whole(api.read_trees("out.export"))
    assert "Displaced words" in said("styles source.conllu target.export")
    assert "dependency trees are needed" in said("normalise target.export --like source.conllu", 1)
    curve = "experiment curve --target target.export --test source.gold.export --sizes 10 --steps 3 -o curve"
    assert "40 test sentences" in said(curve)
    # A job stands in for `train`, and `search` only converts and trains.
    assert set(COMMANDS) - tried == {"gloss", "ui", "train", "search"}


def test_jobs(project, tmp_path):
    text = stored(project, MemoryFile(SOURCE.name, SOURCE.read_bytes()))
    run(project, jobs.ParseFile(parser=1, text=text, pretty=True))
    (parsed,) = list_results(project, Kind.PARSED)
    assert_whole(api.read_trees(MemoryFile("parsed", result_file(project, parsed.id, EXPORT))))
    assert result_key(parsed.id, EXPORT) in [one.key for one in list_version_sets(project)]

    apply_setting(current_candidates(project), runs.current_run(project), Setting(0.1, 5))
    assert_whole(training_trees(project))
    for task in (jobs.Learn(), jobs.Adopt(selection=api.Selection(lambda_=1)), jobs.Retrain()):
        run(project, task)
        assert_whole(trees := training_trees(project))
        assert trees[22:30] == RIGHT[22:30]
    self_training = jobs.SelfTrain(settings=api.ParserSettings(steps=3), text=text, add_converted=False)
    assert "F1 is" in run(project, self_training)


def test_a_parsers_trees_open_for_review(project, tmp_path):
    other = Project.create(tmp_path / "parses.hetconv")
    model = MemoryFile("parser", result_file(project, 1, MODEL))
    run(other, add_text(other, MemoryFile("text", SOURCE.read_bytes()), api.read_sentences(SOURCE), model))
    assert_whole(training_trees(other))
    review(other, "Ada", RIGHT[20:30], tmp_path)
    run(other, jobs.Retrain())
    assert_whole(training_trees(other))

"""Projects whose trees come from a parser."""

import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import hetconv as api
from hetconv.cli.main import main
from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile
from hetconv.parsers.settings import ParserSettings
from hetconv.transfer.saved_parsers import load_parser
from hetconv.trees.constraints import Constraints
from hetconv.trees.phrase import Bracket, build_tree
from hetconv.ui.review.screen import screen
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files, list_files
from hetconv.workspace.corpus.uploads import RAW, read_text
from hetconv.workspace.exchange import exports
from hetconv.workspace.jobs.tasks.storing import model_file
from hetconv.workspace.overview import Step, overview
from hetconv.workspace.parses import add_text, open_result
from hetconv.workspace.review import queue
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import current_run, load_model, model_bytes, restore_run
from hetconv.workspace.runs.results import (
    BRACKETS,
    MODEL,
    Kind,
    add_result,
    delete_result,
    list_results,
    result_file,
)
from hetconv.workspace.runs.version_sets import list_version_sets
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project
from tests.once import made_once
from tests.ui.test_review import open_tab, send
from tests.workspace.jobs.test_parser_jobs import run, stored
from tests.workspace.support import accept, by_priority, edit, exported, upload


@pytest.fixture(scope="session")
def models(sample, tmp_path_factory):
    def train():
        data = api.TransferData(treebank=sample.source[:40])
        parsers = {
            "reranking": api.train_parser([sample.target[:12]], ParserSettings(steps=8, rerank=True)),
            "transferred": api.transfer_parser(data, api.TransferSettings(parser="phrase", steps=15)),
            "dependency": api.transfer_parser(data, api.TransferSettings(passes=1)),
        }
        return {name: MemoryFile(name, model_file(parser)[MODEL]) for name, parser in parsers.items()}

    return made_once(tmp_path_factory, "review_parsers", train)


@pytest.fixture
def text(sample):
    return [one for one in sample.source[40:] if 6 <= len(one) <= 12][:8]


@pytest.fixture(params=["transferred", "reranking"])
def parsed(request, empty, models, text):
    run(empty, add_text(empty, upload(text), text, models[request.param]))
    return empty


@pytest.fixture
def in_this_process(monkeypatch):
    """A worker would spend seconds on loading its kernels. The browser's test has real ones."""
    monkeypatch.setattr(jobs, "submit", lambda project, task, author: run(project, task))


def trees(project):
    return api.read_trees(MemoryFile("out", exported(project).encode()))


def test_the_trees_are_the_parsers_own_and_queue_by_its_chances(parsed, text):
    assert trees(parsed) == load_parser(io.BytesIO(model_bytes(parsed))).parse(text)
    listed = queue.page(parsed, queue.QueueFilter(order=queue.Order.DOUBT))
    chances, doubts = [row.p_finished for row in listed], sorted((row.doubt for row in listed), reverse=True)
    assert chances == sorted(set(chances))
    assert [row.number for row in queue.page(parsed, queue.QueueFilter())] == by_priority(parsed)
    assert overview(parsed).next_step == Step.REVIEW

    table = io.StringIO()
    exports.export_trees(parsed, None, exports.ExportOptions(keep_percent=50), table)
    rows = [line.split("\t") for line in table.getvalue().splitlines()[1:]]
    assert sorted(float(row[4]) for row in rows) == pytest.approx(doubts[:3:-1], abs=1e-6)
    assert {row[5] for row in rows} == {""}


def test_the_editor_redoes_a_tree_around_a_required_phrase(parsed):
    tab = open_tab(parsed)
    first, shown = tab.editor.tree, screen(tab.editor)
    assert (shown["heads"], [*shown["view"]["drawings"]]) == (None, ["stacked", "indented"])
    assert "Source tree as SVG" not in shown["downloads"]
    assert first.brackets()[0].label in shown["scheme"]["labels"]
    assert tab.editor.alternatives().alternatives[0].tree == first

    send(tab, "require", bracket=[1, 4, "NEW"])
    assert Bracket(1, 4, "NEW") in version_of(parsed, 3, "Ada").tree.brackets()
    assert tab.editor.tree.tags() == first.tags()
    assert len(tab.editor.parser.confidence(tab.editor.version.source, first)) == len(first.brackets())
    send(tab, "fix_source", word=0, head=2)
    assert version_of(parsed, 3, "Ada").source == tab.editor.version.imported
    send(tab, "undo")
    assert tab.editor.tree == first


def test_the_parser_reads_the_tags_that_an_annotator_chooses(parsed):
    assistant, version = load_model(parsed), version_of(parsed, 1, "Ada")
    tree = version.tree
    nouns = build_tree(tree.words(), ["NN"] * len(tree.words()), tree.brackets(), tree.wrapper)
    assert assistant.confidence(version.source, nouns) != assistant.confidence(version.source, tree)
    assert (
        assistant.alternatives(version.source, nouns, Constraints(), 1, True)[0].tree.tags() == nouns.tags()
    )


def test_retraining_learns_new_labels_and_spares_the_reviews(parsed):
    import_files(parsed, Role.TARGET, [MemoryFile("own.mrg", b"(OWN (PRP It) (VBD rained) (. .))")])
    before = trees(parsed)
    mine = edit(parsed, 1, label="NEW").tree
    accept(parsed, 2)
    assert "learned from 2 corrections" in run(parsed, jobs.Retrain())
    assert trees(parsed)[:2] == [mine, before[1]]
    parser = load_parser(io.BytesIO(model_bytes(parsed)))
    chains = getattr(parser, "phrase", parser).phrase_model.labeller.chains
    assert {"NEW", "OWN"} <= {label for chain in chains for label in chain}
    restore_run(parsed, 1)
    assert trees(parsed) == [mine, *before[1:]]


def test_raw_text_is_added_and_what_needs_dependencies_says_so(parsed, text):
    raw = MemoryFile("more.txt", b"Well, it rained.\n")
    task = add_text(parsed, raw, read_text(raw, None, RAW))
    assert overview(parsed).next_step == Step.CONVERT
    run(parsed, task)
    assert trees(parsed)[-1].words() == ("Well", ",", "it", "rained", ".")
    with pytest.raises(HetconvError, match="already has this file"):
        add_text(parsed, raw, text)

    assert [one.key for one in list_version_sets(parsed)] == ["run:2", "run:1"]
    for task in (jobs.Convert(), jobs.StoreCandidates(), jobs.TrainDependencyParser(), jobs.RunLoop()):
        with pytest.raises(HetconvError, match="no dependency treebank"):
            task.check(parsed)
    with pytest.raises(HetconvError, match="no dependency treebank"):
        import_files(parsed, Role.SOURCE, [upload(text, "trees.conllu")], replace=True)


@pytest.mark.usefixtures("in_this_process")
def test_a_busy_project_opens_its_parses_in_new_ones(project, text, tmp_path):
    folder, files = ProjectFolder(tmp_path / "projects"), list_files(project)
    file = stored(project, upload(text, "../a*b.conllu"))
    for steps, name in ((2, "Parses of a b"), (3, "Parses of a b 2")):
        settings = ParserSettings(steps=steps)
        run(project, jobs.TrainParser(settings=settings, add_converted=False, hold_out=False))
        parser = list_results(project, Kind.PARSER)[0].id
        run(project, jobs.ParseFile(parser=parser, text=file))
        result = list_results(project, Kind.PARSED)[0]
        with ThreadPoolExecutor() as tabs:
            (opened,) = set(tabs.map(open_result, [project] * 3, [result] * 3, [folder] * 3))
        assert opened.name == name
        assert exported(opened).encode() == result_file(project, result.id, BRACKETS)

    with pytest.raises(HetconvError, match="cannot create another"):
        open_result(project, result, None)
    lost = replace(result, details=result.details | {"text": {"name": "gone.txt", "checksum": ""}})
    with pytest.raises(HetconvError, match="Upload it again"):
        open_result(project, lost, folder)
    with pytest.raises(HetconvError, match="converts a dependency treebank"):
        add_text(project, upload(text), text)
    delete_result(project, parser)
    with pytest.raises(HetconvError, match="has been deleted"):
        open_result(project, result, folder)
    assert (len(folder.names()), list_files(project)) == (2, files)


@pytest.mark.usefixtures("in_this_process")
def test_dependency_parses_are_opened_once(empty, project, models, text, tmp_path):
    folder = ProjectFolder(tmp_path / "projects")
    for origin, name in ((empty, empty.name), (project, "Parses of news")):
        with origin.writing() as db:
            add_result(db, Kind.PARSER, "Borrowed", "", {MODEL: models["dependency"].content}, {})
        run(origin, jobs.ParseFile(parser=1, text=stored(origin, upload(text, "news.conllu"))))
        (result,) = list_results(origin, Kind.PARSED)
        assert [open_result(origin, result, folder).name for _ in range(2)] == [name, name]
    assert folder.names() == ["Parses of news"]


def test_a_dependency_parsers_trees_become_a_source_with_flat_trees(empty, models, text):
    run(empty, add_text(empty, upload(text), text, models["dependency"]))
    expected = load_parser(io.BytesIO(models["dependency"].content)).parse(text)
    assert exports.corrected_source(empty) == expected
    assert (current_run(empty).method, len(trees(empty))) == ("flat", len(text))
    with pytest.raises(HetconvError, match="no treebank yet"):
        add_text(empty, upload(text), text, models["dependency"])


def test_one_command_makes_the_project(models, tmp_path, capsys):
    model, words, path = tmp_path / "sv.model", tmp_path / "sv.txt", tmp_path / "sv.hetconv"
    words.write_text("Well, it rained.\nWe left.\n", encoding="utf-8")
    model.write_bytes(b"no model")
    line = ["project", "parse", str(path), str(words), "--raw", "--model", str(model)]
    assert main(line) != 0
    assert "not a hetconv model" in capsys.readouterr().err
    assert not path.exists()
    model.write_bytes(models["transferred"].content)
    assert main(line) == 0
    assert capsys.readouterr().out == "Parsed 2 sentences.\n"
    assert trees(Project.open(path))[1].words() == ("We", "left", ".")

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_dependencies, read_trees
from hetconv.transfer.settings import TransferSettings
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.corpus.uploads import Upload
from hetconv.workspace.jobs.tasks.transfer import GLOSSES
from hetconv.workspace.runs.results import BRACKETS, CONLLU, Kind, list_results, result_file
from tests.workspace.jobs.test_parser_jobs import brackets, run, stored
from tests.workspace.support import upload

OLD = MemoryFile("old.txt", b"The cafe is old.\nThe man is here.\n")
NEW = MemoryFile("new.txt", "Het café is oud.\nDe man is hier.\n".encode("cp1252"))


def parsed(project, text, suffix):
    parser = list_results(project, Kind.PARSER)[0]
    run(project, jobs.ParseFile(parser=parser.id, text=text))
    return MemoryFile("out", result_file(project, list_results(project, Kind.PARSED)[0].id, suffix))


def test_a_transfer_of_the_source_is_scored_and_parses_files(empty, sample):
    import_files(empty, Role.SOURCE, [upload(sample.source[:15])])
    new, test = stored(empty, NEW, "cp1252"), stored(empty, upload(sample.source[15:20]))
    settings = TransferSettings(via="gloss", passes=1)
    task = jobs.TransferParser(settings=settings, parallel=(stored(empty, OLD), new), texts=(new,), test=test)
    summary = run(empty, task)

    (result,) = list_results(empty, Kind.PARSER)
    assert result.title.endswith("via gloss, self-trained")
    assert f"2 sentences of the new language. Its UAS is {result.details['uas']:.2f}" in summary
    assert "café\tcafe\n" in result_file(empty, result.id, GLOSSES).decode()
    trees = read_dependencies(parsed(empty, test, CONLLU))
    assert [tree.words for tree in trees] == [one.words for one in sample.source[15:20]]


def test_an_uploaded_phrase_treebank_gives_a_phrase_parser(empty, sample):
    treebank = stored(empty, brackets(sample.target[:10]))
    run(empty, jobs.TransferParser(treebank=treebank, settings=TransferSettings(steps=2)))
    assert len(read_trees(parsed(empty, stored(empty, OLD), BRACKETS))) == 2


def test_the_curve_alone_is_of_the_chosen_system(empty, sample):
    old, test, curve = (stored(empty, upload(sample.source[at : at + 8])) for at in (0, 8, 16))
    settings = TransferSettings(via="plain", passes=1)
    task = jobs.TransferTables(treebank=old, settings=settings, test=test, curve=curve, tables=("figure3",))
    run(empty, task)
    (table,) = list_results(empty, Kind.TABLE)
    assert "the transfer (plain) is worth" in table.summary
    assert [row[0] for row in table.details["rows"]] == [8]


FILE = Upload.of(OLD)


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (jobs.TransferParser(), "source"),
        (jobs.TransferParser(treebank=FILE, settings=TransferSettings(via="gloss")), "needs a table"),
        (jobs.TransferParser(treebank=FILE, parallel=(FILE,)), "two files"),
        (jobs.TransferTables(treebank=FILE), "to score on"),
        (jobs.TransferTables(treebank=FILE, test=FILE, tables=("table3",)), "needs a text"),
    ],
)
def test_what_a_job_lacks_is_said_before_it_is_queued(empty, task, message):
    with pytest.raises(HetconvError, match=message):
        jobs.submit(empty, task)

from hetconv.workspace.team.namesakes import namesake
from tests.faults.support import command
from tests.workspace.support import accept


def test_only_a_name_without_work_is_taken_for_another(project):
    for name in ("José Li", "राम"):
        accept(project, 1, name)
    asked = ["jose li", "JOSÉ-LI", "José  Li", "José", "रमा"]
    assert [namesake(project, name) for name in asked] == ["José Li", "José Li", None, None, None]
    accept(project, 1, "jose li")
    assert namesake(project, "jose li") is None


def test_the_command_asks_before_it_makes_a_second_ada(project, sample):
    accept(project, 1, "Ada")
    importing = ("project", "import", project.path, "--corrected", sample.folder / "source.gold.mrg")
    status, _, messages = command(*importing, "--annotator", "ada")
    assert status == 1 and "work by Ada" in messages
    assert command(*importing, "--annotator", "ada", "--new-annotator")[0] == 0

import threading

import pytest

from hetconv.workspace.review.versions import all_versions
from hetconv.workspace.store.project import single
from hetconv.workspace.store.reuse import reusing_connections
from hetconv.workspace.team.assignments import set_twice
from tests.workspace.support import accept, edit


def test_a_reused_connection_sees_later_saves_and_keeps_nothing_of_a_failed_one(project):
    with reusing_connections():
        with project.reading() as first:
            half_read = first.execute("SELECT id FROM sentences")
            next(half_read)
        colleague = threading.Thread(target=edit, args=(project, 1, "Bo"))
        colleague.start()
        colleague.join()
        with pytest.raises(KeyError), project.writing() as db:
            db.execute("DELETE FROM versions")
            raise KeyError
        with project.reading() as second, project.reading() as inner:
            assert second is first is not inner
            assert single(second, "SELECT count(*) FROM versions") == 1
    assert not project.path.with_name(f"{project.path.name}-wal").exists()


def test_a_reused_connection_is_blind_for_its_viewer_alone(project):
    def seen(handle):
        return {version.annotator for version in all_versions(handle, 1)}

    ada = project.seen_by("Ada")
    with reusing_connections():
        assert not seen(ada)
        set_twice(project, 100)
        edit(project, 1, "Bo")
        assert not seen(ada) and not seen(ada)
        assert seen(project) == seen(project.seen_by("Bo")) == {"Bo"}
        accept(ada, 1)
        assert seen(ada) == {"Ada", "Bo"}

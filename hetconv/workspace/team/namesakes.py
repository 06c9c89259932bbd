"""Notices when a new annotator's name may be another spelling of a known one."""

import unicodedata

from hetconv.errors import HetconvError
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, annotator_name
from hetconv.workspace.store.project import Project


def namesake(project: Project, name: str) -> str | None:
    """An annotator whose name differs only in case, accents, spaces or marks. None if `name` has work too."""
    try:
        name = annotator_name(name)
    except HetconvError:
        return None  # Whatever stores the name says what is wrong with it.
    known = people(project)
    return None if name in known else next((other for other in known if _plain(other) == _plain(name)), None)


def people(project: Project) -> list[str]:
    """Everyone who has work, done or assigned."""
    with project.whole.reading() as db:
        query = "SELECT DISTINCT annotator FROM versions UNION SELECT DISTINCT annotator FROM assignments"
        return sorted(name for (name,) in db.execute(query) if name not in (ADJUDICATION, BULK_FIX))


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    # The vowel signs of Indic scripts are marks too, but no accents: they have no combining class.
    kept = (
        one for one in letters if unicodedata.category(one)[0] in "LMNS" and not unicodedata.combining(one)
    )
    return "".join(kept)

"""Notices when a new annotator's name may be another spelling of a known one."""

import unicodedata

from hetconv.errors import HetconvError
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, annotator_name
from hetconv.workspace.store.project import Project, single

_NAMES = "SELECT annotator FROM versions UNION ALL SELECT annotator FROM assignments"


def namesake(project: Project, name: str) -> str | None:
    """An annotator whose name differs only in case, accents, spaces or marks. None if `name` has work too."""
    try:
        name = annotator_name(name)
    except HetconvError:
        return None  # Whatever stores the name says what is wrong with it.
    with project.whole.reading() as db:
        if single(db, f"SELECT 1 FROM ({_NAMES}) WHERE annotator = ?", name):
            return None
        known = [other for (other,) in db.execute(f"SELECT DISTINCT annotator FROM ({_NAMES}) ORDER BY 1")]
    people = (other for other in known if other not in (ADJUDICATION, BULK_FIX))
    return next((other for other in people if _plain(other) == _plain(name)), None)


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    # The vowel signs of Indic scripts are marks too, but no accents: they have no combining class.
    kept = (
        one for one in letters if unicodedata.category(one)[0] in "LMNS" and not unicodedata.combining(one)
    )
    return "".join(kept)

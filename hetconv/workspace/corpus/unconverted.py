"""The sentences that came into the source after its last conversion."""

from hetconv.workspace.corpus.sentences import Line
from hetconv.workspace.store.project import Project


def unconverted(project: Project, limit: int) -> list[Line]:
    """The first of them. There are none before the first conversion."""
    with project.reading() as db:
        rows = db.execute(
            """SELECT number, sent_id, text FROM project p JOIN runs r ON r.id = p.run CROSS JOIN sentences s
            WHERE r.sentences < (SELECT max(number) FROM sentences) AND number IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM conversions WHERE run = p.run AND sentence = s.id)
            ORDER BY number LIMIT ?""",
            (limit,),
        )
        return [Line(*row) for row in rows]

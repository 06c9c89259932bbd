"""The steps from `schema.TABLES`, which is version 1, to today's project file. New files take them too.

A released step never changes: add another. Each item is one SQL statement.
"""

import sqlite3

from hetconv.workspace.review.verdicts import choose_all_verdicts

_TO_VERSION_2 = (
    # N-best lists of the model of `run`, which do not count until they have their `arrays`.
    """CREATE TABLE candidate_sets (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        run INTEGER NOT NULL REFERENCES runs,
        source_edition TEXT NOT NULL,
        n_best INTEGER NOT NULL,
        arrays BLOB)""",
    # The trees that some setting would choose, but for those that the set's run has.
    """CREATE TABLE candidate_trees (
        candidate_set INTEGER NOT NULL REFERENCES candidate_sets ON DELETE CASCADE,
        contender INTEGER NOT NULL,
        labels TEXT NOT NULL,
        tree TEXT NOT NULL,
        confidence TEXT NOT NULL,
        UNIQUE (candidate_set, contender))""",
    # How those trees score against the gold files, which takes long to work out.
    """CREATE TABLE candidate_scores (
        candidate_set INTEGER PRIMARY KEY REFERENCES candidate_sets ON DELETE CASCADE,
        files TEXT NOT NULL,
        arrays BLOB NOT NULL)""",
    # Applied settings. Lambda and N are in the run; the rest is that of the latest row that is not undone.
    """CREATE TABLE tunings (
        id INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        earlier_run INTEGER REFERENCES runs,
        keep_percent REAL NOT NULL,
        weight REAL NOT NULL,
        author TEXT NOT NULL,
        made_at REAL NOT NULL,
        undone INTEGER NOT NULL DEFAULT 0)""",
    # Retraining loops, with the model of the best round so far.
    """CREATE TABLE loops (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        settings TEXT NOT NULL,
        selection TEXT NOT NULL,
        editions TEXT NOT NULL,
        judged_on TEXT NOT NULL,
        rounds TEXT NOT NULL DEFAULT '[]',
        is_complete INTEGER NOT NULL DEFAULT 0,
        updated_at REAL NOT NULL,
        model BLOB)""",
    "ALTER TABLE searches ADD COLUMN parser INTEGER REFERENCES results ON DELETE SET NULL",
    # Bulk fixes. Each made the revisions from its first to its last.
    """CREATE TABLE fixes (
        id INTEGER PRIMARY KEY,
        author TEXT NOT NULL,
        change TEXT NOT NULL,
        pattern TEXT NOT NULL,
        sentences INTEGER NOT NULL,
        first_revision INTEGER NOT NULL,
        last_revision INTEGER NOT NULL,
        made_at REAL NOT NULL,
        undone INTEGER NOT NULL DEFAULT 0)""",
    # How long finished jobs took for their amount of work.
    """CREATE TABLE timings (
        machine TEXT NOT NULL, kind TEXT NOT NULL, work REAL NOT NULL, seconds REAL NOT NULL)""",
)

_TO_VERSION_3 = (
    # For sentences with several people's versions or an adjudication: the revision that leads, and why.
    "CREATE TABLE standings (sentence INTEGER PRIMARY KEY, leader INTEGER, basis TEXT NOT NULL)",
    "CREATE INDEX standings_by_basis ON standings (basis)",
    # The latest decision led until now, and keeps the lead. `migrate` fills in the basis.
    """INSERT INTO standings
    SELECT sentence, revision, '' FROM (
        SELECT sentence, revision, row_number() OVER (
            PARTITION BY sentence ORDER BY status IN ('accepted', 'flagged', 'rejected') DESC, origin DESC
        ) AS place FROM versions
        WHERE status NOT IN ('unreviewed', 'unseen') AND annotator NOT IN ('(adjudication)', '(bulk fix)'))
    WHERE place = 1""",
    # What each export held: the trees of `run`, but for the revisions whose bits are set in `held`.
    """CREATE TABLE exports (
        id INTEGER PRIMARY KEY,
        run INTEGER NOT NULL,
        last_revision INTEGER NOT NULL,
        held BLOB,
        UNIQUE (run, last_revision, held))""",
    # Earlier exports left no record. Each run may have had some, with any revision so far.
    """INSERT INTO exports (run, last_revision)
    SELECT id, (SELECT coalesce(max(id), 0) FROM revisions) FROM runs
    WHERE finished_at IS NOT NULL ORDER BY id""",
    # Uploads that the Compare page lists as versions. Links name them by their ids.
    """CREATE TABLE compared_files (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        checksum TEXT NOT NULL REFERENCES uploads ON DELETE CASCADE,
        name TEXT NOT NULL,
        encoding TEXT,
        kind TEXT NOT NULL,
        skipped INTEGER NOT NULL)""",
    # What the fields of a page hold before any job has it, compressed.
    "CREATE TABLE drafts (field TEXT PRIMARY KEY, name TEXT NOT NULL, content BLOB NOT NULL)",
    # The edition of the target that each converter learned from.
    "CREATE TABLE model_targets (model INTEGER PRIMARY KEY REFERENCES models, edition TEXT NOT NULL)",
    # For earlier converters, only the times tell. The models of a project that parses a text are left out.
    """INSERT INTO model_targets
    SELECT model, iif(min(finished_at) < (SELECT max(imported_at) FROM files WHERE role = 'target'),
        '', target_edition)
    FROM runs, project
    WHERE model IS NOT NULL AND NOT EXISTS (SELECT 1 FROM files WHERE format = 'sentences')
    GROUP BY model""",
    # The name of a `ProjectKind`. Until now, only the format of the source files told.
    "ALTER TABLE project ADD COLUMN kind TEXT NOT NULL DEFAULT 'conversion'",
    "UPDATE project SET kind = 'parsing' WHERE EXISTS (SELECT 1 FROM files WHERE format = 'sentences')",
    # Timings had the names of classes, and now have those of `jobs.kind`.
    """UPDATE timings SET kind = CASE kind
        WHEN 'RunSearch' THEN 'search' WHEN 'RunLoop' THEN 'loop' WHEN 'StoreCandidates' THEN 'candidates'
        ELSE kind END""",
    # Those of a `Conversion`. Earlier trees have neither.
    "ALTER TABLE conversions ADD COLUMN p_finished REAL",
    "ALTER TABLE conversions ADD COLUMN marks TEXT",
    "ALTER TABLE candidate_trees ADD COLUMN p_finished REAL",
    "ALTER TABLE candidate_trees ADD COLUMN marks TEXT",
    # Like `arrays`, for the first sentences alone, while the rest are being stored.
    "ALTER TABLE candidate_sets ADD COLUMN first_arrays BLOB",
    # The marks that are left on a person's tree, and those that they have decided. NULL for the model's.
    "ALTER TABLE revisions ADD COLUMN marks TEXT",
    "CREATE INDEX conversions_by_need ON conversions (run, coalesce(-p_finished, doubt), sentence DESC)",
    # Only a batch whose threshold is a chance has this. The threshold of the others is a doubt.
    "ALTER TABLE batches ADD COLUMN expected_wrong REAL",
    # The run whose tree was before the first person who reviewed each sentence.
    """CREATE TABLE first_looks (
        id INTEGER PRIMARY KEY,
        sentence INTEGER NOT NULL UNIQUE REFERENCES sentences,
        run INTEGER NOT NULL REFERENCES runs)""",
    # Whether the model learns in the background, and how many corrections there were when it last tried.
    "ALTER TABLE project ADD COLUMN learns INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE project ADD COLUMN learning_tried INTEGER NOT NULL DEFAULT 0",
    # The runs that came of that, each with the run whose model it adapted. An outdated one loses its model.
    "CREATE TABLE learned_runs (run INTEGER PRIMARY KEY REFERENCES runs, base INTEGER REFERENCES runs)",
    # The changes that the latest of them made to unreviewed trees, and that a person made to an `example`.
    """CREATE TABLE like_changes (
        run INTEGER NOT NULL REFERENCES runs,
        change TEXT NOT NULL,
        sentence INTEGER NOT NULL REFERENCES sentences,
        words TEXT NOT NULL,
        example INTEGER NOT NULL REFERENCES sentences)""",
)

# Who is to review which sentences.
_SHARING: tuple[str, ...] = (
    # `title` says what was assigned together. The second place of a sentence that is annotated twice is
    # dealt to a colleague, and dealt again until it is begun or handed over.
    """CREATE TABLE assignments (
        sentence INTEGER NOT NULL REFERENCES sentences,
        annotator TEXT NOT NULL,
        title TEXT NOT NULL,
        is_second INTEGER NOT NULL DEFAULT 0,
        is_dealt INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (sentence, annotator)) WITHOUT ROWID""",
    "CREATE INDEX assignments_by_annotator ON assignments (annotator)",
    # The sentences that two people annotate, blind, and the share that they were drawn as.
    "CREATE TABLE twice (sentence INTEGER PRIMARY KEY REFERENCES sentences)",
    "ALTER TABLE project ADD COLUMN twice_percent REAL NOT NULL DEFAULT 0",
)

# Random samples of the unreviewed trees, and the goal.
_AUDITS = (
    # At most one has not ended. One that has keeps its last estimate, and the id of the next revision.
    """CREATE TABLE audits (
        id INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        author TEXT NOT NULL,
        made_at REAL NOT NULL,
        ended_at REAL,
        ended_revision INTEGER,
        estimate TEXT)""",
    # The frame, of which an audit that has ended keeps the sample: the rows with a `place`. The tree at the
    # draw is that of `revision`, or else the run's. Its faults are against the revision `scored`.
    """CREATE TABLE audit_trees (
        audit INTEGER NOT NULL REFERENCES audits,
        sentence INTEGER NOT NULL REFERENCES sentences,
        stratum INTEGER NOT NULL,
        place INTEGER NOT NULL,
        revision INTEGER,
        scored INTEGER,
        unfinished INTEGER,
        errors INTEGER,
        PRIMARY KEY (audit, sentence)) WITHOUT ROWID""",
    "CREATE INDEX audit_samples ON audit_trees (audit, place) WHERE place > 0",
    "ALTER TABLE project ADD COLUMN goal_measure TEXT",
    "ALTER TABLE project ADD COLUMN goal_percent REAL",
)

# The team's rules and guidelines.
_RULES: tuple[str, ...] = (
    # Every saved version of either. The latest of each kind counts.
    """CREATE TABLE team_texts (
        id INTEGER PRIMARY KEY,
        kind TEXT NOT NULL,
        content TEXT NOT NULL,
        author TEXT NOT NULL,
        saved_at REAL NOT NULL)""",
    "CREATE INDEX team_texts_by_kind ON team_texts (kind)",
    # Derived: what some patterns found in a run's trees, or with run 0 in the revisions up to the last.
    """CREATE TABLE rule_checks (
        patterns TEXT NOT NULL,
        run INTEGER NOT NULL,
        last_revision INTEGER NOT NULL,
        broken TEXT NOT NULL,
        UNIQUE (patterns, run))""",
)

# The order of the queue.
_ORDER = (
    # See `priorities`. The trees of a flat start have no `expected_changes`.
    "ALTER TABLE conversions ADD COLUMN expected_changes REAL",
    "ALTER TABLE conversions ADD COLUMN priority REAL",
    # Earlier trees get both, at the assumed pace. A flat start has no `p_finished`, and no doubt below 1.
    """UPDATE conversions SET priority = doubt
    WHERE run IN (SELECT run FROM conversions GROUP BY run HAVING min(doubt) >= 1) AND p_finished IS NULL""",
    """UPDATE conversions SET (expected_changes, priority) = (
        SELECT changes, 60 * changes / (8 + 0.5 * length + 8 * changes) FROM (
            SELECT length, 0.02 * length + 2 * (
                doubt * length + (SELECT total(1 - json_extract(value, '$[4]')) FROM json_each(marks))
            ) AS changes FROM sentences WHERE id = sentence))
    WHERE priority IS NULL""",
    "CREATE INDEX conversions_by_priority ON conversions (run, priority, sentence DESC)",
)

# The files of an archive, as JSON pairs of a name and a number of sentences. NULL if it was imported earlier.
_MEMBERS = ("ALTER TABLE file_contents ADD COLUMN members TEXT",)

_TO_VERSION_4 = (*_SHARING, *_AUDITS, *_RULES, *_ORDER, *_MEMBERS)

STEPS = (_TO_VERSION_2, _TO_VERSION_3, _TO_VERSION_4)
VERSION = 1 + len(STEPS)


def migrate(db: sqlite3.Connection) -> None:
    """Call it in a write transaction, so that a file takes all of its steps or none."""
    (version,) = db.execute("PRAGMA user_version").fetchone()
    for step in STEPS[version - 1 :]:
        for statement in step:
            db.execute(statement)
    choose_all_verdicts(db)
    db.execute(f"PRAGMA user_version = {VERSION}")

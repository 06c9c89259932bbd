"""The tables of a project file at version 1. `migrations` has all that came later."""

APPLICATION_ID = int.from_bytes(b"HTCV")

TABLES = """
-- One row. An edition is a random token that changes with its treebank.
CREATE TABLE project (
    run INTEGER REFERENCES runs,
    source_edition TEXT NOT NULL DEFAULT '',
    target_edition TEXT NOT NULL DEFAULT ''
);

-- Imported files, compressed. Replaced ones stay.
CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    role TEXT NOT NULL,
    name TEXT NOT NULL,
    format TEXT NOT NULL,
    sentences INTEGER NOT NULL,
    words INTEGER NOT NULL,
    imported_at REAL NOT NULL,
    replaced INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE file_contents (file INTEGER PRIMARY KEY REFERENCES files, content BLOB NOT NULL);

-- The trees of the target and gold files.
CREATE TABLE trees (id INTEGER PRIMARY KEY, file INTEGER NOT NULL REFERENCES files, tree TEXT NOT NULL);
CREATE INDEX trees_by_file ON trees (file);

-- Sentences are never deleted. One that has left the source has no number.
CREATE TABLE sentences (
    id INTEGER PRIMARY KEY,
    number INTEGER UNIQUE,
    fingerprint BLOB NOT NULL,
    sent_id TEXT NOT NULL,
    length INTEGER NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX sentences_by_sent_id ON sentences (sent_id);
CREATE TABLE sentence_contents (sentence INTEGER PRIMARY KEY REFERENCES sentences, content BLOB NOT NULL);

CREATE TABLE models (id INTEGER PRIMARY KEY, checksum TEXT NOT NULL UNIQUE, content BLOB NOT NULL);

-- A run does not count until it has a `finished_at`.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    model INTEGER REFERENCES models,
    title TEXT NOT NULL,
    settings TEXT NOT NULL,
    selection TEXT NOT NULL,
    corrections INTEGER NOT NULL,
    summary TEXT NOT NULL DEFAULT '',
    -- How many of today's source sentences it has a tree for.
    sentences INTEGER NOT NULL DEFAULT 0,
    finished_at REAL
);
CREATE TABLE conversions (
    run INTEGER NOT NULL REFERENCES runs,
    sentence INTEGER NOT NULL REFERENCES sentences,
    doubt REAL NOT NULL,
    agreement REAL NOT NULL,
    rank INTEGER NOT NULL,
    -- Whether the run replaced the tree of an unreviewed sentence with another.
    changed INTEGER NOT NULL,
    labels TEXT NOT NULL,
    tree TEXT NOT NULL,
    confidence TEXT NOT NULL,
    UNIQUE (run, sentence)
);
CREATE INDEX conversions_by_doubt ON conversions (run, doubt, sentence DESC);

CREATE TABLE batches (
    id INTEGER PRIMARY KEY,
    annotator TEXT NOT NULL,
    threshold REAL NOT NULL,
    sentences INTEGER NOT NULL,
    made_at REAL NOT NULL,
    undone INTEGER NOT NULL DEFAULT 0
);

-- Everything that anyone did. Rows are only added, and only `conflict` ever changes.
CREATE TABLE revisions (
    id INTEGER PRIMARY KEY,
    sentence INTEGER NOT NULL REFERENCES sentences,
    annotator TEXT NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    made_at REAL NOT NULL,
    -- 'open' or 'resolved' for a stale save, which is kept and not applied.
    conflict TEXT,
    -- The revisions that undo and redo bring back. 0 is the unreviewed sentence.
    undo_to INTEGER,
    redo_to INTEGER,
    -- The revision that this one brings back, if it is an undo or a redo.
    origin INTEGER,
    batch INTEGER REFERENCES batches,
    status TEXT NOT NULL,
    note TEXT NOT NULL DEFAULT '',
    labels TEXT,
    tree TEXT,
    arcs TEXT,
    constraints TEXT
);
CREATE INDEX revisions_by_sentence ON revisions (sentence);
CREATE INDEX open_conflicts ON revisions (annotator) WHERE conflict = 'open';

-- Derived from the revisions: each annotator's latest, and the one that is the project's.
CREATE TABLE versions (
    sentence INTEGER NOT NULL,
    annotator TEXT NOT NULL,
    revision INTEGER NOT NULL,
    origin INTEGER NOT NULL,
    status TEXT NOT NULL,
    PRIMARY KEY (sentence, annotator)
) WITHOUT ROWID;
CREATE INDEX versions_by_annotator ON versions (annotator, status, origin);
CREATE TABLE verdicts (sentence INTEGER PRIMARY KEY, revision INTEGER NOT NULL, status TEXT NOT NULL);
CREATE INDEX verdicts_by_status ON verdicts (status);

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    settings TEXT NOT NULL,
    author TEXT NOT NULL,
    state TEXT NOT NULL,
    message TEXT NOT NULL DEFAULT '',
    stage TEXT NOT NULL DEFAULT '',
    done INTEGER NOT NULL DEFAULT 0,
    total INTEGER,
    seconds_left REAL,
    queued_at REAL NOT NULL,
    started_at REAL,
    ended_at REAL,
    worker TEXT
);
CREATE TABLE job_log (job INTEGER NOT NULL REFERENCES jobs, made_at REAL NOT NULL, line TEXT NOT NULL);
CREATE INDEX log_by_job ON job_log (job);

-- Files that were uploaded for a job, compressed. They stay, so that the job can be run again.
CREATE TABLE uploads (checksum TEXT PRIMARY KEY, content BLOB NOT NULL);

-- What jobs made, apart from runs: parsers, parsed files, curves and tables. Ids are never used again.
CREATE TABLE results (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    title TEXT NOT NULL,
    summary TEXT NOT NULL,
    details TEXT NOT NULL,
    made_at REAL NOT NULL
);
CREATE TABLE result_files (
    result INTEGER NOT NULL REFERENCES results ON DELETE CASCADE,
    suffix TEXT NOT NULL,
    content BLOB NOT NULL,
    UNIQUE (result, suffix)
);

-- A search is its settings on one edition of the data. Searches share the trials that they have in common.
CREATE TABLE searches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    settings TEXT NOT NULL,
    editions TEXT NOT NULL,
    development TEXT NOT NULL,
    updated_at REAL NOT NULL,
    UNIQUE (settings, editions, development)
);
CREATE TABLE trials (
    search INTEGER NOT NULL REFERENCES searches ON DELETE CASCADE,
    checksum TEXT NOT NULL,
    content TEXT NOT NULL,
    UNIQUE (checksum, search)
);
CREATE INDEX trials_by_search ON trials (search);

INSERT INTO project DEFAULT VALUES;
"""

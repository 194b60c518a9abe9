-- Format 2: what it adds to format 1. Every row of format 1 reads as it did.

-- The format in which an import was stored. The counts of format 1 are never questioned.
ALTER TABLE imports ADD COLUMN format INTEGER NOT NULL DEFAULT 1;

-- Each question once, for good. `subject` is JSON that says what it is about, and `reason` a message that says why
-- it was asked. Whether it is still open follows from the data, the settings and the answers, so it is not stored.
CREATE TABLE questions (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    reason TEXT NOT NULL,
    asked_at TEXT NOT NULL,
    import_id INTEGER REFERENCES imports,
    UNIQUE (stock, kind, subject)
);

-- Never changed: a question's latest answer stands.
CREATE TABLE answers (
    id INTEGER PRIMARY KEY,
    question_id INTEGER NOT NULL REFERENCES questions,
    choice TEXT NOT NULL,
    actor TEXT NOT NULL,
    at TEXT NOT NULL
);
CREATE INDEX answers_by_question ON answers (question_id);

-- The revisions of a stock that changed what was already known, so that the next alert can say so. `kind` is
-- correction, undo, answer or settings, and `text` a message. `adds_data` is 1 where new figures came with a correction.
CREATE TABLE amendments (
    stock TEXT NOT NULL,
    revision INTEGER NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    adds_data INTEGER NOT NULL,
    PRIMARY KEY (stock, revision)
);

-- Files that have been read and still lie in the inbox, so that none is read twice. `path` is within the stock's
-- folder, `refused` is 1 or 0, and `notes` is the text to leave beside the file once it can be moved.
CREATE TABLE inbox_files (
    stock TEXT NOT NULL,
    path TEXT NOT NULL,
    digest TEXT NOT NULL,
    changed_at REAL NOT NULL,
    refused INTEGER NOT NULL,
    notes TEXT NOT NULL,
    PRIMARY KEY (stock, path)
);

-- A digest of a feed's last row, where the reply may have been cut short in it, and when that row was first seen.
ALTER TABLE feeds ADD COLUMN last_row TEXT;
ALTER TABLE feeds ADD COLUMN last_row_since TEXT;

-- The highest id of each table in the databases that a restore replaced. No later row is given one of those ids.
CREATE TABLE used_ids (name TEXT PRIMARY KEY, highest INTEGER NOT NULL);

-- What to send where a channel cannot take an alert's `lines`, and kept like them. Null in format 1.
ALTER TABLE alerts ADD COLUMN brief TEXT;

-- A decision is now on a harvest target or on a measure. The columns of the other kind are null.
-- Those from `closes` on are null in format 1. `risk_summary` is a message, kept as an alert's lines are.
CREATE TABLE decisions_2 (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    season INTEGER NOT NULL,
    day TEXT NOT NULL,
    fishery TEXT NOT NULL,
    size_class TEXT,
    previous INTEGER,
    target INTEGER,
    action TEXT,
    recommended INTEGER,
    outcome TEXT NOT NULL,
    actor TEXT NOT NULL,
    at TEXT NOT NULL,
    reason TEXT NOT NULL,
    forecast_id INTEGER NOT NULL REFERENCES forecasts,
    advice TEXT NOT NULL,
    previous_measure TEXT,
    measure TEXT,
    recommended_measure TEXT,
    closes INTEGER,
    risk_with_decision REAL,
    risk_limit REAL,
    past_limit INTEGER,
    confirmed INTEGER,
    risk_summary TEXT
);
INSERT INTO decisions_2 SELECT *, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL FROM decisions;
DROP TABLE decisions;
ALTER TABLE decisions_2 RENAME TO decisions;
CREATE INDEX decisions_by_stock ON decisions (stock);

-- The measure that an update or a decision found recommended on a day, which is then not withdrawn for a small fall
-- in its chance. `rules` is a digest of the settings behind it. `revision` is the stock's, and null for a decision.
CREATE TABLE recommended_measures (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    fishery TEXT NOT NULL,
    day TEXT NOT NULL,
    measure TEXT,
    rules TEXT NOT NULL,
    revision INTEGER
);
CREATE INDEX recommended_measures_by_stock ON recommended_measures (stock);

-- `by_link` is 1 where nobody holds the token's secret, and its devices came in by invitation. `site` is a crew
-- member's own, on the first of `stocks`.
ALTER TABLE tokens ADD COLUMN by_link INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tokens ADD COLUMN site TEXT;

-- Links that work once. `token` and `made_by` are tokens' hashes: the first is null until the first admin's link is
-- used, and the second for a link from the command line. `used_by` is a digest that stands for the browser.
CREATE TABLE invitations (
    hash TEXT PRIMARY KEY,
    token TEXT,
    made_by TEXT,
    expires_at TEXT NOT NULL,
    used_at TEXT,
    used_by TEXT
);

-- Changes of settings and of access. `actor` is null for an edit of the file, and `lines` are messages.
CREATE TABLE changes (id INTEGER PRIMARY KEY, stock TEXT, actor TEXT, at TEXT NOT NULL, lines TEXT NOT NULL);

-- The settings as JSON, without their addresses and paths, to tell what the next change changes. It has one row.
CREATE TABLE settings_seen (id INTEGER PRIMARY KEY, keys TEXT NOT NULL);

-- How a count's span was counted, as numbered in spans.py. 0 is for one that does not say.
ALTER TABLE counts ADD COLUMN status INTEGER NOT NULL DEFAULT 0;

-- What a crew said of a site's day or span. Of the imports in force, the latest that gives a text has the last word.
CREATE TABLE crew_notes (
    import_id INTEGER NOT NULL REFERENCES imports,
    site TEXT NOT NULL,
    first_day TEXT NOT NULL,
    last_day TEXT NOT NULL,
    gap_reason TEXT,
    crew_note TEXT
);
CREATE INDEX crew_notes_by_import ON crew_notes (import_id);

-- A job's `summary` as messages, which can be translated. Null in format 1.
ALTER TABLE job_runs ADD COLUMN done TEXT;

-- The CVs of an annual figure's own error, and of the error common to all years. Null is none.
ALTER TABLE annual ADD COLUMN cv REAL;
ALTER TABLE annual ADD COLUMN common_cv REAL;

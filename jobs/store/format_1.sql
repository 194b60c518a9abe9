-- Format 1. Once released this file never changes: a later format is a further migration in database.py.
-- Times are ISO 8601 in UTC. Days are ISO dates, except in `counts`, where they are days since 1970-01-01.

-- A stock's revision rises with every change that could alter its forecast or advice.
CREATE TABLE stocks (
    id TEXT PRIMARY KEY,
    revision INTEGER NOT NULL DEFAULT 0,
    updated_revision INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE imports (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    kind TEXT NOT NULL,
    source TEXT NOT NULL,
    method TEXT,
    digest TEXT,
    actor TEXT NOT NULL,
    at TEXT NOT NULL,
    added INTEGER NOT NULL,
    corrected INTEGER NOT NULL,
    unchanged INTEGER NOT NULL,
    warnings TEXT NOT NULL,
    undone_at TEXT,
    undone_by TEXT
);
CREATE INDEX imports_by_stock ON imports (stock, digest);

CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    site TEXT NOT NULL,
    size_class TEXT NOT NULL,
    UNIQUE (stock, site, size_class)
);

-- Append-only but for `superseded_by`: null while the row is in use, else the import that displaced it. That is the
-- row's own import where it only repeated what was stored, or was undone. A null count is a day known not counted.
CREATE TABLE counts (
    id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    first_day INTEGER NOT NULL,
    last_day INTEGER NOT NULL,
    count REAL,
    effort REAL,
    superseded_by INTEGER
);
CREATE INDEX counts_by_series ON counts (series_id, superseded_by);

-- In these three, the latest import that has not been undone gives the value for each key.
CREATE TABLE annual (
    import_id INTEGER NOT NULL REFERENCES imports,
    year INTEGER NOT NULL,
    size_class TEXT NOT NULL,
    quantity TEXT NOT NULL,
    value REAL NOT NULL
);
CREATE INDEX annual_by_import ON annual (import_id);

CREATE TABLE removals (
    import_id INTEGER NOT NULL REFERENCES imports,
    start TEXT NOT NULL,
    date TEXT NOT NULL,
    fishery TEXT NOT NULL,
    size_class TEXT NOT NULL,
    kept REAL,
    released REAL
);
CREATE INDEX removals_by_import ON removals (import_id);

CREATE TABLE covariates (
    import_id INTEGER NOT NULL REFERENCES imports,
    date TEXT NOT NULL,
    name TEXT NOT NULL,
    value REAL NOT NULL
);
CREATE INDEX covariates_by_import ON covariates (import_id);

-- Forecasts as issued; never changed. `imports` lists the imports that were in force, `settings` the stock's
-- forecast settings, and `distributions` each model's quantiles at normal scores -3.6 to 3.6 in even steps.
CREATE TABLE forecasts (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    size_class TEXT NOT NULL,
    season INTEGER NOT NULL,
    as_of TEXT NOT NULL,
    issued_at TEXT NOT NULL,
    version TEXT NOT NULL,
    imports TEXT NOT NULL,
    settings TEXT NOT NULL,
    document TEXT NOT NULL,
    distributions TEXT NOT NULL
);
CREATE INDEX forecasts_by_day ON forecasts (stock, size_class, as_of);

-- Managers' decisions on harvest targets; never changed. `target` is in force from `day`. `action` and `recommended`
-- are what runcast advised, and `advice` is the advice as it was served.
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    season INTEGER NOT NULL,
    day TEXT NOT NULL,
    fishery TEXT NOT NULL,
    size_class TEXT NOT NULL,
    previous INTEGER NOT NULL,
    target INTEGER NOT NULL,
    action TEXT,
    recommended INTEGER,
    outcome TEXT NOT NULL,
    actor TEXT NOT NULL,
    at TEXT NOT NULL,
    reason TEXT NOT NULL,
    forecast_id INTEGER NOT NULL REFERENCES forecasts,
    advice TEXT NOT NULL
);
CREATE INDEX decisions_by_stock ON decisions (stock);

-- What recipients were last told, as JSON. `stock` is '' for the whole service, and `season` 0 where none applies.
CREATE TABLE alert_states (
    stock TEXT NOT NULL,
    season INTEGER NOT NULL,
    topic TEXT NOT NULL,
    state TEXT NOT NULL,
    PRIMARY KEY (topic, stock, season)
);

-- `title` and `lines` are kept as templates with their values, and are translated for each recipient.
CREATE TABLE alerts (
    id INTEGER PRIMARY KEY,
    stock TEXT,
    at TEXT NOT NULL,
    as_of TEXT,
    kinds TEXT NOT NULL,
    title TEXT NOT NULL,
    lines TEXT NOT NULL
);
CREATE INDEX alerts_by_stock ON alerts (stock);

-- `recipient` is a short digest of the URL in the settings; the URL itself is never stored.
CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY,
    alert_id INTEGER NOT NULL REFERENCES alerts,
    recipient TEXT NOT NULL,
    label TEXT NOT NULL,
    language TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'pending',
    attempts INTEGER NOT NULL DEFAULT 0,
    next_attempt_at TEXT,
    sent_at TEXT,
    error TEXT
);
CREATE INDEX deliveries_by_alert ON deliveries (alert_id);
CREATE INDEX deliveries_pending ON deliveries (recipient) WHERE status = 'pending';

-- `slot` is the scheduled time that a run answers; it is null for a run started by hand or by new data.
CREATE TABLE job_runs (
    id INTEGER PRIMARY KEY,
    job TEXT NOT NULL,
    slot TEXT,
    started_at TEXT NOT NULL,
    finished_at TEXT,
    status TEXT NOT NULL,
    summary TEXT NOT NULL DEFAULT ''
);
CREATE INDEX job_runs_by_slot ON job_runs (job, slot);

CREATE TABLE problems (
    id INTEGER PRIMARY KEY,
    job_run INTEGER NOT NULL REFERENCES job_runs,
    at TEXT NOT NULL,
    stock TEXT,
    kind TEXT NOT NULL,
    source TEXT NOT NULL,
    message TEXT NOT NULL
);
CREATE INDEX problems_by_run ON problems (job_run);

-- The last poll of each site's URL.
CREATE TABLE feeds (
    stock TEXT NOT NULL,
    site TEXT NOT NULL,
    checked_at TEXT NOT NULL,
    succeeded_at TEXT,
    digest TEXT,
    error TEXT,
    PRIMARY KEY (stock, site)
);

CREATE TABLE tokens (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    stocks TEXT NOT NULL,
    created_at TEXT NOT NULL,
    revoked_at TEXT
);

CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL);

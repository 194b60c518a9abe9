-- How a file was read, as JSON. `site` is '' for a file that names its own sites or holds no counts. `import_id` is null
-- where a person confirmed a layout with a file that changed nothing. A recipe goes out of use with its import.
CREATE TABLE recipes (
    id INTEGER PRIMARY KEY,
    stock TEXT NOT NULL,
    site TEXT NOT NULL,
    import_id INTEGER REFERENCES imports,
    confirmed INTEGER NOT NULL,
    recipe TEXT NOT NULL
);
CREATE INDEX recipes_by_site ON recipes (stock, site);

-- Files that came by the inbox, a URL or the API, and wait for a person to answer `question`.
CREATE TABLE waiting_files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    stock TEXT NOT NULL,
    site TEXT NOT NULL,
    source TEXT NOT NULL,
    actor TEXT NOT NULL,
    at TEXT NOT NULL,
    question TEXT NOT NULL,
    options TEXT NOT NULL,
    data BLOB NOT NULL
);

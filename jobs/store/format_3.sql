-- Format 3: fish of known origin, signed-in devices, recipes for reading files, and files that wait for an answer.

-- The fish of a count that are known to be wild, or from a hatchery. Of the imports in force, the latest that speaks of
-- a site's day has the last word.
CREATE TABLE origins (
    import_id INTEGER NOT NULL REFERENCES imports,
    site TEXT NOT NULL,
    size_class TEXT NOT NULL,
    first_day TEXT NOT NULL,
    last_day TEXT NOT NULL,
    wild REAL NOT NULL,
    hatchery REAL NOT NULL
);
CREATE INDEX origins_by_import ON origins (import_id);

-- A link that has been used stands for the device that it signed in. `made_on` is the device on which the link was
-- made, `browser` a few words that describe the device, and `ended_at` when it was signed out. `in_cookie` is 1 where
-- the device's cookie names this row, which those of format 2 do not.
ALTER TABLE invitations ADD COLUMN made_on TEXT;
ALTER TABLE invitations ADD COLUMN browser TEXT;
ALTER TABLE invitations ADD COLUMN ended_at TEXT;
ALTER TABLE invitations ADD COLUMN in_cookie INTEGER NOT NULL DEFAULT 0;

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

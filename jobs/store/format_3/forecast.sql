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

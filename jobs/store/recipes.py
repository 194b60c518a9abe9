"""How each file was read, so that the next one from its site is read the same way."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlite_utils import Database

MOST_TRIED = 8  # a judgement: how many of a site's earlier layouts a new file is compared with


@dataclass(frozen=True)
class StoredRecipe:
    """How one site's file was read. `confirmed` is whether a person has seen the recipe and agreed to it."""

    site: str
    confirmed: bool
    recipe: dict[str, Any]
    import_id: int | None = None


def add(db: Database, stock: str, stored: StoredRecipe) -> None:
    sql = "INSERT INTO recipes (stock, site, import_id, confirmed, recipe) VALUES (?, ?, ?, ?, ?)"
    db.execute(sql, [stock, stored.site, stored.import_id, stored.confirmed, json.dumps(stored.recipe)])


def in_force(db: Database, stock: str, sites: Sequence[str]) -> list[StoredRecipe]:
    """Return the distinct recipes of these sites: the confirmed ones first, and newest first within each group."""
    sql = """SELECT site, confirmed, recipe, import_id, max(recipes.id) AS latest
             FROM recipes LEFT JOIN imports ON imports.id = import_id
             WHERE recipes.stock = ? AND site IN (SELECT value FROM json_each(?)) AND undone_at IS NULL
             GROUP BY site, confirmed, recipe ORDER BY confirmed DESC, latest DESC LIMIT ?"""
    rows = db.execute(sql, [stock, json.dumps(list(sites)), MOST_TRIED])
    return [StoredRecipe(site, bool(confirmed), json.loads(text), number) for site, confirmed, text, number, _ in rows]


def of_import(db: Database, import_id: int) -> dict[str, Any] | None:
    row = db.execute("SELECT recipe FROM recipes WHERE import_id = ?", [import_id]).fetchone()
    return json.loads(row[0]) if row else None


def unconverted_imports(db: Database, stock: str, kind: str) -> list[int]:
    """The imports in force that left thousands and hours as they were written, as the first release always did."""
    sql = """SELECT imports.id FROM imports LEFT JOIN recipes ON imports.id = import_id
             WHERE imports.stock = ? AND kind = ? AND undone_at IS NULL
             AND (format = 1 OR json_extract(recipe, '$.options.units') = 'as-written')"""
    return [number for (number,) in db.execute(sql, [stock, kind])]

"""Move every record of a stock to another id."""

import json
from collections.abc import Iterable

from sqlite_utils import Database

from jobs.store import imports, revisions


def unlisted(db: Database, listed: Iterable[str]) -> list[str]:
    """Return the stock ids that have data but are not `listed`."""
    (known,) = db.execute("SELECT json_group_array(id) FROM stocks").fetchone()  # one row, as this runs for every stock
    return [name for name in sorted(set(json.loads(known)).difference(listed)) if imports.in_force(db, name)]


def move(db: Database, old: str, new: str) -> None:
    """Move a stock's rows to a new id, in every table that has a `stock` column.

    Call this in a transaction, with no import in force under `new`.

    Where both ids have a row that a stock can have only once, the old id's is kept, as it goes with the data.
    """
    db.execute("PRAGMA defer_foreign_keys = ON")
    highest = max(revisions.current(db, old), revisions.current(db, new))
    for table in db.tables:
        if "stock" in table.columns_dict:
            _clear_the_way(db, table.name, old, new)
            db.execute(f"UPDATE {table.name} SET stock = ? WHERE stock = ?", [new, old])
    db.execute("DELETE FROM stocks WHERE id = ?", [new])
    db.execute("UPDATE stocks SET id = ?, revision = ? WHERE id = ?", [new, highest + 1, old])
    db.execute("UPDATE feeds SET digest = NULL WHERE stock = ?", [new])
    for token, listed in db.execute("SELECT id, stocks FROM tokens").fetchall():
        stocks = dict.fromkeys(new if name == old else name for name in json.loads(listed))
        db.execute("UPDATE tokens SET stocks = ? WHERE id = ?", [json.dumps(list(stocks)), token])


def _clear_the_way(db: Database, table: str, old: str, new: str) -> None:
    """Delete each row of the new id that would clash with a row of the old, and point its references at the old row."""
    references = [
        (key.table, key.column) for other in db.tables for key in other.foreign_keys if key.other_table == table
    ]
    if table == "series":
        references.append(("counts", "series_id"))  # not declared, for the speed of imports
    for index in db.table(table).indexes:
        if index.unique and "stock" in index.columns:
            same = "".join(f" AND doomed.{name} = kept.{name}" for name in index.columns if name != "stock")
            twins = f"""SELECT doomed.rowid, kept.rowid FROM {table} doomed, {table} kept
                        WHERE doomed.stock = ? AND kept.stock = ? {same}"""
            for row, twin in db.execute(twins, [new, old]).fetchall():
                for other, column in references:
                    db.execute(f"UPDATE {other} SET {column} = ? WHERE {column} = ?", [twin, row])
                db.execute(f"DELETE FROM {table} WHERE rowid = ?", [row])

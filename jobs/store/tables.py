"""Annual figures, removals and covariates: the latest import in force gives the value for each key."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import ANNUAL_COLUMNS, ANNUAL_ERRORS, COVARIATE_COLUMNS, REMOVAL_COLUMNS, empty
from jobs.store import imports


@dataclass(frozen=True)
class Layout:
    """A table's columns. `errors` are extra columns that appear only if some row has a figure above zero in them."""

    columns: Mapping[str, str]
    values: tuple[str, ...]
    errors: tuple[str, ...] = ()

    @property
    def with_errors(self) -> dict[str, str]:
        return {**self.columns, **dict.fromkeys(self.errors, "float")}

    @property
    def key(self) -> list[str]:
        return [name for name in self.columns if name not in self.values]


LAYOUTS = {
    "annual": Layout(ANNUAL_COLUMNS, ("value",), ANNUAL_ERRORS),
    "removals": Layout(REMOVAL_COLUMNS, ("kept", "released")),
    "covariates": Layout(COVARIATE_COLUMNS, ("value",)),
}


@cache
def _no_rows(kind: str) -> pd.DataFrame:
    return empty(LAYOUTS[kind].columns)


def current(db: Database, stock: str, kind: str) -> pd.DataFrame:
    return from_imports(db, kind, imports.in_force(db, stock))


def from_imports(db: Database, kind: str, import_ids: Sequence[int]) -> pd.DataFrame:
    layout = LAYOUTS[kind]
    key = ", ".join(layout.key)
    # With max(), SQLite takes the other columns from the row that holds the maximum.
    sql = f"""SELECT {", ".join(layout.with_errors)}, max(import_id) FROM {kind}
              WHERE import_id IN (SELECT value FROM json_each(?)) GROUP BY {key} ORDER BY {key}"""
    rows = db.execute(sql, [json.dumps(list(import_ids))]).fetchall()
    if not rows:
        return _no_rows(kind).copy(deep=False)
    columns = zip(layout.with_errors.items(), zip(*rows, strict=True), strict=False)
    table = pd.DataFrame({name: np.array(cells, dtype=dtype) for (name, dtype), cells in columns})
    return table.drop(columns=[name for name in layout.errors if table[name].isna().all()]) if layout.errors else table


def compare(db: Database, stock: str, kind: str, rows: pd.DataFrame) -> tuple[pd.DataFrame, imports.ImportEffect]:
    """Return the rows to store, with blanks filled from the stored values, and how they differ from those values."""
    layout = LAYOUTS[kind]
    values, errors = [*layout.values, *layout.errors], list(layout.errors)
    rows = rows.reindex(columns=list(layout.with_errors)).astype(layout.with_errors)
    rows = rows.dropna(subset=layout.values, how="all").reset_index(drop=True)
    stored = rows[layout.key].merge(current(db, stock, kind), how="left").reindex(columns=values)
    rows = rows.fillna(stored)
    rows[errors] = rows[errors].where(rows[errors] > 0)
    known = stored.notna().any(axis=1).to_numpy()
    same = np.isclose(rows[values], stored, rtol=1e-12, atol=0, equal_nan=True).all(axis=1)
    return rows, imports.ImportEffect(int((~known).sum()), int((known & ~same).sum()), int(same.sum()))


def append(db: Database, import_id: int, kind: str, rows: pd.DataFrame) -> None:
    rows = rows.assign(**{name: rows[name].dt.strftime("%Y-%m-%d") for name in ("start", "date") if name in rows})
    sql = f"INSERT INTO {kind} (import_id, {', '.join(rows)}) VALUES ({import_id}, {', '.join('?' * rows.shape[1])})"
    db.conn.executemany(sql, zip(*(rows[name].tolist() for name in rows), strict=True))


def annual_senders(db: Database, stock: str, figure: Sequence[object], store_format: int | None = None) -> set[str]:
    """Return who sent a `figure` (year, size class, quantity and value), in one format of the store or in any."""
    sql = """SELECT DISTINCT actor FROM annual JOIN imports ON imports.id = import_id
             WHERE stock = ? AND undone_at IS NULL AND format = coalesce(?, format)
             AND year = ? AND size_class = ? AND quantity = ? AND value = ?"""
    return {actor for (actor,) in db.execute(sql, [stock, store_format, *figure])}


def removal_senders(db: Database, stock: str, report: Sequence[object], store_format: int | None = None) -> set[str]:
    """Return who sent a catch `report` (fishery, size class, first and last day, fish kept and fish released)."""
    sql = """SELECT DISTINCT actor FROM removals JOIN imports ON imports.id = import_id
             WHERE stock = ? AND undone_at IS NULL AND format = coalesce(?, format) AND fishery = ? AND size_class = ?
             AND start = ? AND date = ? AND coalesce(kept, 0) = ? AND coalesce(released, 0) = ?"""
    return {actor for (actor,) in db.execute(sql, [stock, store_format, *report])}


def once_stored(db: Database, stock: str, kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Return the table as it will be once these rows are stored."""
    both = pd.concat([current(db, stock, kind), rows])
    return both.drop_duplicates(LAYOUTS[kind].key, keep="last", ignore_index=True)


def annual_sources(db: Database, stock: str) -> list[tuple[str, str | None]]:
    """The source and method of each annual table in force, oldest first."""
    sql = "SELECT source, method FROM imports WHERE stock = ? AND kind = 'annual' AND undone_at IS NULL ORDER BY id"
    return db.execute(sql, [stock]).fetchall()

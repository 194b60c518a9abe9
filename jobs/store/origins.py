"""The counted fish that are known to be wild, or from a hatchery. Rows are only ever added."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import NO_ORIGINS, ORIGIN_COLUMNS, origins_of


def append(db: Database, import_id: int, counts: pd.DataFrame) -> int:
    """Store the origins in these counts' optional columns `wild` and `hatchery`. Returns how many counts had any."""
    rows = origins_of(counts)
    days = (rows[column].dt.strftime("%Y-%m-%d") for column in ("start", "end"))
    cells = zip(rows["site"], rows["size_class"], *days, rows["wild"], rows["hatchery"], strict=True)
    db.conn.executemany("INSERT INTO origins VALUES (?, ?, ?, ?, ?, ?, ?)", [(import_id, *row) for row in cells])
    return len(rows)


def from_imports(db: Database, import_ids: Sequence[int]) -> pd.DataFrame:
    """Return the origins in use. A later import replaces a row if it covers any of its days, site and size class."""
    sql = """SELECT first_day, last_day, site, size_class, wild, hatchery, import_id FROM origins
             WHERE import_id IN (SELECT value FROM json_each(?)) ORDER BY import_id DESC, last_day"""
    stored = db.execute(sql, [json.dumps(list(import_ids))]).fetchall()
    if not stored:
        return NO_ORIGINS
    rows = pd.DataFrame(stored, columns=[*ORIGIN_COLUMNS, "import_id"]).astype(ORIGIN_COLUMNS)
    first, last = (rows[column].to_numpy().astype("datetime64[D]").astype(int).tolist() for column in ("start", "end"))
    latest: dict[tuple[str, str, int], int] = {}
    is_in_use = np.zeros(len(rows), bool)
    for row, (_, _, site, size_class, _, _, import_id) in enumerate(stored):
        days = [(site, size_class, day) for day in range(first[row], last[row] + 1)]
        if all(latest.get(day, import_id) == import_id for day in days):
            is_in_use[row] = True
            latest |= dict.fromkeys(days, import_id)
    return rows.loc[is_in_use, list(ORIGIN_COLUMNS)].sort_values(["end", "site", "size_class"], ignore_index=True)

"""The counts. A row is added, and may later be superseded, but is never deleted."""

import json
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import repeat

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.arrays import Array
from forecasts.core.evidence import COMPLETE, COUNT_COLUMNS, COUNT_STATUS, DAY, NOT_COUNTED, PARTIAL, empty
from jobs.store import spans
from jobs.store.spans import COUNT, EFFORT, FIRST, ID, IN_FULL, IN_PART, LAST, NOT_AT_ALL, STATUS, WIDTH

ROWS_AT_ONCE = 100  # fitted: far quicker than a row at a time, and more gains nothing
SPAN = "id, first_day, last_day, count, effort, status"
STATUSES = {IN_FULL: COMPLETE, IN_PART: PARTIAL, NOT_AT_ALL: NOT_COUNTED}
Series = tuple[str, str]  # site and size class


def series_ids(db: Database, stock: str) -> dict[Series, int]:
    rows = db.execute("SELECT site, size_class, id FROM series WHERE stock = ? ORDER BY site, size_class", [stock])
    return {(site, size_class): series_id for site, size_class, series_id in rows}


def series_in_use(db: Database, stock: str) -> list[Series]:
    sql = """SELECT site, size_class FROM series WHERE stock = ?
             AND EXISTS (SELECT 1 FROM counts WHERE series_id = series.id AND superseded_by IS NULL)"""
    return db.execute(sql, [stock]).fetchall()


def current_spans(db: Database, series_id: int | None) -> Array:
    """Return a series' counts in use. Plain daily counts are fetched column by column, which is twice as fast."""
    in_use = "FROM counts WHERE series_id = ? AND superseded_by IS NULL"
    is_plain = "first_day = last_day AND status = 0 AND effort ISNULL AND count = CAST(count AS INTEGER)"
    lists = "group_concat(id), group_concat(first_day), group_concat(CAST(count AS INTEGER))"
    all_plain, *columns = db.execute(f"SELECT total({is_plain}) = count(*), {lists} {in_use}", [series_id]).fetchone()
    if all_plain and columns[0]:
        ids, days, fish = (np.fromstring(column, np.int64, sep=",") for column in columns)
        return spans.by_day(np.column_stack([ids, days, days, fish, np.full(len(ids), np.nan), np.zeros(len(ids))]))
    rows = db.execute(f"SELECT {SPAN} {in_use}", [series_id])
    return spans.by_day(np.array(rows.fetchall(), dtype=float).reshape(-1, WIDTH))


def current(db: Database, stock: str) -> pd.DataFrame:
    """The counts in use, as `COUNT_COLUMNS`. They have a `COUNT_STATUS` too if any is marked as incomplete."""
    return frame({series: current_spans(db, series_id) for series, series_id in series_ids(db, stock).items()})


def from_imports(db: Database, stock: str, import_ids: Sequence[int]) -> pd.DataFrame:
    """The counts as they would stand with only those imports."""
    return frame({series: _replay(db, i, import_ids)[0] for series, i in series_ids(db, stock).items()})


def changed_since(db: Database, stock: str, import_ids: Sequence[int], through: date) -> bool:
    """Whether any count up to a day has been added, replaced or undone since those imports were in force."""
    sql = """SELECT 1 FROM counts JOIN series ON series.id = series_id JOIN imports ON imports.id = import_id
             WHERE series.stock = ?1 AND first_day <= ?2
             AND iif(import_id IN (SELECT value FROM json_each(?3)), undone_at IS NOT NULL, superseded_by IS NULL)"""
    return db.execute(sql, [stock, (through - day(0)).days, json.dumps(list(import_ids))]).fetchone() is not None


def then_and_now(db: Database, stock: str, import_ids: Sequence[int]) -> dict[Series, tuple[Array, Array]]:
    """Return each series' spans twice: as they were with only those imports, and as they are now."""
    return {
        series: (_replay(db, i, import_ids)[0], current_spans(db, i)) for series, i in series_ids(db, stock).items()
    }


def frame(by_series: dict[Series, Array], names_as: str = "str") -> pd.DataFrame:
    """Build a table of counts from their spans. With `names_as` "category", it is much faster to group."""
    if not by_series:
        return empty(COUNT_COLUMNS)
    rows = np.concatenate(list(by_series.values()))
    which = np.repeat(np.arange(len(by_series)), [len(part) for part in by_series.values()])
    sites, classes = zip(*by_series, strict=True)
    columns = {
        "start": _days(rows[:, FIRST]),
        "end": _days(rows[:, LAST]),
        "site": pd.array(list(sites), dtype=names_as).take(which),
        "size_class": pd.array(list(classes), dtype=names_as).take(which),
        "count": spans.fish(rows),
        "effort": rows[:, EFFORT],
    }
    if (incomplete := spans.is_incomplete(rows)).any():
        codes = np.where(incomplete, rows[:, STATUS] - IN_FULL, -1).astype(int)
        columns[COUNT_STATUS] = pd.Categorical.from_codes(codes, list(STATUSES.values()))
    return pd.DataFrame(columns, copy=False)


def day(number: float) -> date:
    """The date of a stored day number."""
    return date(1970, 1, 1) + timedelta(number)


def last_day(db: Database, stock: str) -> date | None:
    """Return the day of the last count, leaving out any whose date was questioned and has not been confirmed."""
    sql = """
        SELECT max(last_day) FROM counts JOIN series ON series.id = series_id
        WHERE stock = ?1 AND superseded_by IS NULL AND NOT EXISTS (
            SELECT 1 FROM questions WHERE stock = ?1 AND json_extract(subject, '$.cause') IN ('date', 'year')
            AND json_extract(subject, '$.site') = site AND json_extract(subject, '$.count') = count
            AND json_extract(subject, '$.end') = date(last_day * 86400, 'unixepoch')
            AND 'confirm' IS NOT (SELECT choice FROM answers WHERE question_id = questions.id ORDER BY id DESC))"""
    (last,) = db.execute(sql, [stock]).fetchone()
    return None if last is None else day(last)


def senders(
    db: Database,
    stock: str,
    site: str,
    size_class: str | None = None,
    end: date | None = None,
    count: float | None = None,
    store_format: int | None = None,
) -> set[str]:
    """Return who sent a site's counts in use. The optional arguments narrow it to a day, a count or a store format."""
    sql = """SELECT DISTINCT actor FROM counts
             JOIN series ON series.id = series_id JOIN imports ON imports.id = import_id
             WHERE series.stock = ?1 AND site = ?2 AND superseded_by IS NULL AND (?6 IS NULL OR format = ?6)
             AND (?4 IS NULL OR last_day = ?4) AND (?3 IS NULL OR (size_class = ?3 AND count = ?5))"""
    number = end and (end - day(0)).days
    return {actor for (actor,) in db.execute(sql, [stock, site, size_class, number, count, store_format])}


def _days(numbers: Array) -> np.ndarray:
    return numbers.astype("int64").astype("datetime64[D]").astype(DAY)


def append(db: Database, import_id: int, stock: str, series: Series, new: Array, used: spans.Mask) -> None:
    db.execute("INSERT OR IGNORE INTO series (stock, site, size_class) VALUES (?, ?, ?)", [stock, *series])
    sql = "SELECT id FROM series WHERE stock = ? AND site = ? AND size_class = ?"
    (series_id,) = db.execute(sql, [stock, *series]).fetchone()
    for rows, superseded_by in ((new[used], "NULL"), (new[~used], import_id)):
        # Binding is most of the work, so an empty column is not bound. SQLite stores NaN as null.
        constants = {EFFORT: "NULL"} if np.isnan(rows[:, EFFORT]).all() else {}
        constants |= {} if rows[:, STATUS].any() else {STATUS: "0"}
        effort, status = (constants.get(column, "?") for column in (EFFORT, STATUS))
        one_row = f"(NULL, {import_id}, {series_id}, ?, ?, ?, {effort}, {superseded_by}, {status})"
        bound = rows[:, [column for column in (FIRST, LAST, COUNT, EFFORT, STATUS) if column not in constants]]
        for first in range(0, len(rows), ROWS_AT_ONCE):
            batch = bound[first : first + ROWS_AT_ONCE]
            db.conn.execute(_insert(one_row, len(batch)), batch.ravel().tolist())


@lru_cache(maxsize=2)
def _insert(one_row: str, rows: int) -> str:
    return f"INSERT INTO counts VALUES {', '.join([one_row] * rows)}"


def supersede(db: Database, row_ids: Iterable[float], import_id: int | None) -> None:
    db.conn.executemany("UPDATE counts SET superseded_by = ? WHERE id = ?", zip(repeat(import_id), map(int, row_ids)))


def rebuild(db: Database, stock: str, import_ids: Sequence[int]) -> None:
    """Work out again which rows are in use, given the imports in force."""
    for series_id in series_ids(db, stock).values():
        in_force, displaced = _replay(db, series_id, import_ids)
        db.execute("UPDATE counts SET superseded_by = import_id WHERE series_id = ?", [series_id])
        supersede(db, in_force[:, ID], None)
        for import_id, row_ids in displaced.items():
            supersede(db, row_ids, import_id)


def _replay(db: Database, series_id: int, import_ids: Sequence[int]) -> tuple[Array, dict[int, Array]]:
    fetched = db.execute(f"SELECT {SPAN}, import_id FROM counts WHERE series_id = ?", [series_id]).fetchall()
    rows = np.array(fetched, dtype=float).reshape(-1, WIDTH + 1)
    rows, came_with = rows[:, :WIDTH], rows[:, WIDTH]
    in_force, displaced = rows[:0], {}
    for import_id in sorted(set(import_ids) & set(came_with.astype(int).tolist())):
        new = spans.by_day(rows[came_with == import_id])
        merge = spans.merge(in_force, new)
        displaced[import_id] = in_force[merge.displaced, ID]
        in_force = spans.by_day(np.concatenate([in_force[~merge.displaced], new[merge.used]]))
    return in_force, displaced


def history(db: Database, stock: str, site: str | None = None, ending: date | None = None) -> pd.DataFrame:
    """Return every count ever stored, with its source and what became of it. `site` and `ending` select one day."""
    sql = f"""
        SELECT date(first_day * 86400, 'unixepoch') AS start, date(last_day * 86400, 'unixepoch') AS end,
               site, size_class, iif(status = {NOT_AT_ALL}, NULL, count) AS count, effort,
               import_id, source, actor, at AS imported_at,
               CASE WHEN undone_at IS NOT NULL THEN 'undone' WHEN superseded_by IS NULL THEN 'current'
                    WHEN superseded_by = import_id THEN 'not needed' ELSE 'superseded' END AS status,
               nullif(superseded_by, import_id) AS superseded_by, status AS {COUNT_STATUS}
        FROM counts JOIN series ON series.id = series_id JOIN imports ON imports.id = import_id
        WHERE series.stock = ?1 AND (?2 IS NULL OR (site = ?2 AND last_day = ?3))
        ORDER BY site, size_class, first_day, import_id"""
    rows = pd.read_sql_query(sql, db.conn, params=[stock, site, ending and (ending - day(0)).days])
    status = rows.pop(COUNT_STATUS)
    return rows.assign(**{COUNT_STATUS: status.map(STATUSES)}) if (status >= IN_PART).any() else rows

"""Give a gauge's new readings the same names as its stored readings, so that old and new form one series."""

import pandas as pd

from jobs.reading import Reading
from jobs.reading.base.vocabulary import GAUGE_NAMES, gauge_name


def as_stored_series(reading: Reading, stored: pd.DataFrame) -> pd.DataFrame:
    """Return the rows under the stored names.

    A day with several temperatures also gets a row for the lowest, with "min" before the reading's name.
    """
    latest = {gauge_name(name): name for name in stored.sort_values("date")["name"].drop_duplicates(keep="last")}
    sent, known = set(reading.rows["name"]), set(stored["name"])
    meanings = [gauge_name(name) for name in sent]

    def stored_name(name: str) -> str:
        old = latest.get(gauge_name(name), name)
        is_one_gauge = meanings.count(gauge_name(name)) == 1 and GAUGE_NAMES.keys() & {name.lower(), old.lower()}
        return old if is_one_gauge and name not in known else name

    names = {name: stored_name(name) for name in sent}
    rows = reading.rows.assign(name=reading.rows["name"].map(names))
    if reading.log.lowest is None:
        return rows
    lowest = reading.log.lowest.assign(name="min " + reading.log.lowest["name"].map(names))
    return pd.concat([rows, lowest.astype(rows.dtypes)]).drop_duplicates(["date", "name"], ignore_index=True)

"""Read a plain CSV file."""

import io
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from forecasts import evidence
from forecasts.messages import InputError, Message
from jobs.reading.options import ReadOptions

NO_OPTIONS = ReadOptions()


@dataclass(frozen=True, eq=False)
class Reading:
    """What a file holds. `rows` has the columns that `forecasts.evidence` gives its kind, and `line`."""

    kind: str
    rows: pd.DataFrame
    warnings: tuple[Message, ...] = ()
    skipped: tuple[Message, ...] = ()


def read_frame(data: bytes, name: str, options: ReadOptions = NO_OPTIONS) -> pd.DataFrame:
    try:
        return pd.read_csv(io.BytesIO(data))
    except ValueError as error:
        raise InputError(Message("{name} is not a CSV table. Check the file.", name=name)) from error


def read_path(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Reading:
    return read(Path(path).read_bytes(), Path(path).name, options)


def read(data: bytes, name: str, options: ReadOptions = NO_OPTIONS) -> Reading:
    rows = read_frame(data, name)
    rows["line"] = rows.index + 2
    defaults = {"site": "", "size_class": "all", "fishery": "", "effort": None, "released": None}
    rows = rows.assign(**{key: value for key, value in defaults.items() if key not in rows})
    try:
        if "count" in rows:
            kind, columns = "counts", evidence.COUNT_COLUMNS
            if "week_ending" in rows:
                rows["end"] = pd.to_datetime(rows["week_ending"])
                rows["start"] = rows["end"] - pd.Timedelta(days=6)
            elif "date" in rows:
                rows["start"] = rows["end"] = rows["date"]
        elif "year" in rows:
            kind, columns = "annual", evidence.ANNUAL_COLUMNS
            if "quantity" not in rows:
                known = [quantity for quantity in evidence.ANNUAL_QUANTITIES if quantity in rows]
                rows = rows.melt(["year", "size_class", "line"], known, "quantity").dropna()
        elif "kept" in rows:
            kind, columns = "removals", evidence.REMOVAL_COLUMNS
        else:
            kind, columns = "covariates", evidence.COVARIATE_COLUMNS
        return Reading(kind, rows[[*columns, "line"]].astype(columns))
    except (KeyError, ValueError) as error:
        raise InputError(Message("{name} is not a plain table: {cause}.", name=name, cause=str(error))) from error

"""Read a file or a DataFrame. Both go through the same reader, so they are understood in the same way."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from forecasts.core.evidence import (
    ANNUAL_COLUMNS,
    COUNT_COLUMNS,
    COVARIATE_COLUMNS,
    REMOVAL_COLUMNS,
    SEA_AGE,
    TOTAL_AGE,
    UNNAMED_SITE,
    Evidence,
)
from forecasts.core.messages import InputError, Message
from jobs import reading as reader
from jobs.reading import Reading, ReadOptions, ages
from jobs.reading.base.vocabulary import ORIGINS
from jobs.reading.rows.crew_columns import CREW_COLUMNS
from service.library.keywords import keywords_in_errors, with_keywords
from service.library.questions import notes_on_counts

TableSource: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series

FRAME_NAME = "DataFrame"
FIRST_LINE = 2  # the line number of a DataFrame's first row, as in a CSV file with one header line
OWN_COLUMNS = {
    "counts": COUNT_COLUMNS,
    "annual": ANNUAL_COLUMNS,
    "covariates": COVARIATE_COLUMNS,
    "removals": REMOVAL_COLUMNS,
}


class DataWarning(UserWarning):
    """Something in the data was skipped, assumed or looks wrong."""

    def __str__(self) -> str:
        return str(with_keywords(self.args[0])) if self.args else ""


class QuestionWarning(DataWarning):
    """The data can be read in two ways. The warning says which way was used, and how to choose."""


def warn(texts: Iterable[str], category: type[DataWarning] = DataWarning) -> None:
    for text in texts:
        warnings.warn_explicit(category(text), category, "runcast", 0)


def read(source: TableSource, **options: Any) -> pd.DataFrame:
    """Return a table as runcast understands it, like `runcast read`.

    Parameters
    ----------
    source
        The path of a CSV, Excel, ODS or JSON file, or a DataFrame in any layout that such a file may have.
    **options
        The reading options of docs/reference/files.md, such as `sheet="Daily"` or `where={"species": "Chinook"}`.

    Returns
    -------
    pandas.DataFrame
        For counts: `start`, `end`, `site`, `size_class`, `count` and `effort`. A count of NaN was not counted.
        Its `attrs` hold the file's `name` and the reader's `warnings` with their `codes`, which `forecast` passes on.

    Raises
    ------
    InputError
        If the table cannot be read whole. Anything skipped or doubtful is a `DataWarning`.

    Examples
    --------
    >>> counts = runcast.read("simulated-counts.csv")
    >>> list(counts.columns)
    ['start', 'end', 'site', 'size_class', 'count', 'effort']
    """
    with keywords_in_errors():
        reading = read_table(source, ReadOptions.from_mapping(options))
    warn([*reading.skipped, *reading.warnings])
    if reading.kind == "counts":
        warn(notes_on_counts(reading.rows))
    frame = shown_rows(reading).reset_index(drop=True)
    messages = {str(with_keywords(text)): (text.code, text.gravity) for text in reading.warnings}
    frame.attrs = {"name": name_of(source), "warnings": tuple(messages), "codes": messages}
    return frame


def shown_rows(reading: Reading) -> pd.DataFrame:
    """Return the rows without the columns that only runcast uses."""
    return reading.rows.drop(columns=["line", *ORIGINS], errors="ignore")


def name_of(source: TableSource) -> str:
    return Path(source).name if isinstance(source, str | PathLike) else str(source.attrs.get("name", FRAME_NAME))


def read_table(source: TableSource, options: ReadOptions) -> Reading:
    if isinstance(source, str | PathLike):
        return reader.read_path(Path(source).expanduser(), options)
    if not isinstance(source, pd.DataFrame | pd.Series):
        raise InputError(f"Give a file's path or a pandas DataFrame, not {type(source).__name__}.")
    frame = _flattened(source)
    if frame.empty:
        raise InputError(f"The {FRAME_NAME} has no rows.")
    if len(frame.columns) == 1:
        heading = str(frame.columns[0])
        missing = "count" if "date" in heading.lower() else "date"
        raise InputError(f"The {FRAME_NAME} has no column '{missing}', only '{heading}'. It needs dates and figures.")
    for kind, columns in OWN_COLUMNS.items():
        names = [str(name) for name in frame.columns if name not in CREW_COLUMNS]
        if sorted(names) == sorted(columns) and replace(options, kind=None) == ReadOptions():
            return _already_read(kind, frame)
    if any(dtype.kind == "f" for dtype in frame.dtypes):
        options = ReadOptions(decimal="point").merged(options)
    try:
        return reader.read(frame.to_csv(index=False).encode(errors="replace"), FRAME_NAME, options)
    except InputError as error:
        headings = ", ".join(map(str, frame.columns))
        aside = f"Its columns are {headings}, and its first row is line {FIRST_LINE}."
        raise InputError(Message("{text} ({aside})", text=error.message, aside=aside)) from None


def read_ages(source: TableSource) -> pd.DataFrame:
    """Returns by age, as rows of the annual table."""
    if isinstance(source, str | PathLike):
        data = reader.Document.at(Path(source).expanduser()).data
    elif isinstance(source, pd.DataFrame):
        if set(ANNUAL_COLUMNS) <= set(source.columns):  # as `read` gives them
            return source[source["quantity"].str.startswith((SEA_AGE, TOTAL_AGE))]
        data = source.to_csv(index=source.index.name is not None).encode(errors="replace")
    else:
        raise InputError(f"Give a file's path or a pandas DataFrame, not {type(source).__name__}.")
    return ages.read_ages(data, name_of(source))


def _flattened(source: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return the table with any index of dates or names as columns, and with times in local clock time."""
    frame = source.to_frame(source.name or "count") if isinstance(source, pd.Series) else source
    if frame.index.names == [None] and frame.index.dtype.kind not in "iu" and "date" not in frame:
        frame = frame.rename_axis("date")
    frame = frame.reset_index([name for name in frame.index.names if name is not None and name not in frame])
    zoned = frame.select_dtypes("datetimetz")
    return frame.assign(**{name: times.dt.tz_localize(None) for name, times in zoned.items()})


def _already_read(kind: str, frame: pd.DataFrame) -> Reading:
    """Accept a table that already has the columns that `read` gives. It is checked, but not interpreted again."""
    rows = frame
    if kind == "counts":
        rows = Evidence.from_counts(frame.assign(site=frame["site"].replace("", UNNAMED_SITE))).counts
    lines = range(FIRST_LINE, FIRST_LINE + len(rows))
    codes = frame.attrs.get("codes", {})
    messages = tuple(
        Message("{terminal}", terminal=text).coded(*codes.get(text, ["other"]))
        for text in frame.attrs.get("warnings", ())
    )
    return Reading(kind, rows.assign(line=lines).reset_index(drop=True), messages)

"""Reading one of a river's tables, and checking every cell."""

from difflib import get_close_matches
from functools import partial
from pathlib import Path

import pandas as pd

from forecasts.core.bounds import AMOUNT, Bounds
from forecasts.core.messages import InputError
from jobs.reading import ReadOptions, read_frame
from jobs.reading.base.log import ReadLog
from jobs.reading.columns.totals import totals_among
from jobs.rivers.headers import with_known_names
from jobs.rivers.tables import WHOLE, RiverTable


def read_table(path: Path, table: RiverTable, options: ReadOptions, warnings: list[str]) -> pd.DataFrame:
    """The columns of `table` that the file has, sorted by its keys."""
    cells = _cells(path, table, options)
    warnings.extend(
        warning if str(path) in warning else f"{path}: {warning}" for warning in cells.attrs.pop("warnings")
    )
    _check_header(list(cells), table, path)
    keys = [name for name in (*table.keys, *table.optional_keys) if name in cells]
    frame = pd.DataFrame(
        {
            name: _column(cells[name], bounds, name in keys, path)
            for name, bounds in table.columns.items()
            if name in cells
        }
    )
    _check_rows(frame, table, keys, path)
    if table.summed_over in frame:
        frame = _with_totals_known(frame, table, keys, path, options, warnings)
    return frame.sort_values(keys).reset_index(drop=True)


def _check_rows(frame: pd.DataFrame, table: RiverTable, keys: list[str], path: Path) -> None:
    if len(lines := frame.index[frame.duplicated(keys)]):
        raise InputError(f"{path}, line {lines[0]}: an earlier line has the same {', '.join(keys)}. Keep one of them.")
    for part, whole in table.part_of.items():
        if part in frame and whole in frame and len(lines := frame.index[frame[part] > frame[whole]]):
            raise InputError(f"{path}, line {lines[0]}: {part} is more than {whole}. Correct one of them.")


def _with_totals_known(
    frame: pd.DataFrame, table: RiverTable, keys: list[str], path: Path, options: ReadOptions, warnings: list[str]
) -> pd.DataFrame:
    """Drop the lines that are totals of other lines. In a spawner survey, keep the total under the name `total`."""
    label, log = table.summed_over, ReadLog()
    figures = [name for name, bounds in table.required.items() if bounds is AMOUNT and name != "marked"]
    wide = frame.pivot(index=[key for key in keys if key != label], columns=label, values=figures).stack(0)
    wide = wide[wide.count(axis=1) > 1]
    totals = list(wide.columns[totals_among(wide.to_numpy(), list(wide.columns), str(path), options, log)])
    warnings.extend(f"{path}: {warning}" for warning in log.warnings)
    if label == "tributary" and totals:
        whole = wide[totals].sum().idxmax()
        frame, totals = (
            frame.replace({label: {whole: "total"}}),
            [name for name in totals if name not in (whole, "total")],
        )
    others = frame[~frame[label].isin(totals)]
    return frame[~(frame[label].isin(totals) & frame["year"].isin(others["year"]))]


def _cells(path: Path, table: RiverTable, options: ReadOptions) -> pd.DataFrame:
    """The file's cells under the table's names for them, indexed by line number."""
    rename = partial(with_known_names, names=list(table.columns), table_name=path.stem.lower())
    try:  # A folder's tables are saved in different ways, so a decimal mark or sheet is applied only if needed.
        cells = read_frame(path.read_bytes(), str(path), ReadOptions(encoding=options.encoding), rename)
    except InputError:
        cells = read_frame(path.read_bytes(), str(path), options, rename)
    return cells.set_axis(cells.index + 2)


def _check_header(header: list[str], table: RiverTable, path: Path) -> None:
    unknown = [name for name in header if name not in table.columns]
    for name in table.columns:
        if name not in header and (slips := get_close_matches(name, unknown, 1, 0.88)):
            raise InputError(
                f"{path} has a column {slips[0]}, which looks like {name}. If it is {name}, rename it. If not, give "
                "it a more distinct name."
            )
    if absent := [name for name in (*table.keys, *table.required) if name not in header]:
        raise InputError(
            f"{path} has no column {', '.join(absent)}. Its columns are: {', '.join(header)}. Add or rename the column."
        )


def _one_spelling(names: pd.Series) -> pd.Series:
    """Names that differ only in case, spacing or a closing full stop take the first one's spelling."""
    same = names.str.normalize("NFKC").str.casefold().str.replace(r"\s+", " ", regex=True).str.strip(" .")
    return names.groupby(same).transform("first")


def _column(cells: pd.Series, bounds: Bounds | None, key: bool, path: Path) -> pd.Series:
    blank = cells.isna()
    if bounds is None:
        values = _one_spelling(cells.astype("str"))
        wrong = blank & key
    else:
        values = pd.to_numeric(cells, errors="coerce").astype(float)
        allowed = values.map(lambda value: value in bounds and (bounds not in WHOLE or value.is_integer()))
        wrong = ~allowed.astype(bool) & (key | ~blank)
    if wrong.any():
        at = wrong.argmax()
        place = f"{path}, line {cells.index[at]}, column {cells.name}"
        shown = "a blank" if blank.iloc[at] else repr(str(cells.iloc[at]).removesuffix(".0"))
        needed = bounds.words if bounds else "a name"
        raise InputError(f"{place}: found {shown} where {needed} is needed. Correct that cell.")
    return values.astype("int64") if key and bounds else values

"""Write CSV that a spreadsheet cannot run as formulas."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: object) -> object:
    # Text that already has apostrophes before such a sign gains one more, so that the reader can always remove exactly
    # one.
    return "'" + cell if isinstance(cell, str) and cell.lstrip("'").startswith(FORMULA_STARTS) else cell


def write_csv(frame: pd.DataFrame) -> str:
    """Return a table as CSV. Text that would start a formula gets a leading apostrophe, and numbers are unchanged."""
    text = [name for name in frame if frame[name].dtype.kind == "O"]
    safe = frame.assign(**{name: frame[name].map(_as_text) for name in text}).rename(columns=_as_text)
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.15g", date_format="%Y-%m-%d")

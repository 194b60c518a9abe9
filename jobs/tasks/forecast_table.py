"""Forecasts as a table for a spreadsheet, with a row for each."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from forecasts.core.distribution import REPORTED_LEVELS

# Each column's place in a forecast's JSON.
FIELDS = {
    **{name: (name,) for name in ("size_class", "season", "as_of", "data_through", "closed")},
    **{name: (name,) for name in ("count_to_date", "estimated_to_date")},
    **{f"q{level}": ("quantiles", str(level)) for level in REPORTED_LEVELS},
    "target_on": ("target", "on"),
    **{name: ("references", name) for name in ("target", "last_year", "five_year_mean", "threshold")},
    **{
        f"exceeds_{name}": ("probabilities", f"exceeds_{name}")
        for name in ("target", "last_year", "five_year_mean", "threshold")
    },
    **{zone: ("zones", zone) for zone in ("critical", "cautious", "healthy")},
    "change_since": ("since_last_week", "as_of"),
    "change": ("since_last_week", "change"),
    **{f"change_{part}": ("since_last_week", part) for part in ("new_counts", "corrections", "other")},
}
COLUMNS = ["stock", "simulated", "open_questions", *FIELDS, "warnings"]


def forecast_table(documents: Iterable[Mapping[str, Any]], refusals: Iterable[Mapping[str, Any]] = ()) -> pd.DataFrame:
    """Return a table with fixed columns. Each of the `refusals` gets a row too, with its `reason` as the warning."""
    rows = [
        {
            "stock": document["stock"],
            "simulated": document["simulated"],
            "open_questions": len(document["questions"]),
            **{column: _field(document, place) for column, place in FIELDS.items()},
            "warnings": " ".join(document["warnings"]),
        }
        for document in documents
    ]
    rows += [
        {**refusal, "open_questions": len(refusal["questions"]), "warnings": refusal["reason"]} for refusal in refusals
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _field(document: Mapping[str, Any], place: tuple[str, ...]) -> Any:
    value: Any = document
    for key in place:
        value = value and value.get(key)
    return value
